"""Runs the profile over a batch of records and collects all that their segment will hold."""

import re
from array import array
from collections.abc import Sequence
from functools import partial

from catalogue.description import Description
from catalogue.folding import fold, heading_key
from catalogue.isis.fst import Rule
from catalogue.isis.pft import DATA_CARET, Context
from catalogue.profiles import Prefix, Profile
from catalogue.record import Record
from indexing import keys
from indexing.callnumbers import shelf_key
from indexing.prefixes import FACETS, SUBDIVISION, facet_term, heading_term, prefix_finder
from indexing.segments.chunks import WordNumbers, chunks_of, packed
from indexing.segments.inverting import GAP, NEW_PASSAGE, Memo, RunningText
from indexing.terms import NEXT_OCCURRENCE, WORD_TECHNIQUES, cut, filed, rule_outputs, term_of

SORT_KEYS = ("title", "author", "callnumber")
_SORT_KEY_LENGTH = 100
_SORTS_AS_SPACE = re.compile(r"[^\w ]")


# All that one piece of a rule's output adds to a record: its term, keys, words, their scope, its term in a
# facet, and a second term to file it under. Headings recur, so this is remembered.
_Piece = tuple[int, Sequence[int], bytes, int, int, int]


def _may_recur(piece: _Piece) -> bool:
    """Numbers, the pieces with keys and no words, seldom do."""
    _, found_keys, words, _, _, _ = piece
    return bool(words or not found_keys)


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
        self._scope_of = {code: scope for scope, code in enumerate(profile.prefixes, 1)}
        self._prefix_of = prefix_finder(profile)
        self._numbers = WordNumbers(self.words.vocabulary)
        self._word_terms = Memo(lambda prefix: Memo(partial(self._terms_of_chunk, prefix)))
        self._word_scopes = Memo(self._word_scope)
        self._pieces = Memo(
            lambda source: Memo(partial(self._piece, profile.rules[source[0]], source[1]), _may_recur)
        )
        self._values = Memo(self._facet_value)

    def add(self, record: Record) -> None:
        document, terms, words = len(self.ids), self.terms, self.words
        self.ids.append(record.number or 0)
        description = self.profile.describe(self.profile.public_record(record))
        facet_terms: set[int] = set()
        found_keys: set[int] = set()
        unruled: list[int] = []
        rules = self.profile.rules
        for place, prefix, text in rule_outputs(description.view, rules, self.context):
            terms.start(document, place)
            if (technique := rules[place].technique) in WORD_TECHNIQUES:
                chunks = chunks_of(text)
                terms.tokens.frombytes(b"".join(map(self._word_terms[prefix].__getitem__, chunks)))
                if (scope := self._word_scopes[place, prefix or text[:3]]) is not None:
                    words.start(document, scope)
                    words.tokens.frombytes(self._numbers.of(chunks)[0])
                continue
            pieces = map(self._pieces[place, prefix].__getitem__, cut(technique, text))
            for term, piece_keys, piece_words, scope, in_facet, also_filed_as in pieces:
                terms.tokens.append(term)
                if term == NEW_PASSAGE:
                    continue
                found_keys.update(piece_keys)
                if piece_words:
                    words.start(document, scope)
                    words.tokens.frombytes(piece_words)
                if in_facet:
                    facet_terms.add(in_facet)
                if also_filed_as:
                    unruled.append(also_filed_as)

        values = [*map(self._values.__getitem__, _facet_values(description))]
        # Terms that no rule made stand under the label after the last rule's.
        terms.start(document, len(rules))
        terms.tokens.extend(unruled + values)
        self.facet_terms.extend(facet_terms.union(values))
        self.facet_ends.append(len(self.facet_terms))
        # Many a library's FST leaves the ISBN out, and patrons expect it to work all the same.
        for isbn in description.isbns:
            found_keys.update(keys.number_keys(isbn, "identifier"))
        self.keys.extend(found_keys.union(keys.title_keys(description, self._numbers.key_parts)))
        self.key_ends.append(len(self.keys))
        self._add_year_and_sort_keys(document, description)

    def forget(self) -> None:
        """Frees what was remembered for speed, once the last record is in."""
        self._numbers.forget()
        self._word_terms.clear()
        self._pieces.clear()

    def _add_year_and_sort_keys(self, document: int, description: Description) -> None:
        year = description.year if description.year and 0 < description.year <= 9999 else 0
        self.years.append(year)
        if year:
            self.words.start(document, 0)
            self.words.tokens.append(self.words.vocabulary[str(year)])
        title = _filing(f"{description.filing_title} {description.subtitle}")
        author = _filing(description.first_author.name) if description.first_author else ""
        for name, key in zip(SORT_KEYS, (title, author, shelf_key(description.call_number)), strict=True):
            self.sort_keys[name].append(key.encode())

    def _terms_of_chunk(self, prefix: str, chunk: str) -> bytes:
        stopwords, vocabulary, start = self.profile.stopwords, self.terms.vocabulary, fold(prefix)
        return packed(
            [
                NEW_PASSAGE
                if word == NEXT_OCCURRENCE
                else GAP
                if word in stopwords
                else vocabulary[start + word]
                for word in cut(WORD_TECHNIQUES[0], chunk)
            ]
        )

    def _word_scope(self, source: tuple[int, str]) -> int | None:
        """The scope of a word rule, given how its terms begin; None if the search box leaves it out."""
        row = self._prefix_of(fold(source[1])) or self._row_for_tag(self.profile.rules[source[0]])
        return 0 if not row else self._scope_of[row.code] if row.weight else None

    def _row_for_tag(self, rule: Rule) -> Prefix | None:
        rows = [row for row in self.profile.prefixes.values() if rule.tag in row.tags]
        is_words = rule.technique in WORD_TECHNIQUES
        return min(rows, key=lambda row: (row.kind == "words") != is_words, default=None)

    def _piece(self, rule: Rule, prefix: str, piece: str) -> _Piece:
        if piece == NEXT_OCCURRENCE:
            return NEW_PASSAGE, (), b"", 0, 0, 0
        if not (term := filed(term_of(prefix, piece))):
            return GAP, (), b"", 0, 0, 0
        number = heading = self.terms.vocabulary[term]
        text = (prefix + piece.strip()).replace(DATA_CARET, "^")
        if row := self._prefix_of(term):
            text, term = text[len(row.prefix) :], term[len(row.prefix) :]
        elif not (row := self._row_for_tag(rule)):
            return number, (), self._numbers.of(text.split())[0], 0, 0, 0
        elif row.kind != "words":
            heading = self.terms.vocabulary[heading_term(row, text)]
        if row.browse or row.facet:
            self._label(heading, text)
        if in_facet := row.facet and term and SUBDIVISION not in term:
            self.facet_of[heading] = FACETS.index(row.facet)
        words = b""
        found_keys: Sequence[int] = ()
        if row.kind in keys.NUMBER_KINDS:
            found_keys = keys.number_keys(term, row.kind)
        elif row.weight:
            chunks = text.split()
            words, key_parts = self._numbers.of(chunks)
            if row.kind == "heading":
                found_keys = keys.heading_keys(chunks, key_parts, row.role)
        scope = self._scope_of[row.code]
        return number, found_keys, words, scope, heading if in_facet else 0, heading * (heading != number)

    def _facet_value(self, source: tuple[str, str]) -> int:
        number = self.terms.vocabulary[facet_term(*source)]
        self.facet_of[number] = FACETS.index(source[0])
        self._label(number, source[1].replace("\n", " "))
        return number

    def _label(self, number: int, text: str) -> None:
        """The first spelling met is the one shown, unless it is all capitals."""
        if number not in self.labels or self.labels[number].isupper():
            self.labels[number] = text


def _facet_values(description: Description) -> list[tuple[str, str]]:
    values = [("format", icon) for icon in description.icons]
    values += [("language", code) for code in description.languages]
    values += [("location", copy.location) for copy in description.copies if heading_key(copy.location)]
    return [*values, ("online", "yes")] if description.online else values


def _filing(text: str) -> str:
    return " ".join(_SORTS_AS_SPACE.sub(" ", fold(text[:_SORT_KEY_LENGTH]).replace("'", "")).split())
