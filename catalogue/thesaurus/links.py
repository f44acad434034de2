"""The five references of a term, over the three relations that are stored."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Q

from catalogue.models.thesaurus import ThesaurusLink, ThesaurusTerm

# Each reference: the stored relation, and whether the term is the link's source.
REFERENCES = {
    "broader": ("broader", True),
    "narrower": ("broader", False),
    "related": ("related", True),
    "use": ("use", True),
    "used_for": ("use", False),
}
_REVERSED = {"broader": "narrower", "related": "related", "use": "used_for"}


def new_link(term: ThesaurusTerm, reference: str, other: ThesaurusTerm) -> ThesaurusLink:
    relation, forward = REFERENCES[reference]
    source, target = (term, other) if forward else (other, term)
    return ThesaurusLink(source=source, relation=relation, target=target)


def linked_terms(ids: Iterable[int]) -> dict[int, dict[str, list[ThesaurusTerm]]]:
    """For each term, the terms under each of its references, alphabetically. One query."""
    ids = list(ids)
    links = ThesaurusLink.objects.filter(Q(source__in=ids) | Q(target__in=ids))
    found: dict[int, dict[str, set[ThesaurusTerm]]] = {pk: defaultdict(set) for pk in ids}
    for link in links.select_related("source", "target").defer("source__authority", "target__authority"):
        if link.source_id in found:
            found[link.source_id][link.relation].add(link.target)
        if link.target_id in found:
            found[link.target_id][_REVERSED[link.relation]].add(link.source)
    return {
        pk: {name: sorted(groups[name], key=lambda term: (term.key, term.pk)) for name in REFERENCES}
        for pk, groups in found.items()
    }


def set_links(term: ThesaurusTerm, reference: str, others: Iterable[ThesaurusTerm]) -> None:
    """Makes these the terms under one reference. Links that stay are not touched."""
    relation, forward = REFERENCES[reference]
    present, wanted = set(linked_terms([term.pk])[term.pk][reference]), set(others)
    dropped = present - wanted
    outward, inward = Q(source=term, target__in=dropped), Q(target=term, source__in=dropped)
    ends = outward | inward if relation == "related" else outward if forward else inward
    ThesaurusLink.objects.filter(ends, relation=relation).delete()
    ThesaurusLink.objects.bulk_create(new_link(term, reference, other) for other in wanted - present)


def with_all_broader(ids: Iterable[int], *, leaving_out: int | None = None) -> set[int]:
    """These terms and everything above them, by paths that avoid one term."""
    seen: set[int] = set()
    level = set(ids)
    while level:
        seen |= level
        above = ThesaurusLink.objects.filter(relation="broader", source__in=level)
        level = set(above.values_list("target", flat=True)) - seen - {leaving_out}
    return seen


def drop_unused(ids: Iterable[int]) -> None:
    """Of these terms, deletes those that existed only as the end of a link that has gone."""
    empty = dict.fromkeys(("authority", "scope_note", "note", "class_marks"), "")
    ThesaurusTerm.objects.filter(pk__in=ids, edited=None, links_from=None, links_to=None, **empty).delete()
