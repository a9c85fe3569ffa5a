import pytest

from aerotrain.errors import InputError
from aerotrain.formats.exchange.documents import Node, format_yaml, read_document


def laughs(merge):
    uses = ("{{<<: [{}]}}" if merge else "[{}]").format
    lines = [f"l{n}: &l{n} " + uses(", ".join([f"*l{n - 1}"] * 9)) for n in range(1, 12)]
    return "\n".join(["l0: &l0 {a: 1}", *lines])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"a": 1,}', "line 1"),
        ("a.json", '{"a": 1, "a": 2}', "twice"),
        ("a.json", "[1]", "keys and values"),
        ("a.json", '{"a":' * 5000 + "1" + "}" * 5000, "nested"),
        ("a.yaml", "a: " + "[" * 5000, "nested"),
        ("a.yaml", "a: &a [*a]", "nested"),
        ("a.yaml", laughs(merge=False), "expands"),
        ("a.yaml", laughs(merge=True), "expands"),
        ("a.yaml", "a: 1\n b: 2", "line 2"),
        ("a.yaml", "a: !!python/name:builtins.print", "not valid YAML"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_documents_are_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_document(tmp_path / name)


def test_yaml_is_version_1_2_and_text_stays_text(tmp_path):
    path, document = tmp_path / "a.YML", {"name": 'no: "#1"\nŁódź', "rows": [[1e-7, 2.5]]}
    path.write_text(format_yaml(document) + "more: [no, 1e3, 010]\n", encoding="utf-16")
    assert read_document(path) == document | {"more": ["no", 1000.0, 10]}


def test_a_node_names_its_place():
    cars = Node({"cars": [{"mass": True}]}, "a.json")["cars"].items()
    with pytest.raises(InputError, match=r"a.json: cars\[1\].mass is True"):
        cars[0]["mass"].number()
