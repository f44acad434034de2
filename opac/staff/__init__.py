"""The frame of the staff pages: their name, menu and front page."""

from collections.abc import Callable

from django.contrib.admin.apps import SimpleAdminConfig
from django.http import HttpRequest, HttpResponse
from django.utils import translation


class StaffConfig(SimpleAdminConfig):
    """The pages register when the routes are loaded, so that commands do not wait for them."""

    default_site = "opac.staff.site.StaffSite"


def in_english(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    """Our staff pages are in English, and Django's half of them would follow the browser."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.startswith("/admin/"):
            translation.activate("en")
            request.LANGUAGE_CODE = "en"
        return get_response(request)

    return middleware
