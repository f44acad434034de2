"""The library's colour and logo, and the patron's choice of language."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.utils.http import url_has_allowed_host_and_scheme

from catalogue.models.library import Library
from opac.public.colours import stylesheet

YEAR = 365 * 24 * 3600


def _cached(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    # Pages name the version in the address, so a change shows at once.
    patch_cache_control(response, public=True, max_age=YEAR if "v" in request.GET else 60)
    return response


def colours(request: HttpRequest) -> HttpResponse:
    return _cached(request, HttpResponse(stylesheet(Library.load().colour), content_type="text/css"))


def logo(request: HttpRequest) -> HttpResponse:
    library = Library.load()
    if not library.logo_type:
        raise Http404
    response = HttpResponse(bytes(library.logo), content_type=library.logo_type)
    # An SVG file opened by itself could otherwise run scripts as this site.
    response["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; sandbox"
    return _cached(request, response)


def go_back(address: str, fallback: str) -> HttpResponse:
    """A redirect to the page a patron came from, if that is one of ours."""
    ours = (
        address.startswith("/")
        and len(address) < 8000
        and address.isprintable()
        and url_has_allowed_host_and_scheme(address, None)
    )
    return HttpResponseRedirect(address if ours else reverse(fallback))


def remember(request: HttpRequest, response: HttpResponse, name: str, value: str) -> None:
    response.set_cookie(name, value, max_age=YEAR, samesite="Lax", httponly=True, secure=request.is_secure())


def language(request: HttpRequest, code: str) -> HttpResponse:
    if code not in dict(settings.LANGUAGES):
        raise Http404
    response = go_back(request.GET.get("next", ""), "home")
    remember(request, response, settings.LANGUAGE_COOKIE_NAME, code)
    return response
