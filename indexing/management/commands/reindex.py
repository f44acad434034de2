from typing import Any

from tqdm import tqdm

from catalogue.commands import CatalogueCommand
from catalogue.models.records import StoredRecord
from indexing.status import index_status
from indexing.updating import rebuild


class Command(CatalogueCommand):
    help = "Rebuilds the search index beside the live one, then switches to it."

    def handle(self, *args: Any, **options: Any) -> None:
        with tqdm(total=StoredRecord.objects.count(), unit=" records", disable=None, leave=False) as bar:
            rebuild(progress=bar.update)
        self.stdout.write(f"Records indexed: {index_status().records:,}")
