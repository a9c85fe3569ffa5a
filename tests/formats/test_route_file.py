import contextlib
import json
import random

import pytest

from aerotrain.api.traction.run import simulate_run
from aerotrain.errors import AerotrainError, InputError
from aerotrain.formats.route_file import read_route
from aerotrain.formats.tables.writer import write_table
from aerotrain.traction.route import Stop
from tests.traction.duties import make_train

HEADER = "position_m,speed_limit_kmh,gradient_permille,radius_m,tunnel_area_m2,stop,dwell_s\n"
CLEAN = HEADER + "0,72,0,,,Łódź,\n1000.5,72,2.5,-600,40,,\n2000,36,2.5,,,Kraków,30\n3000,,,,,End,\n"
ROWS = [[0, 72, 0], [1000.5, 72, 2.5], [2000, 36, 2.5], [3000, 36, 0]]
TRACK = {
    "stops": {"unit": "km", "values": [0, 2, 3]},
    "speed limits": {
        "units": {"position": "m", "velocity": "m/s"},
        "values": [[0, 20], [2000, 10]],
    },
    "gradients": {"units": {"position": "m", "slope": "permil"}, "values": [[0, 0], [1000.5, 2.5]]},
    "curvatures": {
        "units": {"position": "m", "radius at start": "m", "radius at end": "m"},
        "values": [
            [0, "infinity", "infinity"],
            [1000.5, "infinity", -300],
            [2000, "infinity", "infinity"],
        ],
    },
    "tunnels": {
        "units": {"position": "m", "length": "m", "cross section": "m^2"},
        "values": [[1000.5, 999.5, 40]],
    },
}


def read(folder, name, content, encoding="utf-8"):
    (folder / name).write_text(
        content if isinstance(content, str) else json.dumps(content), encoding
    )
    return read_route(folder / name)


def assert_is_the_line(route):
    assert route.border_m.tolist() == [0, 1000.5, 2000, 3000]
    assert route.limit_mps == pytest.approx([20, 20, 10])
    assert route.gradient == pytest.approx([0, 0.0025, 0.0025])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(CLEAN, "utf-8"), ("Linia 1\n\n" + CLEAN.replace(",", ";").replace(".", ","), "utf-16")],
)
def test_a_table(tmp_path, text, encoding):
    route = read(tmp_path, "linia ż.CSV", text, encoding)
    assert_is_the_line(route)
    assert (route.radius_m.tolist(), route.tunnel_area_m2.tolist()) == ([0, 600, 0], [0, 40, 0])
    assert route.stops == (Stop(0, "Łódź"), Stop(2000, "Kraków", 30), Stop(3000, "End"))


def test_a_workbook(tmp_path):
    columns = dict(zip(HEADER.split(","), zip(*ROWS, strict=True), strict=False))
    write_table(tmp_path / "line.xlsx", columns)
    assert_is_the_line(read_route(tmp_path / "line.xlsx"))


@pytest.mark.parametrize(
    "text",
    [
        f"path: {{characteristic_sections: {ROWS}}}",
        f"paths: [{{characteristic_sections: {ROWS}}}]",
        "paths: [{characteristic_sections: [{position: 0, speed: 72}, {position: 1000.5, "
        "resistance: 2.5}, {position: 2000, speed: 36}, {position: 3000, speed: 36}]}]",
    ],
    ids=["2022.04", "2022.05", "2024.07"],
)
def test_a_railtoolkit_path(tmp_path, text):
    assert_is_the_line(read(tmp_path, "path.yaml", text))


def test_a_ttobench_track_with_a_transition_curve_and_a_tunnel(tmp_path):
    route = read(tmp_path, "track.json", TRACK)
    assert_is_the_line(route)
    assert route.radius_m == pytest.approx([0, 600, 0])
    assert route.tunnel_area_m2.tolist() == [0, 40, 0]
    assert [stop.position_m for stop in route.stops] == [0, 2000, 3000]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,72,0", "one row"),
        ("0,72,0\n900,72,0\n800,72,0", "row 4, column position_m: 800 follows 900"),
        ("0,72,0\n900,0,0\n1800,72,0", "row 3, column speed_limit_kmh.*name it under stop"),
        ("0,72,0\n900,72,\n1800,72,0", "row 3, column gradient_permille.*empty"),
        ("0,72,0,0.6\n900,72,0", "row 2, column radius_m"),
        ("0,72,0,,,,-5\n900,72,0", "row 2, column dwell_s"),
        ("0,72,0\n0.5,72,0,,,Halt\n900,72,0", "not a metre past"),
        ("0,72,0\n9e6,72,0", "positions in metres"),
    ],
)
def test_a_bad_table_names_the_place(tmp_path, rows, message):
    with pytest.raises(InputError, match=f"line.csv.*{message}"):
        read(tmp_path, "line.csv", HEADER + rows)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"vehicles": []}, "train comes first"),
        ({"paths": [{"characteristic_sections": ROWS[::-1]}]}, r"sections\[2\].*rising"),
        ({"paths": [{"characteristic_sections": [{"position": 0, "sped": 9}]}]}, 'mean "speed"'),
        (TRACK | {"stops": {"unit": "ft", "values": [0, 9]}}, 'stops.unit is "ft"'),
    ],
)
def test_a_bad_document_names_the_place(tmp_path, document, message):
    with pytest.raises(InputError, match=f"line.json.*{message}"):
        read(tmp_path, "line.json", document)


@pytest.mark.parametrize(("name", "text"), [("a.csv", CLEAN), ("a.json", json.dumps(TRACK))])
def test_damaged_files_run_or_give_the_projects_own_errors(tmp_path, name, text):
    rng, ran = random.Random(1), 0
    for _ in range(150):
        at = rng.randrange(len(text))
        damage = rng.choice(["", "0", "-", "9", "e9", ",", "null", "[]", "nan", '"'])
        with contextlib.suppress(AerotrainError):
            route = read(tmp_path, name, text[:at] + damage + text[at + rng.randrange(3) :])
            ran += simulate_run(make_train(), route).time_s > 0
    assert 0 < ran < 150
