import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aerotrain.api.train import load_train
from aerotrain.errors import InputError
from aerotrain.formats.examples import examples
from aerotrain.formats.train_file import write_train_file

TEXT = examples("train")["tgv-pse"].read_text(encoding="utf-8").split("\n", 3)[3]


def load(folder, text, encoding="utf-8"):
    path = folder / "pociąg Поезд 1.TOML"
    path.write_bytes(text.encode(encoding))
    return load_train(path)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Łódź Москва"),
        ("utf-16", "Łódź Москва"),
        ("utf-16-be", "Łódź Москва"),
        ("cp1250", "Pociąg pośpieszny Łódź"),
        ("cp1251", "Скоростной поезд Сапсан"),
    ],
)
def test_reads_the_same_however_it_was_saved(tmp_path, encoding, name):
    text = TEXT.replace("TGV Sud-Est", name)
    odd = text.replace("\n", "\r\n").replace("[body]", "[Body]").replace('"wedge"', '"Wedge"')
    assert load(tmp_path, odd, encoding).spec == load(tmp_path, text).spec


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("width_m", "widht_m", 'in body, unknown key "widht_m". Did you mean "width_m"'),
        ("[equipment]", "[equipement]", 'Did you mean "equipment"'),
        ("mass_t = 407", "mass_t = -407", "mass_t is -407. It should be greater than 0"),
        ("mass_t = 407", "mass_t = nan", "finite"),
        ("mass_t = 407", "mass_t = true", "cannot be true or false"),
        ("width_m = 2.8", "width_m = 2,8", "line 11.*decimal point"),
        ("width_m = 2.8", "width_m = 2800", "body.width_m is 2800"),
        ("length_m = 197.72", "length_m = 50000", "length_m is 50000"),
        ("length_m = 5.0", "length_m = 99", "nose and tail take 198 m"),
        ('"wedge"', '"wedgy"', "'flat', 'elliptic', 'wedge', 'duckbill' or 'drawn'"),
        ("format = 1", "format = 2", "Upgrade"),
        ("cars = 10", "cars = 10\ncars = 11", "once"),
        ("cars = 10", "x = " + "[" * 5000, "nested too deeply"),
        ("cars = 10", "a." * 5000 + "a = 1", "nested too deeply"),
        ("[body]", "[[vehicles]]\nlength_m = 20\n[body]", "vehicles add up to 20"),
        ("[body]", '[body]\nmesh = "a.stl"', "beside a mesh"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_file_and_place(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"pociąg Поезд 1.TOML.*{message}"):
        _ = load(tmp_path, TEXT.replace(old, new)).body


@pytest.mark.parametrize("name", examples("train"))
def test_a_written_train_reads_back(tmp_path, name):
    train = load_train(name).changed({"name": 'a "b" \\ \n # ł'})
    write_train_file(train.spec, tmp_path / "again.toml")
    assert load_train(tmp_path / "again.toml").spec.model_dump() == train.spec.model_dump()


def test_a_tail_takes_the_noses_keys_unless_its_shape_differs():
    train = load_train("tgv-pse")
    assert train.changed({"tail.length_m": 8}).body.tail_start_m == pytest.approx(197.72 - 8)
    assert train.changed({"tail.shape": "elliptic"}).body.tail_start_m == pytest.approx(197.72 - 5)
    assert train.changed({"tail.shape": "flat"}).body.tail_start_m > 197


def test_a_stated_section_and_perimeter_win():
    body = load_train("tgv-pse").body
    assert (body.frontal_area_m2, body.perimeter_m) == pytest.approx((8.0, 9.68), rel=1e-3)


VALUES = st.sampled_from(
    ["0", "-1", "1e-9", "1e308", "inf", '""', '"x"', "[]", "{}", "1979-05-27", "3"]
)


@settings(max_examples=150)
@given(st.integers(0, TEXT.count("\n") - 1), VALUES | st.none())
def test_a_damaged_line_gives_a_body_or_a_clear_error(tmp_path_factory, line, value):
    lines = TEXT.split("\n")
    lines[line] = "" if value is None else f"{lines[line].split('=')[0]}= {value}"
    try:
        assert load(tmp_path_factory.getbasetemp(), "\n".join(lines)).body.wetted_area_m2 > 0
    except InputError as error:
        assert "1.TOML" in str(error)


def test_spaces_pasted_from_a_page_are_spaces(tmp_path):
    assert load(tmp_path, TEXT.replace(" ", "\xa0")).spec == load(tmp_path, TEXT).spec


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("[body]\nmax_speed_kmh = 80", r"in body, .* Move it above the first \[section\]\."),
        ("bogies = 4", r"Move it under \[equipment\]\."),
        ("[body]\nloaded = true", r"Move it under \[\[vehicles\]\]\."),
    ],
)
def test_a_key_under_the_wrong_heading_is_sent_home(tmp_path, text, cure):
    with pytest.raises(InputError, match=cure):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("mass_t", "length_m", "warns"),
    [(400, 200, False), (0.02, 2, False), (40, 200, True), (400, 0.2, True), (22000, 14, True)],
)
def test_a_mass_that_does_not_suit_the_length_warns(tmp_path, mass_t, length_m, warns):
    assert bool(load(tmp_path, f"mass_t = {mass_t}\nlength_m = {length_m}").warnings) == warns


@pytest.mark.parametrize(
    ("name", "keys", "key", "words"),
    [
        ("metro", {"body.width_m": 2800}, "body.width_m", "If it is in mm, give 2.8."),
        ("metro", {"body.height_m": 11.5}, "body.height_m", "in feet, give 3.505."),
        ("metro", {"mass_t": 200_000}, "mass_t", "in kg, give 200."),
        ("metro", {"drive.efficiency": 85}, "drive.efficiency", "in per cent, give 0.85."),
        ("metro", {"air.pressure_Pa": 1013}, "air.pressure_Pa", "in hPa, give 101300."),
        ("metro", {"air.temperature_C": 293.15}, "air.temperature_C", "in kelvin, give 20."),
        ("metro", {"rotating_mass_factor": 0.08}, "rotating_mass_factor", "give 1.08."),
        ("metro", {"body.widht_m": 3}, "body.widht_m", "Did you mean"),
        ("metro", {"body.units": "m"}, "body.units", "needs a mesh"),
        ("metro", {"drive.count": 2}, "drive.count", "in multiple"),
        ("metro", {"nose.edge_radius_m": 2}, "nose.edge_radius_m", "the diameter, give half"),
        ("intercity", {"vehicles.2.count": 0}, "vehicles.2.count", "greater than"),
        ("intercity", {"mass_t": 133}, "mass_t", "the mass_t of one vehicle"),
        ("intercity", {"body.corner_radius_m": 4}, "body.corner_radius_m", "not fit vehicles[1]"),
        ("intercity", {"tail.length_m": 3}, "tail.shape", ": tail.shape is missing"),
    ],
)
def test_an_error_has_the_key_at_fault_and_its_likely_cause(name, keys, key, words):
    with pytest.raises(InputError) as error:
        _ = load_train(name).changed(keys).body
    assert error.value.key == key
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("name", "given", "plain", "value"),
    [
        ("metro", "Mass_t", "mass_t", 250),
        ("metro", "BODY.Width_M", "body.width_m", 2.5),
        ("metro", "drive.max_power_kw", "drive.max_power_kW", 2000),
        ("metro", "Drive", "drive", None),
        ("intercity", "Vehicles[2].Count", "vehicles.2.count", 3),
        ("regional-unit", "Nose.Roof_m.3.Z", "nose.roof_m.3.z", 2.0),
    ],
)
def test_a_changed_key_matches_in_any_case_and_as_messages_spell_it(name, given, plain, value):
    train = load_train(name)
    assert train.changed({given: value}).spec == train.changed({plain: value}).spec != train.spec


def nested(wrap):
    value = 1
    for _ in range(5000):
        value = wrap(value)
    return value


ITSELF = {}
ITSELF["again"] = ITSELF


@pytest.mark.parametrize("kind", range(3))
def test_data_that_is_nested_too_deeply_is_refused(kind):
    value = (nested(lambda inner: {"a": inner}), nested(lambda inner: [inner]), ITSELF)[kind]
    for give in (load_train, load_train("metro").changed):
        with pytest.raises(InputError, match="body is nested over 16 deep"):
            give({"body": value})
    with pytest.raises(InputError, match="nested"):
        load_train("metro").changed({"a." * 5000 + "a": 1})
