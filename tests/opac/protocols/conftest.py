import pytest
from lxml import etree

from tests.export_samples import ATLAS, LENTE, SEA, SPRING


def tree(response):
    """The reply without namespaces, for short paths."""
    root = etree.fromstring(response.content)
    for node in root.iter():
        node.tag = etree.QName(node).localname
    return root


@pytest.fixture
def ids(add_records):
    return add_records(SPRING, SEA, LENTE, ATLAS)
