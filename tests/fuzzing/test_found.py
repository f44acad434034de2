import pytest

from tests.fuzzing.targets import FOUND, TARGETS, feed, seeds_of


@pytest.mark.parametrize("name", TARGETS)
def test_the_seeds_reach_the_parser_and_what_fuzzing_found_stays_mended(name):
    assert any(feed(name, seed) for seed in seeds_of(name))
    for path in FOUND.glob(f"{name}-*"):
        feed(name, path.read_bytes())
