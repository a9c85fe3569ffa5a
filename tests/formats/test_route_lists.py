"""Routes as engineers keep them give the route of the one clean table."""

import contextlib
import random

import pytest
from openpyxl import Workbook

from aerotrain import load_route, simulate_run
from aerotrain.errors import AerotrainError, InputError, collect_notices
from aerotrain.traction.route import Stop
from validation.gps_tracks import unit

GRADES = "From (m),To (m),Gradient (%)\n0,3000,0\n3000,6000,1.0\n6000,9000,-0.5\n"
LIMITS = "km,Speed limit (km/h)\n0,100\n2.5,120\n7,80\n"
STOPS = "Station,Chainage (m),Dwell (s)\nAlby,0,\nCarr,9000,\nBrook,4200,30\n"
CURVES = "Start chainage (m),Length (m),Radius (m)\n500,300,800\n5000,1000,-1200\n"
LISTS = {"grades": GRADES, "limits": LIMITS, "stops": STOPS, "curves": CURVES}
WHOLE = (
    "position_m,speed_limit_kmh,gradient_permille,radius_m,stop,dwell_s\n0,100,0,,Alby\n"
    "500,100,0,800\n800,100,0\n2500,120,0\n3000,120,10\n4200,120,10,,Brook,30\n"
    "5000,120,10,1200\n6000,120,-5\n7000,80,-5\n9000,,,,Carr\n"
)


@pytest.fixture
def save(tmp_path):
    def saver(text, name="line.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return saver


def read(path, **options):
    with collect_notices() as notices:
        route = load_route(path, **options)
    return route, {notice.code for notice in notices}


def side_by_side(*lists, gap=","):
    columns = [text.splitlines() for text in lists]
    rows = [
        [lines[k] if k < len(lines) else "," * lines[0].count(",") for lines in columns]
        for k in range(max(map(len, columns)))
    ]
    return "\n".join(f",{gap}".join(row) for row in rows)


def workbook(path, sheets):
    book = Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([float(c) if c[-1:].isdigit() else c or None for c in line.split(",")])
    book.save(path)
    return path


def assert_same(route, other):
    for field in ("border_m", "limit_mps", "gradient", "radius_m"):
        assert getattr(route, field) == pytest.approx(getattr(other, field))
    assert route.stops == other.stops


@pytest.mark.parametrize(
    "text",
    [
        GRADES,
        "km von;km bis;Neigung [‰]\n0;3,0;0\n3,0;6,0;10\n6,0;9,0;-5\n",
        "Start (km),End,Distance (m),Grade (‰)\n0,3,3000,0\n3,6,3000,10\n6,9,3000,-5\n",
        "From,To,Gradient\n0+000,3+000,level\n3+000,6+000,1 in 100\n6+000,9+000,-1 in 200\n",
        "Chainage (km),Rail level (m)\n0,50\n3,50\n6,80\n9,65\n",
        "To (m),Gradient (1 in N),Rise/Fall\n3000,0,Level\n6000,100,R\n9000,200,Fall\n",
        "Block length (m),Average grade (%),Remarks\n3000,0,\n3000,1,rise\n3000,0.5,fall\n",
        "Station,i [‰]\n0+000,0\n3+000,10\n6+000,-5\n9+000\n",
        "position_m,length_m,gradient_permille\n0,3000,0\n3000,3000,10\n6000,3000,-5\n",
        "km,Slope (%)\n0,0\n3,0\n3,1\n6,1\n6,-0.5\n9,-0.5\n",
    ],
)
def test_gradients_alone_run_at_the_trains_top_speed(save, text):
    route, codes = read(save(text))
    assert route.border_m.tolist() == [0, 3000, 6000, 9000]
    assert route.gradient == pytest.approx([0, 0.01, -0.005])
    assert codes == {"route-no-limits"}
    assert simulate_run(unit(), route).max_speed_kmh == pytest.approx(120)


def test_limits_alone_are_level_unless_a_heading_may_hide_the_gradients(save):
    route, codes = read(save(LIMITS + "9"))
    assert (route.length_m, route.gradient.any(), codes) == (9000, False, {"route-level"})
    with pytest.raises(InputError, match="no column gradient_permille"):
        load_route(save("km,Speed (km/h),Lejtés\n0,80,4\n9"))


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Length (m)", "3000,0,100\n3000,1.0,120\n3000,-0.5,80"),
        ("Länge [km]", "1,0,100\n2,0,100\n3,1,120\n3,-0.5,80\nSumme,,"),
        ("Section length (m)", "3000,0,100\n3000,1,120\n3000,-0.5,80\n9000,,"),
        ("Distance (m)", "3000,0,100\n1000,1,120\n2000,1,120\n3000,-0.5,80"),
        ("Distance (km)", "3,0,100\n3,1,120\n3,-0.5,80"),
    ],
)
def test_section_lengths(save, heading, rows):
    route, found = read(save(f"{heading},Grade (%),Speed limit (km/h)\n{rows}"))
    assert route.border_m.tolist() == [0, 3000, 6000, 9000]
    assert route.gradient == pytest.approx([0, 0.01, -0.005])
    assert route.limit_mps * 3.6 == pytest.approx([100, 120, 80])
    assert found == ({"route-lengths"} if "Distance" in heading else set())


def test_distances_that_come_twice_are_positions(save):
    route, _ = read(save("Distance (m),Grade (‰)\n100,1\n500,1\n500,2\n900,2\n900,3\n1200,3"))
    assert route.border_m.tolist() == [100, 500, 900, 1200]


def test_a_table_from_station_to_station(save):
    text = (
        "From,To,Distance (km),Gradient (‰),Speed (km/h)\nAlby,Brook,4.2,3,90\nBrook,Carr,4.8,0,70"
    )
    route, codes = read(save(text))
    assert (route.stops, codes) == (
        (Stop(0, "Alby"), Stop(4200, "Brook"), Stop(9000, "Carr")),
        set(),
    )


def test_a_list_of_changes_holds_each_value_until_the_next(save):
    rows = "0,100,0,Alby\n2.5,120\n3,,10\n4.2,,,Brook\n6,,-5\n7,80\n9"
    route, codes = read(save("km,Speed (km/h),Grade (‰),Station\n" + rows))
    assert route.border_m.tolist() == [0, 2500, 3000, 6000, 7000, 9000]
    assert route.limit_mps * 3.6 == pytest.approx([100, 120, 120, 120, 80])
    assert route.gradient == pytest.approx([0, 0, 0.01, -0.005, -0.005])
    assert codes == {"route-carried"}


@pytest.mark.parametrize(
    "text",
    [
        "".join(LISTS.values()),
        "".join(
            f"\nTable {k}: {name}\n{LISTS[name]}" for k, name in enumerate(sorted(LISTS)[::-1])
        ),
        GRADES + LIMITS + CURVES + "\nStations\n" + STOPS.replace("Station", "Name"),
        side_by_side(*LISTS.values()),
        side_by_side(GRADES, LIMITS, STOPS, CURVES, gap=""),
        "Line 7\n\n" + side_by_side(STOPS, CURVES) + "\n\n" + side_by_side(LIMITS, GRADES),
    ],
    ids=["stacked", "captions", "names", "apart", "touching", "both"],
)
def test_separate_lists_in_one_file(save, text):
    route, codes = read(save(text))
    assert_same(route, load_route(save(WHOLE, "whole.csv")))
    assert not codes


def test_separate_lists_on_sheets_or_in_a_folder(save, tmp_path, cli):
    whole = load_route(save(WHOLE))
    for name, text in LISTS.items():
        save(text, f"branch/{name}.csv")
    for source in (workbook(tmp_path / "branch.xlsx", LISTS), tmp_path / "branch"):
        route, codes = read(source)
        assert_same(route, whole)
        assert (route.name, codes) == ("branch", set())
    printed = cli("run", "metro", tmp_path / "branch", "--out", tmp_path / "branch/stops.csv")
    assert "is an input" in printed.err


def test_lists_with_falling_kilometrage_and_a_tunnel(save):
    grades = "From (km),To (km),Grade (‰)\n20,15,4\n15,11,-2\n"
    tunnels = "From (km),To (km),tunnel_area_m2\n14,13,50\n"
    route, _ = read(save(grades + "km,Vmax (km/h)\n20,90\n" + tunnels + "km,Station\n11,B\n20,A"))
    assert route.border_m.tolist() == [-20e3, -15e3, -14e3, -13e3, -11e3]
    assert route.tunnel_area_m2.tolist() == [0, 0, 50, 0]
    assert (route.limit_mps[0], route.stops) == (25, (Stop(-20e3, "A"), Stop(-11e3, "B")))


def test_what_is_cut_or_left_out_is_said(save, tmp_path):
    route, codes = read(save(GRADES + LIMITS + "8\n" + STOPS))
    assert (route.length_m, len(route.stops), codes) == (8000, 3, {"route-cut"})
    sheets = {"Up": WHOLE, "Down": WHOLE.replace("9000", "9900"), "Signals": "km,Name\n1,Home"}
    route, codes = read(workbook(tmp_path / "line.xlsx", sheets))
    assert (route.length_m, len(route.stops), codes) == (9000, 3, {"route-list-unused"})


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"G": GRADES, "L": LIMITS.replace("120", "0")}, 'sheet "L", row 3, column speed_limit'),
        ({"G": GRADES, "L": LIMITS.replace("2.5", "8")}, 'sheet "L", row 4.*7000 follows 8000'),
        ({"G": GRADES, "L": "km,Speed (km/h)\n50,80\n60"}, "no stretch in common"),
        ({"G": GRADES, "L": "km,Speed (km/h)\n9,80\n5,60\n0"}, "the other way"),
        ({"G": GRADES.replace("0,3000", "0,2000", 1)}, "row 2.*Make them meet"),
        ({"G": "Length,Grade (%)\n300,1\n200,2"}, "no unit.*length_m=HEADING"),
        ({"S": STOPS}, "no column speed_limit_kmh or gradient_permille"),
    ],
)
def test_lists_that_do_not_fit_are_refused_with_their_place(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        load_route(workbook(tmp_path / "line.xlsx", sheets))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_lists_run_or_give_the_projects_own_errors(save, count=300):
    rng, ran, train = random.Random(1), 0, unit()
    lengths = "From,To,Length (m),Grade (%),R/F\nA,B,3000,1,R\nB,C,300,2,F\n"
    samples = ["".join(LISTS.values()), side_by_side(*LISTS.values()), lengths, lengths + LIMITS]
    damages = ["", "0", "-", "9", "e9", ",", "\n", "nan", '"', "km", "inf", "\nTotal\n", "To (m)"]
    for _ in range(count):
        text = rng.choice(samples)
        for _ in range(rng.randrange(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(damages) + text[at + rng.choice([0, 1, 2, 4, 30]) :]
        with contextlib.suppress(AerotrainError):
            ran += simulate_run(train, save(text)).time_s > 0
    assert 0 < ran < count
