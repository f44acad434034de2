from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from catalogue.record import SUBFIELD_MARK, Field, Record

SHARED = Path(__file__).resolve().parents[2] / "shared"
BOOK_LEADER = "00000nam a2200000 i 4500"

hypothesis_settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=100, database=None
)
hypothesis_settings.load_profile("quick")


def marc(*lines, leader=BOOK_LEADER):
    """A record from lines such as "001 b1" and "245 14 $aThe road"."""
    fields = [
        Field(line[:3], "", line[4:])
        if line < "010"
        else Field(line[:3], line[4:6].replace("_", " "), line[7:].replace("$", SUBFIELD_MARK))
        for line in lines
    ]
    return Record(leader, fields)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the shared test material is not beside this clone")
    return SHARED


@pytest.fixture(autouse=True)
def data_dir(settings, tmp_path_factory):
    settings.DATA_DIR = tmp_path_factory.mktemp("site")
    return settings.DATA_DIR


@pytest.fixture
def add_records(db):
    """Stores records, makes them searchable and returns their ids."""
    from catalogue import store
    from indexing.updating import catch_up

    def add(*records, suppressed=False):
        ids = [store.create(record, suppressed=suppressed).pk for record in records]
        catch_up()
        return ids

    return add
