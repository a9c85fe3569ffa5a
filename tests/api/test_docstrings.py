"""Every public function says what it takes, what it returns and where to read more."""

import inspect
import re

import pytest

import aerotrain
from aerotrain.drag import friction
from aerotrain.flow import elementary
from tests.interface import functions_of
from tests.test_docs import anchors_of
from validation.places import ROOT

NAMED = {name: getattr(aerotrain, name) for name in aerotrain.__all__}
PUBLIC = {
    **{name: found for name, found in NAMED.items() if inspect.isfunction(found)},
    **functions_of(elementary),
    **functions_of(friction),
    "Train.changed": aerotrain.Train.changed,
    "Train.save": aerotrain.Train.save,
}


@pytest.mark.parametrize("name", PUBLIC)
def test_parameters_returns_and_references(name):
    _, *parts = re.split(r"^(\w+)\n-+\n", inspect.getdoc(PUBLIC[name]), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    entries = re.findall(r"^(\w.*)\n    \S", sections.get("Parameters", ""), re.MULTILINE)
    documented = [word for entry in entries for word in entry.split(", ")]
    assert sorted(documented) == sorted(
        inspect.signature(PUBLIC[name]).parameters.keys() - {"self"}
    )
    assert sections["Returns"].strip()
    assert sections["References"].strip()
    for page, anchor in re.findall(r"(docs/[\w-]+\.md)#?([\w-]*)", sections["References"]):
        assert anchor in {"", *anchors_of(ROOT / page)}
