from typing import Any

from django.apps import AppConfig


class IndexingConfig(AppConfig):
    name = "indexing"

    def ready(self) -> None:
        from catalogue import services
        from catalogue.signals import catalogue_changed
        from indexing import context, updating
        from indexing import services as provided

        def follow_edit(**_: Any) -> None:
            updating.catch_up_if_quick()

        services.headings, services.find_ids = provided.headings, provided.find_ids
        services.format_context, services.following = context.format_context, updating.following
        catalogue_changed.connect(follow_edit, weak=False, dispatch_uid="indexing")
