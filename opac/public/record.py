"""The record page, with its tagged view and its citations."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import get_language, gettext

from catalogue.citations import STYLES, cite
from catalogue.configuration import current_profile
from catalogue.errors import InputError
from catalogue.profiles import Profile
from catalogue.public import public_records
from catalogue.record import Record
from indexing.related import other_editions, similar
from indexing.shelf import shelf
from indexing.status import IndexUnavailable
from opac.public.display import formatted, outline
from opac.public.entries import entries
from opac.public.labels import Link, grouped, translated
from opac.public.patron_list import downloads
from opac.public.state import DEEPEST_HIT, HIGHEST_ID, PAGE_SIZE, SearchState, number

RELATED = 4
NEIGHBOURS = 2


def details(request: HttpRequest, id: int) -> HttpResponse:
    formats = current_profile().display_formats(get_language())
    chosen = next((each for each in formats if each.name == request.GET.get("view")), formats[0])

    def body(record: Record, profile: Profile) -> dict[str, Any]:
        return {"formatted": formatted(record, chosen.format), **_related(id, profile)}

    return _page(request, id, "public/record.html", f"format:{chosen.name}", body)


def tagged(request: HttpRequest, id: int) -> HttpResponse:
    return _page(request, id, "public/record_marc.html", "marc", lambda record, profile: {})


def citations(request: HttpRequest, id: int) -> HttpResponse:
    def body(record: Record, profile: Profile) -> dict[str, Any]:
        description = profile.describe(record)
        return {"citations": [(label, cite(description, style)) for style, (label, _) in STYLES.items()]}

    return _page(request, id, "public/record_cite.html", "cite", body)


def _page(
    request: HttpRequest, id: int, template: str, tab: str, body: Callable[[Record, Profile], dict[str, Any]]
) -> HttpResponse:
    found = public_records([id]) if id <= HIGHEST_ID else []
    if not found:
        raise Http404
    record, profile, address = found[0], current_profile(), reverse("record", args=[id])
    state, hit = SearchState.from_query(request.GET).but(), number(request.GET.get("hit"), DEEPEST_HIT)
    search = [*state.parameters(), ("hit", str(hit))] if hit else []

    def link(label: str, name: str, path: str, *extra: tuple[str, str]) -> Link:
        query = urlencode([*extra, *search])
        return Link(label, f"{address}{path}{query and '?'}{query}", name == tab)

    tabs = [
        link(translated(each.label), f"format:{each.name}", "", *([("view", each.name)] if place else []))
        for place, each in enumerate(profile.display_formats(get_language()))
    ]
    tabs.append(link(gettext("MARC view") if profile.marc else gettext("Fields"), "marc", "/marc"))
    tabs.append(link(gettext("Cite"), "cite", "/cite"))
    context = {
        "record": record,
        "id": str(id),
        "address": request.build_absolute_uri(address),
        "state": state,
        "tabs": tabs,
        "in_results": _in_results(state, hit, id) if hit else None,
        "downloads": downloads([("id", str(id))]),
        **outline(profile.describe(record)),
        **body(record, profile),
    }
    return render(request, template, context)


def _in_results(state: SearchState, hit: int, id: int) -> dict[str, Any]:
    """The way back to the results, and the hits on either side."""
    place: dict[str, Any] = {"back_url": f"{state.url(page=(hit - 1) // PAGE_SIZE + 1)}#r{id}"}
    with suppress(InputError, IndexUnavailable):
        found, first = state.run(), max(hit - 1, 1)
        around = dict(enumerate(found.ids(first - 1, 3), first))
        # After a change to the catalogue the record may have moved, and its old neighbours would mislead.
        if around.get(hit) == id:
            place |= {"hit": grouped(hit), "total": grouped(found.total)}
            for name, other in (("previous_url", hit - 1), ("next_url", hit + 1)):
                if other in around and other <= DEEPEST_HIT:
                    query = urlencode([*state.parameters(), ("hit", other)])
                    place[name] = f"{reverse('record', args=[around[other]])}?{query}"
    return place


def _related(id: int, profile: Profile) -> dict[str, Any]:
    try:
        editions = other_editions(id, RELATED)
        groups = {
            "editions": editions,
            "similar": [other for other in similar(id, RELATED) if other not in editions],
            "neighbours": shelf(record_id=id, before=NEIGHBOURS, after=NEIGHBOURS),
        }
    except IndexUnavailable:
        return {}
    wanted = list({other for ids in groups.values() for other in ids})
    rows = {int(row.id): row for row in entries(public_records(wanted), profile)}
    return {
        name: [rows[other] for other in ids if other in rows] for name, ids in groups.items() if ids != [id]
    }
