"""The profiles that come with miniopac: the folders beside this file."""

import re
from functools import cache
from pathlib import Path

from catalogue.errors import InputError
from catalogue.profiles.profile import Profile

SHIPPED = ("marc21", "simple")
# The label of the format made from a library's FDT, when it stands beside the library's own.
PLAIN_FORMAT_LABEL = "Details"


@cache
def shipped(name: str) -> Profile:
    if name not in SHIPPED:
        raise InputError(
            f'there is no profile named "{name}"; choose {" or ".join(SHIPPED)}, or name a folder'
        )
    paths = sorted(Path(__file__).with_name(name).iterdir())
    return Profile({path.name: path.read_text(encoding="utf-8") for path in paths})


def shipped_labels() -> set[str]:
    """The English texts that the shipped profiles show to patrons, for translation."""
    labels = {PLAIN_FORMAT_LABEL}
    for profile in map(shipped, SHIPPED):
        labels.update(row.label for row in profile.prefixes.values())
        labels.update(row.label for row in profile.table.display)
        labels.update(re.findall(r"label\('([^']+)'\)", "\n".join(profile.files.values())))
    return labels
