"""Makes a whole profile of a library's own files, which stay as they are."""

import re
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath
from typing import Any, TypeVar

from catalogue.errors import SourceError
from catalogue.isis.conversion import ConversionFilter
from catalogue.isis.fdt import Fdt, parse_fdt
from catalogue.isis.fst import Rule, parse_fst
from catalogue.isis.pft import Format
from catalogue.profiles.bundled import PLAIN_FORMAT_LABEL, shipped
from catalogue.profiles.inference import defaults, table_text
from catalogue.profiles.inference.indexes import find_indexes, places_read
from catalogue.profiles.inference.layout import Layout
from catalogue.profiles.profile import includes_of
from catalogue.profiles.table import TABLE

# A format taken from ABCD's folder for one language is stored as "marc.es.pft".
_TRANSLATED = re.compile(r"(.+)\.([a-z]{2})\.pft")
_MARKUP = re.compile(r"</?(?:table|t[rd]|br|p|div|span|font|[biau]|strong|d[ldt]|h\d)\b", re.IGNORECASE)
_ONLY_IN_MARC = ("008", "3005", "3006", "3007")

Parsed = TypeVar("Parsed")


class Completion:
    """`files` ends up with a table and whatever else was missing; `warnings` says what was decided."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self.files = dict(files)
        self.warnings: list[str] = []
        self._includes = includes_of(files)
        self._chosen: dict[str, str] = {}
        fdt = self._choose_fdt()
        rules = self._choose_fst()
        display = self._choose_pft()
        read = {tag for rule in rules for tag in rule.format.tags}.union(display.tags if display else ())
        layout = self._layout(fdt, read, rules)
        if not rules:
            self._add("fst", "default.fst", defaults.plain_fst(layout))
        self._choose_other_files()
        indexes = find_indexes(rules or parse_fst(self.files[self._chosen["fst"]]), layout)
        private = table_text.public_filter(
            layout,
            [place for rule in rules for place in places_read(rule.source)],
            places_read(display.source) if display else [],
        )
        if guessed := [
            place
            for place in layout.places("private")
            if not layout.marc and place.tag in {*private.fields, *private.subfields}
        ]:
            labels = ", ".join(f"{layout.label(*place)} ({int(place.tag)})" for place in guessed)
            self.warnings.append(f"{TABLE}: by their labels these are kept from patrons: {labels}")
        published = self._published(display)
        plain = self._new_name("fields.pft")
        self.files[plain] = defaults.plain_pft(layout, indexes, private)
        sections: dict[str, Mapping[str, Any]] = {
            "files": self._chosen,
            "display": {
                **published,
                "fields": {"label": PLAIN_FORMAT_LABEL if display else "Full record", "file": plain},
            },
            "prefixes": {index.code: index.row for index in indexes},
            "description": table_text.description(layout, indexes),
        }
        self.files[TABLE] = table_text.table_text(layout, sections, private)

    def _named(self, ending: str) -> list[str]:
        return sorted(name for name in self.files if name.endswith(ending))

    def _new_name(self, name: str) -> str:
        while name in self.files:
            name = f"_{name}"
        return name

    def _add(self, kind: str, name: str, text: str) -> None:
        self._chosen[kind] = name = self._new_name(name)
        self.files[name] = text
        self.warnings.append(f"there is no {kind.upper()}, so a plain one was made: {name}")

    def _main_first(self, names: list[str]) -> list[str]:
        """A database's files share their name."""
        stems = [_stem(name) for name in self._chosen.values()]
        return sorted(names, key=lambda name: (_stem(name) not in stems, -len(self.files[name].split())))

    def _report_choice(self, kind: str, names: list[str]) -> None:
        if others := [name for name in names if name != self._chosen[kind]]:
            self.warnings.append(f"using {self._chosen[kind]}; {TABLE} can name another: {', '.join(others)}")

    def _choose_fdt(self) -> Fdt | None:
        # ABCD describes the leader and each kind of 008 in FDTs of their own.
        names = [name for name in self._named(".fdt") if not re.fullmatch(r"leader\.fdt|.*_0*8\.fdt", name)]
        if not names:
            return None
        indexed = {_stem(name) for name in self._named(".fst")}
        name = self._chosen["fdt"] = min(self._main_first(names), key=lambda name: _stem(name) not in indexed)
        self._report_choice("fdt", names)
        return parse_fdt(self.files[name], name=name)

    def _choose_fst(self) -> list[Rule]:
        if not (names := self._main_first(self._named(".fst"))):
            return []
        name = self._chosen["fst"] = names[0]
        self._report_choice("fst", names)
        return parse_fst(self.files[name], name=name, includes=self._includes)

    def _choose_other_files(self) -> None:
        if names := self._main_first(self._named(".stw")):
            self._chosen["stopwords"] = names[0]
            self._report_choice("stopwords", names)
        names = self._main_first(self._named(".cnv"))
        if usable := [name for name in names if self._usable(name, ConversionFilter)]:
            self._chosen["filter"] = usable[0]
            self._report_choice("filter", usable)

    def _usable(self, name: str, parse: Callable[..., Parsed]) -> Parsed | None:
        try:
            return parse(self.files[name], name=name, includes=self._includes)
        except SourceError as error:
            self.warnings.append(f"{error} (the file is stored, but not used until this is mended)")
            return None

    def _choose_pft(self) -> Format | None:
        """The database's own format. The others may be meant for staff, so they are not published."""
        names = self._main_first([name for name in self._named(".pft") if not _TRANSLATED.fullmatch(name)])
        included = {name.lower() for other in names for name in re.findall(r"@([\w-]+)", self.files[other])}
        names = [
            name
            for name in names
            if _stem(name) not in included or _stem(name) in map(_stem, self._chosen.values())
        ]
        if len(names) > 1:
            self.warnings.append(
                f"patrons see {names[0]}; {TABLE} can publish the others: {', '.join(names[1:])}"
            )
        found = self._usable(names[0], Format) if names else None
        return found if found and found.tags else None

    def _published(self, display: Format | None) -> dict[str, dict[str, Any]]:
        if not display:
            return {}
        rows: dict[str, dict[str, Any]] = {}
        for name in self._named(".pft"):
            found = _TRANSLATED.fullmatch(name)
            if found and found[1] == _stem(display.name) and self._usable(name, Format):
                rows[f"full-{found[2]}"] = {
                    "label": "Full record",
                    "file": self._as_html(name),
                    "languages": [found[2]],
                }
        return {**rows, "full": {"label": "Full record", "file": self._as_html(display.name)}}

    def _as_html(self, name: str) -> str:
        """A WinISIS format lays out plain text, whose line breaks a browser would drop."""
        if "@" in self.files[name] or _MARKUP.search(self.files[name]) or not re.fullmatch(r"[\w.-]+", name):
            return name
        wrapper = self._new_name(f"{name.removesuffix('.pft').replace('.', '-')}-page.pft")
        self.files[wrapper] = f"""'<div class="plain-text">', @{name} ,mpl,'</div>'\n"""
        return wrapper

    def _layout(self, fdt: Fdt | None, read: set[str], rules: list[Rule]) -> Layout:
        if fdt:
            marc = fdt.marc or any(field.indicators for field in fdt.fields)
            layout = Layout(fdt, {field.tag for field in fdt.fields}, own_fdt=True, marc=marc)
        else:
            marc = not read or ("245" in read and not read.isdisjoint(_ONLY_IN_MARC))
            if marc or "245" in read:
                model = shipped("marc21" if marc else "simple")
                self.files = {name: model.files[name] for name in model.fdt.picklists} | self.files
                self._add("fdt", "default.fdt", model.files[model.fdt_name])
            else:
                self._add("fdt", "default.fdt", defaults.plain_fdt(read))
            layout = Layout(parse_fdt(self.files[self._chosen["fdt"]]), read, own_fdt=marc, marc=marc)
        if not layout.places("title"):
            # The words of titles are what every FST has.
            worded = [tag for rule in rules if rule.technique in (4, 8) for tag in sorted(rule.format.tags)]
            principal = [layout.fdt.principal.tag] if layout.fdt.principal else []
            tags = [*principal, *worded, *(field.tag for field in layout.fdt.fields)]
            layout.assume_title(tag := next((t for t in tags if t.isdigit() and layout.fdt.get(t)), "245"))
            self.warnings.append(
                f"{TABLE}: no field looks like the title, so field {int(tag)} is taken for it"
            )
        return layout


def _stem(name: str) -> str:
    return PurePosixPath(name).stem
