"""ABCD's picklists: `.tab` files with one `code|label` a line."""


def parse_picklist(text: str) -> list[tuple[str, str]]:
    """The choices in file order. The code is what a record stores, and may be a single space.

    A line without a label shows its code; columns after the label are ignored.
    """
    choices: dict[str, str] = {}
    for line in text.lstrip("\ufeff").splitlines():
        code, label, *_ = [*line.rstrip("\x1a").split("|"), ""]
        label = label.strip()
        code = code.strip() or (" " if code and label else "")
        if code:
            choices.setdefault(code, label or code)
    return list(choices.items())
