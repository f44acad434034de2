import pytest

from tests import remote_libraries as remote


@pytest.fixture(scope="package")
def zebra(tmp_path_factory):
    with remote.zebra(tmp_path_factory.mktemp("zebra")) as address:
        yield address


@pytest.fixture(scope="package")
def ztest(tmp_path_factory):
    with remote.ztest(tmp_path_factory.mktemp("ztest")) as address:
        yield address


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
