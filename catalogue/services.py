"""What this layer needs from the index. `indexing` passes it in as the site starts."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from catalogue.isis.pft import Context

# (prefix such as "AU_", typed start, limit) -> the headings as they are displayed
headings: Callable[[str, str, int], list[str]]
# (search box text, limit) -> the ids of the best hits
find_ids: Callable[[str, int], list[int]]
format_context: Callable[[], Context]
# Wraps a large change: records are indexed alongside it, and are searchable when it ends.
following: Callable[[], AbstractContextManager[None]]
