"""Writes the profile.toml that fits a library's files."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from catalogue.isis.pft.view import LEADER_TAGS
from catalogue.profiles.bundled import shipped
from catalogue.profiles.inference.indexes import Index, link_target
from catalogue.profiles.inference.layout import Layout, Place
from catalogue.profiles.privacy import PublicFilter

# A part of the description, and the meaning that supplies it.
_SOURCES = {
    **{part: part for part in ("control_number", "title", "edition", "place", "publisher", "date", "series")},
    **{part: part for part in ("summary", "call_number", "document_type")},
    **{f"{meaning}s": meaning for meaning in ("language", "note", "isbn", "issn")},
}
_INCLUDE = re.compile(r"@(\w+)")
_AS_WRITTEN = ("edition", "summary", "notes")
# "<The> road" is filed under "road".
_WITHOUT_ARTICLE = "s1:=({}) if left(s1,1)='<' and not s1:'=' then mid(s1,instr(s1,'>')+1,size(s1)) fi"
# In "Paper on: <soil><water>" each keyword is a subject, and the text around them is not.
_IN_BRACKETS = "s1:=(v0) while s1:'<' (s1:=(mid(s1,instr(s1,'<')+1,size(s1))) left(s1,instr(s1,'>')-1)/)"


def public_filter(layout: Layout, indexed: Iterable[Place], displayed: Iterable[Place]) -> PublicFilter:
    """MARC's rules where they apply, and what labels mark as private, unless the library showed it."""
    base = shipped("marc21").table.public_filter if layout.marc_numbered else PublicFilter()
    displayed = list(displayed)
    fields, denied, allowed = list(base.fields), dict(base.subfields), dict(base.allowed)
    if layout.marc_numbered and not layout.marc:
        allowed["852"] = shipped("simple").table.public_filter.allowed["852"]
    private = [place for place in layout.places("private") if not {place, Place(place.tag)} & set(displayed)]
    # A local field is public as far as the library's own formats read it.
    wanted = [*indexed, *displayed, *layout.places("barcode", "call_number", "location")]
    for tag, code in wanted:
        is_local = int(tag) // 10 == 59 or int(tag) >= 900
        if is_local and base.hides(tag) and Place(tag) not in private and int(tag) not in LEADER_TAGS:
            known = allowed.get(tag, "")
            allowed[tag] = "*" if not code or known == "*" else "".join(sorted({*known, code}))
    for tag, code in private:
        if code:
            denied[tag] = "".join(sorted({*denied.get(tag, ""), code}))
        elif not base.hides(tag):
            fields.append(tag)
            allowed.pop(tag, None)
    return PublicFilter(tuple(fields), denied, base.marks, allowed)


def description(layout: Layout, indexes: list[Index]) -> dict[str, str]:
    parts = _marc_description() if layout.marc else _plain_description(layout, indexes)
    parts["authors"] = "\n".join(
        _author(place, layout, indexes) for place in layout.places("author", "corporate")
    )
    if not layout.marc or any(place.tag not in ("852", "952") for place in layout.places("barcode")):
        parts["copies"] = " ".join([parts.get("copies", ""), _copies(layout)]).strip()
    return {part: source for part, source in parts.items() if source}


def _marc_description() -> dict[str, str]:
    """That of marc21, with its stored formats written out, since the library's may have the same names."""
    marc21 = shipped("marc21")

    def written_out(found: re.Match[str]) -> str:
        source = " ".join(re.sub(r"/\*.*?\*/", "", marc21.includes[found[1]]).split())
        return _INCLUDE.sub(written_out, source)

    parts = {part: _INCLUDE.sub(written_out, source) for part, source in marc21.table.description.items()}
    # Its authors link to marc21's terms, which the library's FST need not make.
    return {part: source for part, source in parts.items() if "author" not in part}


def _plain_description(layout: Layout, indexes: list[Index]) -> dict[str, str]:
    def each(places: list[Place], commands: Callable[[Place], str]) -> str:
        return "\n".join(f"each('{place.tag}', {commands(place)} /)" for place in places)

    def subject(place: Place) -> str:
        target = link_target(place, indexes, layout)
        return _IN_BRACKETS if target and target.brackets == "<>" else layout.text(place)

    parts = {
        part: each(layout.places(meaning), layout.selector if part in _AS_WRITTEN else layout.text)
        for part, meaning in _SOURCES.items()
    }
    titles, others = layout.places("title"), {place.tag for place in layout.places("other_title")}
    return parts | {
        "subtitle": each(
            [place for place in layout.places("subtitle") if place.tag not in others], layout.text
        ),
        "filing_title": each(titles[:1], lambda place: _WITHOUT_ARTICLE.format(layout.selector(place))),
        "subjects": each(layout.places("subject", "geographic", "keyword"), subject),
        "extent": each(layout.places("extent"), lambda place: "s(mhl,v0,mpl)"),
        "links": each(layout.places("link"), lambda place: f"{layout.selector(place)},'^r'"),
    }


def _author(place: Place, layout: Layout, indexes: list[Index]) -> str:
    commands = [layout.text(place)]
    if layout.meaning(*place) == "corporate":
        commands.append("'^c'")
    if role := layout.role_code(place.tag):
        commands.append(f"'^r',clean(v0^{role})")
    if (target := link_target(place, indexes, layout)) and not target.brackets:
        commands.append(f"'^p{target.prefix}^t',clean(s({target.heading}))")
    return f"each('{place.tag}', if not parallel then {', '.join(commands)} / fi)"


def _copies(layout: Layout) -> str:
    """The nth barcode goes with the nth shelf mark and location, or else with the first."""
    commands = []
    for code, meaning in (("c", "call_number"), ("l", "location"), ("b", "barcode")):
        places = [place for place in layout.places(meaning) if not layout.marc or int(place.tag) >= 900]
        for place in places[:1]:
            field = f"v{int(place.tag)}"
            own, first = (layout.selector(place, name) for name in (field, f"{field}[1]"))
            if code == "b":
                commands.append(f"if p({field}) then '^f{place.tag}^b',{own} fi")
            else:
                commands.append(f"'^{code}', if p({field}) then {own} else {first} fi")
    return f"({', '.join(commands)} /)" if commands else ""


def table_text(layout: Layout, sections: Mapping[str, Mapping[str, Any]], private: PublicFilter) -> str:
    """`sections` are the table's files, display, prefixes and description."""
    privacy: dict[str, Mapping[str, Any]] = {
        "staff_only": {"fields": list(private.fields)},
        "staff_only.subfields": private.subfields,
        "staff_only.when": private.marks,
        "public": private.allowed,
    }
    lines = ["# Worked out from the library's own files. Correct it freely; see docs/profiles.md."]
    lines.append(f"marc = {_toml(layout.marc)}")
    for name, rows in {**sections, **privacy}.items():
        lines += ["", f"[{name}]", *(f"{key} = {_toml(value)}" for key, value in rows.items())]
    return "\n".join(lines) + "\n"


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    # JSON's texts, numbers and lists are TOML too, once the remaining control characters are escaped.
    text = re.sub(
        "[\x7f-\x9f]", lambda found: f"\\u{ord(found[0]):04x}", json.dumps(value, ensure_ascii=False)
    )
    if isinstance(value, str) and "\n" in value and "\\" not in value:
        return '""' + text[0] + "\n" + text[1:].replace("\\n", "\n") + '""'
    return text
