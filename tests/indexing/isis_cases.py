import json
from functools import cache

from catalogue.formats import open_records
from tests.conftest import SHARED


def isis_cases(name):
    """The shared cases, but for accidents of CISIS and its letters-only alphabet."""
    path = SHARED / "isis" / name
    cases = map(json.loads, path.read_text(encoding="utf-8").splitlines()) if path.exists() else []
    return [case for case in cases if "quirk" not in case and "alphabet" not in case]


@cache
def isis_records():
    with open_records(SHARED / "isis/records.json") as source:
        return [reading.record for reading in source]
