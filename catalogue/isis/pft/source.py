"""The Python text of a format being compiled.

Nothing that a user wrote goes into this text: literals, tags and patterns are named constants beside it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import Any


class Source:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.constants: dict[str, Any] = {"__builtins__": {}}
        self._names: dict[int, str] = {}
        self._depth = 1
        self._numbers = count()

    def line(self, text: str) -> None:
        self.lines.append(" " * self._depth + text)

    @contextmanager
    def block(self, head: str) -> Iterator[None]:
        self.line(head + ":")
        self._depth += 1
        written = len(self.lines)
        yield
        if len(self.lines) == written:
            self.line("pass")
        self._depth -= 1

    def fresh(self) -> str:
        return f"t{next(self._numbers)}"

    def hold(self, expression: str) -> str:
        """Works the expression out here and now, and names the result."""
        name = self.fresh()
        self.line(f"{name} = {expression}")
        return name

    def constant(self, value: object) -> str:
        if id(value) not in self._names:
            self._names[id(value)] = name = f"k{len(self._names)}"
            self.constants[name] = value
        return self._names[id(value)]

    def call(self, function: object, *arguments: str) -> str:
        return f"{self.constant(function)}({', '.join(arguments)})"


@dataclass
class Output:
    """The variable that commands print to: a string, or a Page where columns count."""

    name: str
    paged: bool


@dataclass
class Scope:
    """The variables that stand for the record in hand and for the loops open on it."""

    view: str = "view"
    fields: str = "fields"
    # The pass of the open group, counted from 0, and the occurrences that it fetched beforehand.
    index: str = ""
    fetched: dict[str, str] = field(default_factory=dict)
    # What iocc, v0, tag, parallel, level, path and LAST give.
    words: dict[str, str] = field(default_factory=dict)
    # Whether break has a loop to leave, and how many while loops lie between it and here.
    in_loop: bool = False
    whiles: int = 0
