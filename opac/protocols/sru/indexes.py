"""CQL's context sets and indexes, and what each is in this catalogue."""

from collections.abc import Mapping

from catalogue.profiles import Profile
from opac.protocols.sru.diagnostics import Diagnostic

SETS = {
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
    "local": "urn:x-miniopac:cql-context-set",
}
_OTHER_SPELLINGS = {
    "info:srw/cql-context-set/1/cql-v1.1": "cql",
    "info:srw/cql-context-set/1/cql-v2.0": "cql",
    "http://www.loc.gov/zing/cql/dc-indexes/v1.0/": "dc",
    "http://purl.org/dc/elements/1.1/": "dc",
}
# An index of the query tree; of two, the first if the profile has that prefix. Those that begin with
# "@" are not searched by words.
_INDEXES = {
    **dict.fromkeys(("cql.serverChoice", "cql.anywhere", "cql.anyIndexes", "cql.allIndexes"), ""),
    **dict.fromkeys(("cql.keywords", "dc.description", "bath.notes"), ""),
    **dict.fromkeys(("dc.title", "bath.keyTitle", "bath.uniformTitle"), "title"),
    **dict.fromkeys(("dc.creator", "dc.author", "dc.contributor", "bath.name", "bath.author"), "author"),
    **dict.fromkeys(("bath.corporateName", "bath.conferenceName"), "AI author"),
    "bath.personalName": "AU author",
    **dict.fromkeys(("dc.subject", "bath.subject"), "subject"),
    "bath.topicalSubject": "MA subject",
    **dict.fromkeys(("bath.geographicName", "dc.coverage"), "DG subject"),
    "bath.genreForm": "GF subject",
    "bath.seriesTitle": "series",
    "dc.publisher": "publisher",
    **dict.fromkeys(("dc.identifier", "bath.standardIdentifier", "bath.lccn"), "identifier"),
    **dict.fromkeys(("bath.isbn", "bath.issn"), "IS identifier"),
    "dc.date": "@year",
    "dc.language": "@language",
    **dict.fromkeys(("dc.format", "dc.type"), "@format"),
    "bath.possessingInstitution": "@location",
    **dict.fromkeys(("rec.identifier", "rec.id"), "@id"),
    "cql.allRecords": "@all",
}


def indexes(profile: Profile) -> dict[str, str]:
    """Each CQL index by its full name. The profile's own prefixes are local.AU and so on."""
    chosen = {
        name: first
        if (first := choices.partition(" ")[0]) in profile.prefixes
        else choices.rpartition(" ")[2]
        for name, choices in _INDEXES.items()
    }
    return chosen | {f"local.{code}": code for code in profile.prefixes}


def resolve(name: str, assigned: Mapping[str, str], profile: Profile) -> str:
    """`assigned` holds the query's own prefix assignments. A bare name is looked for in every set."""
    prefix, _, base = name.lower().partition(".") if "." in name else ("", "", name.lower())
    if prefix in assigned:
        known = {address: short for short, address in SETS.items()} | _OTHER_SPELLINGS
        if assigned[prefix] not in known:
            raise Diagnostic(15, assigned[prefix])
        prefix = known[assigned[prefix]]
    if prefix and prefix not in SETS:
        raise Diagnostic(15, prefix)
    if base == "resultsetid":
        raise Diagnostic(50)
    by_name = {full.lower(): index for full, index in indexes(profile).items()}
    for short in [prefix] if prefix else SETS:
        if f"{short}.{base}" in by_name:
            return by_name[f"{short}.{base}"]
    raise Diagnostic(16, name)


def browse_code(index: str, profile: Profile) -> str | None:
    """The list of headings that a scan of this index reads; for "anywhere", the titles."""
    lists = (prefix for prefix in profile.prefixes.values() if prefix.browse)
    return next((prefix.code for prefix in lists if (index or "title") in (prefix.code, prefix.role)), None)
