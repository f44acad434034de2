"""Profiles: a library's configuration, as plain text files. Nothing here needs Django."""

from catalogue.profiles.bundled import SHIPPED, shipped, shipped_labels
from catalogue.profiles.folders import from_folder
from catalogue.profiles.profile import DisplayFormat, Profile
from catalogue.profiles.table import TABLE, Prefix

__all__ = [
    "SHIPPED",
    "TABLE",
    "DisplayFormat",
    "Prefix",
    "Profile",
    "from_folder",
    "shipped",
    "shipped_labels",
]
