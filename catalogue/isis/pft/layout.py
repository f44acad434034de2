"""Output that counts columns: wrapping, indentation, xN and cN."""

from catalogue.isis.pft.limits import MAX_TEXT


class Page:
    """A width of 0 never wraps. `newline` is what the format's newline() chose."""

    __slots__ = ("column", "pieces", "size", "width")

    def __init__(self, width: int) -> None:
        self.width = width
        self.pieces: list[str] = []
        self.column = self.size = 0

    def __len__(self) -> int:
        return self.size

    def __str__(self) -> str:
        return "".join(self.pieces)

    def _add(self, text: str) -> None:
        if text:
            self.pieces.append(text)
            self.size += len(text)
            last_break = text.rfind("\n")
            self.column = self.column + len(text) if last_break < 0 else len(text) - last_break - 1

    def new_line(self, newline: str) -> None:
        self._add(newline)
        self.column = 0

    def end_line(self, newline: str) -> None:
        if self.pieces and not self.pieces[-1].endswith(newline):
            self.new_line(newline)

    def skip(self, count: int, newline: str) -> None:
        if self.width > 0 and self.column + count + 1 >= self.width:
            self.new_line(newline)
        else:
            self._add(" " * count)

    def tab(self, column: int, newline: str) -> None:
        if self.width <= 0 or column <= self.width:
            if self.column >= column:
                self.new_line(newline)
            self._add(" " * (column - 1 - self.column))

    def put(self, text: str, newline: str, first_indent: int = 0, indent: int = 0) -> None:
        start, margin = 0, first_indent
        while start < len(text) and self.size <= MAX_TEXT:
            if self.column and 0 < self.width <= self.column + 1:
                self.new_line(newline)
            fresh = not self.column
            if fresh:
                self._add(" " * (min(margin, self.width - 1) if self.width > 0 else margin))
            end = start + self.width - self.column
            if self.width <= 0 or len(text) < end:
                self._add(text[start:])
                return
            if cut := text.rfind("\n", start, end) + 1:
                self._add(text[start:cut])
            else:
                cut = _last_break(text, start, end) or (end if fresh else start)
                self._add(text[start:cut])
                self.new_line(newline)
            if cut > start:
                start, margin = cut, indent


def _last_break(text: str, start: int, end: int) -> int:
    """Just after the last space that fits, or 0. A line never ends in the middle of a run of spaces."""
    if text[end - 1 : end + 1] == "  ":
        end = start + (len(text[start:end].rstrip(" ")) or end - start)
    return text.rfind(" ", start + 1, end) + 1
