"""Turns the running text of a batch into a sorted dictionary, posting lists and positions."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from indexing.engine.postings import PostingLists

NEW_PASSAGE = 0
GAP = 1  # takes a position and nothing else, as a stopword does
_FIRST_TERM = 2
_LOW_HALF = np.uint64(2**32 - 1)


class Vocabulary(dict[str, int]):
    """Numbers each term as it is first seen."""

    def __missing__(self, term: str) -> int:
        self[term] = number = len(self) + _FIRST_TERM
        return number


class Memo(dict):
    """Remembers a function's results; `map(memo.__getitem__, ...)` then runs at the speed of a dict."""

    def __init__(self, function: Callable) -> None:
        self.function = function

    def __missing__(self, key: object) -> object:
        self[key] = value = self.function(key)
        return value


@dataclass
class Inverted:
    lists: PostingLists
    numbers: NDArray  # vocabulary number -> place among the sorted terms
    positions: NDArray
    position_starts: NDArray


class RunningText:
    """Term numbers in the order they were written. A position is a place in `tokens`.

    Text is added a stretch at a time, with the document it belongs to and a label (an FST rule, a
    prefix). NEW_PASSAGE opens each stretch and divides it into passages.
    """

    def __init__(self) -> None:
        self.vocabulary = Vocabulary()
        self.tokens = array("I")
        self._stretches = array("I")

    def start(self, document: int, label: int) -> None:
        self._stretches.extend((len(self.tokens), document, label))
        self.tokens.append(NEW_PASSAGE)

    def passages(self) -> tuple[NDArray, NDArray, NDArray, NDArray]:
        """For each passage: its position, document, label, and number within its stretch (from 1)."""
        starts = np.flatnonzero(np.frombuffer(self.tokens, np.uint32) == NEW_PASSAGE).astype(np.uint32)
        stretch_starts, documents, labels = np.frombuffer(self._stretches, np.uint32).reshape(-1, 3).T
        stretch = np.searchsorted(stretch_starts, starts, "right") - 1
        within = np.arange(len(starts)) - np.searchsorted(starts, stretch_starts)[stretch] + 1
        return starts, documents[stretch].astype(np.uint16), labels[stretch].astype(np.uint16), within

    def lengths(self, starts: NDArray) -> NDArray:
        return np.diff(starts, append=np.uint32(len(self.tokens)))

    def invert(self, starts: NDArray, documents: NDArray, weights: NDArray | None = None) -> Inverted:
        """Given the passages; a posting's weight is the sum of `weights` of the passages it occurs in."""
        terms = [term.encode() for term in self.vocabulary]
        order = sorted(range(len(terms)), key=terms.__getitem__)
        numbers = np.zeros(len(terms) + _FIRST_TERM, np.uint32)
        numbers[np.array(order, np.int64) + _FIRST_TERM] = np.arange(len(terms))

        tokens = np.frombuffer(self.tokens, np.uint32)
        wanted = tokens >= _FIRST_TERM
        # One sort of (term, position) pairs packed in 64 bits does the whole inversion.
        pairs = numbers[tokens[wanted]].astype(np.uint64)
        pairs <<= np.uint64(32)
        pairs |= np.arange(len(tokens), dtype=np.uint32)[wanted]
        pairs.sort()
        positions = (pairs & _LOW_HALF).astype(np.uint32)
        pairs >>= np.uint64(32)
        term_at = pairs.astype(np.uint32)
        del pairs

        lengths = self.lengths(starts)
        document_at = np.repeat(documents, lengths)[positions]
        opens = np.ones(len(positions), bool)
        opens[1:] = (term_at[1:] != term_at[:-1]) | (document_at[1:] != document_at[:-1])
        firsts = np.flatnonzero(opens)
        if weights is None or not len(firsts):
            summed = np.ones(len(firsts), np.uint8)
        else:
            summed = np.add.reduceat(np.repeat(weights, lengths)[positions], firsts)
        every_term = np.arange(len(terms) + 1, dtype=np.uint32)
        lists = PostingLists(
            [terms[place] for place in order],
            np.searchsorted(term_at[firsts], every_term),
            document_at[firsts],
            summed,
        )
        return Inverted(lists, numbers, positions, np.searchsorted(term_at, every_term).astype(np.uint32))
