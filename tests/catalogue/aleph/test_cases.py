"""The cases of fix.jsonl, which are model-labelled from Ex Libris's guide: Aleph did not produce them."""

import json
from pathlib import Path

import pytest

from catalogue.aleph import FixScript
from catalogue.formats.aleph import parse_aleph, to_aleph

CASES = [json.loads(line) for line in Path(__file__).with_name("fix.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_script_gives_the_expected_records(case):
    fixed = map(FixScript(case["script"]).apply, parse_aleph(case["input"]))
    assert "".join(to_aleph(record) for record in fixed if record) == case.get("expected", "")
