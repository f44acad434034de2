"""Errors whose message is written for the person who gave the input."""


class InputError(Exception):
    """Bad input. Commands and pages show the message as it is, without a traceback."""


class SourceError(InputError):
    """A mistake in a format, table, script or template, with its place (counted from 1)."""

    def __init__(self, cause: str, line: int, column: int | None = None, name: str = "") -> None:
        super().__init__(cause, line, column, name)
        self.cause, self.line, self.column, self.name = cause, line, column, name

    def __str__(self) -> str:
        place = [self.name, f"line {self.line}", f"column {self.column}" if self.column else ""]
        return f"{', '.join(filter(None, place))}: {self.cause}"
