"""Runs the profile over a batch of records and collects all that their segment will hold."""

import re
from array import array
from functools import partial
from typing import NamedTuple

from catalogue.description import Description
from catalogue.folding import fold, heading_key
from catalogue.isis.fst import Rule
from catalogue.isis.pft import DATA_CARET, Context
from catalogue.isis.pft.marc import clean
from catalogue.profiles import Prefix, Profile
from catalogue.record import Record
from indexing import keys
from indexing.callnumbers import shelf_key
from indexing.prefixes import FACETS, SUBDIVISION, facet_term, heading_term, prefix_of
from indexing.segments.inverting import GAP, NEW_PASSAGE, Memo, RunningText
from indexing.terms import NEXT_OCCURRENCE, WORD_TECHNIQUES, cut, filed, rule_outputs, term_of
from indexing.words import BREAK, other_spellings, words

SORT_KEYS = ("title", "author", "callnumber")
_SORT_KEY_LENGTH = 100
# Proof mode leaves subfield marks in the text, and a careless word rule leaves its prefix there.
_NOT_WORDS = re.compile(r"\^.|(?<![^\n|])[A-Z]{2,3}_")
_SORTS_AS_SPACE = re.compile(r"[\W_]+")


class _Piece(NamedTuple):
    """All that one piece of a rule's output adds to a record. Headings recur, so this is remembered."""

    term: int
    also_filed_as: int | None = None
    facet_term: int | None = None
    scope: int = 0
    words: tuple[int, ...] = ()
    keys: tuple[int, ...] = ()


class Batch:
    """A scope is the prefix that words came from: its place in `scopes`, where 0 stands for none."""

    def __init__(self, profile: Profile, context: Context | None) -> None:
        self.profile, self.context = profile, context
        self.scopes: list[Prefix | None] = [None, *profile.prefixes.values()]
        self.terms, self.words = RunningText(), RunningText()
        self.ids: list[int] = []
        self.years = array("h")
        self.keys, self.key_ends = array("Q"), array("I")
        self.facet_terms, self.facet_ends = array("I"), array("I")
        self.facet_of: dict[int, int] = {}
        self.labels: dict[int, str] = {}
        self.sort_keys: dict[str, list[bytes]] = {name: [] for name in SORT_KEYS}
        self._word_numbers = Memo(self._word_number)
        self._word_terms = Memo(lambda prefix: Memo(partial(self._word_term, prefix)))
        self._word_scopes = Memo(self._word_scope)
        self._pieces = Memo(lambda source: Memo(partial(self._piece, profile.rules[source[0]], source[1])))
        self._values = Memo(self._facet_value)

    def add(self, record: Record) -> None:
        document = len(self.ids)
        self.ids.append(record.number or 0)
        description = self.profile.describe(self.profile.public_record(record))
        facet_terms: set[int] = set()
        found_keys: set[int] = set()
        unruled: list[int] = []
        for place, prefix, text in rule_outputs(description.view, self.profile.rules, self.context):
            technique = self.profile.rules[place].technique
            self.terms.start(document, place)
            if technique in WORD_TECHNIQUES:
                self.terms.tokens.extend(map(self._word_terms[prefix].__getitem__, cut(technique, text)))
                if (scope := self._word_scopes[place, prefix or text[:3]]) is not None:
                    self.words.start(document, scope)
                    self.words.tokens.extend(self._words_of(fold(text).replace(NEXT_OCCURRENCE, BREAK))[1])
                continue
            for piece in map(self._pieces[place, prefix].__getitem__, cut(technique, text)):
                self.terms.tokens.append(piece.term)
                if piece.words:
                    self.words.start(document, piece.scope)
                    self.words.tokens.extend(piece.words)
                if piece.facet_term:
                    facet_terms.add(piece.facet_term)
                if piece.also_filed_as:
                    unruled.append(piece.also_filed_as)
                found_keys.update(piece.keys)

        values = [*map(self._values.__getitem__, _facet_values(description))]
        # Terms that no rule made stand under the label after the last rule's.
        self.terms.start(document, len(self.profile.rules))
        self.terms.tokens.extend(unruled + values)
        self.facet_terms.extend(facet_terms.union(values))
        self.facet_ends.append(len(self.facet_terms))
        self.keys.extend(found_keys.union(_packed(_title_keys(description))))
        self.key_ends.append(len(self.keys))
        self._add_year_and_sort_keys(document, description)

    def forget(self) -> None:
        """Frees what was remembered for speed, once the last record is in."""
        for memo in (self._word_numbers, self._word_terms, self._pieces):
            memo.clear()

    def _add_year_and_sort_keys(self, document: int, description: Description) -> None:
        year = description.year if description.year and 0 < description.year <= 9999 else 0
        self.years.append(year)
        if year:
            self.words.start(document, 0)
            self.words.tokens.append(self._word_numbers[str(year)])
        title = _filing(f"{description.filing_title} {description.subtitle}")
        author = _filing(description.authors[0].name) if description.authors else ""
        for name, key in zip(SORT_KEYS, (title, author, shelf_key(description.call_number)), strict=True):
            self.sort_keys[name].append(key[:_SORT_KEY_LENGTH].encode())

    def _word_number(self, word: str) -> int:
        return NEW_PASSAGE if word == BREAK else self.words.vocabulary[word]

    def _word_term(self, prefix: str, word: str) -> int:
        if word == NEXT_OCCURRENCE:
            return NEW_PASSAGE
        return GAP if word in self.profile.stopwords else self.terms.vocabulary[filed(term_of(prefix, word))]

    def _word_scope(self, source: tuple[int, str]) -> int | None:
        """The scope of a word rule, given how its terms begin; None if the search box leaves it out."""
        row = prefix_of(self.profile, fold(source[1])) or self._row_for_tag(self.profile.rules[source[0]])
        return None if row and not row.weight else self.scopes.index(row)

    def _row_for_tag(self, rule: Rule) -> Prefix | None:
        rows = [row for row in self.profile.prefixes.values() if rule.tag in row.tags]
        is_words = rule.technique in WORD_TECHNIQUES
        return min(rows, key=lambda row: (row.kind == "words") != is_words, default=None)

    def _words_of(self, folded: str) -> tuple[list[str], list[int]]:
        if "^" in folded or "_" in folded:
            folded = _NOT_WORDS.sub(" ", folded)
        found = words(folded)
        numbers = [*map(self._word_numbers.__getitem__, found)]
        if others := other_spellings(folded):
            numbers.append(NEW_PASSAGE)
            # Apart, so that they form no phrase and weigh no more than the words they repeat.
            for word in others:
                numbers += (self._word_numbers[word], GAP, GAP, GAP, GAP, GAP)
        return found, numbers

    def _piece(self, rule: Rule, prefix: str, piece: str) -> _Piece:
        if piece == NEXT_OCCURRENCE:
            return _Piece(NEW_PASSAGE)
        if not (term := filed(term_of(prefix, piece))):
            return _Piece(GAP)
        number = heading = self.terms.vocabulary[term]
        text = (prefix + piece.strip()).replace(DATA_CARET, "^").replace("\uff05", "%")
        if row := prefix_of(self.profile, term):
            text = text[len(row.prefix) :]
        elif (row := self._row_for_tag(rule)) and row.kind != "words":
            heading = self.terms.vocabulary[heading_term(row, text)]
        if row and (row.browse or row.facet):
            self._label(heading, text)
        in_facet = bool(row and row.facet and SUBDIVISION not in text and text.strip(" .,;:"))
        if row and in_facet:
            self.facet_of[heading] = FACETS.index(row.facet)
        return _Piece(
            number,
            heading if heading != number else None,
            heading if in_facet else None,
            self.scopes.index(row),
            *self._searchable(row, fold(text)),
        )

    def _searchable(self, row: Prefix | None, folded: str) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The words and the keys by which the search box finds a heading or a number."""
        if row and row.kind == "identifier":
            return (), _packed([(keys.identifier_key(folded), keys.KeyKind.IDENTIFIER)])
        if row and row.kind == "callnumber":
            return (), _packed(keys.call_number_keys(folded))
        if row and not row.weight:
            return (), ()
        found, numbers = self._words_of(folded)
        is_heading = row and row.kind == "heading"
        return tuple(numbers), _packed(
            keys.heading_keys(folded, found, row.role) if row and is_heading else []
        )

    def _facet_value(self, source: tuple[str, str]) -> int:
        number = self.terms.vocabulary[facet_term(*source)]
        self.facet_of[number] = FACETS.index(source[0])
        self._label(number, source[1])
        return number

    def _label(self, number: int, text: str) -> None:
        if number not in self.labels or self.labels[number].isupper():
            self.labels[number] = clean(" ".join(text.split()))


def _facet_values(description: Description) -> list[tuple[str, str]]:
    values = [("format", icon) for icon in description.icons]
    values += [("language", code) for code in description.languages]
    values += [("location", copy.location) for copy in description.copies if heading_key(copy.location)]
    return [*values, ("online", "yes")] if description.online else values


def _title_keys(description: Description) -> list[tuple[str, keys.KeyKind]]:
    found = keys.title_keys(description.title, description.subtitle, description.filing_title)
    if original := description.original_title:
        found += keys.title_keys(original, "", original)
    author = description.authors[0] if description.authors else None
    # A person's editions vary in subtitle. Those of a body are other publications: "Hearing", "Report".
    title = (
        description.title
        if author and not author.corporate
        else f"{description.title} {description.subtitle}"
    )
    return found + keys.work_keys(author.name if author else "", [title, description.uniform_title])


def _packed(found: list[tuple[str, keys.KeyKind]]) -> tuple[int, ...]:
    return tuple([keys.key_hash(key) | kind for key, kind in found if key])


def _filing(text: str) -> str:
    return _SORTS_AS_SPACE.sub(" ", fold(text).replace("'", "")).strip()
