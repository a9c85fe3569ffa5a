"""A railway is fitted to a GPS track, and what was mended is said."""

import contextlib
import random

import numpy as np
import pytest

from aerotrain import load_route, read_recorder, simulate_run
from aerotrain.api.traction.route_chart import fit_panes
from aerotrain.errors import AerotrainError, InputError, collect_notices
from validation.gps_tracks import KINDS, gpx_text, trial, unit, wander

# Rows of east, north and height. A straight 20 km up 1 ‰, and 9 km of a circle over a summit.
_S = np.arange(0, 20_001, 25.0)
STRAIGHT = np.column_stack([0 * _S, _S, 40 + _S / 1000])
_S = np.arange(0, 9001, 15.0)
CURVED = np.column_stack(
    [2500 * np.sin(_S / 2500), 2500 * np.cos(_S / 2500), 700 - 0.025 * np.abs(_S - 6000)]
)
both_lines = pytest.mark.parametrize("line", [STRAIGHT, CURVED], ids=["straight", "curved"])


@pytest.fixture
def save(tmp_path):
    def saver(*segments, waypoints=(), text=None, encoding="utf-8"):
        (tmp_path / "track.gpx").write_text(text or gpx_text(segments, waypoints), encoding)
        return tmp_path / "track.gpx"

    return saver


def read(path):
    with collect_notices() as notices:
        route = load_route(path)
    return route, {notice.code for notice in notices} - {"route-no-limits"}


def true_run(line, folder):
    """By a table of the line's own heights."""
    along_m = np.append(0, np.cumsum(np.hypot(*np.diff(line[:, :2], axis=0).T)))
    rows = "".join(f"{x},200,{z}\n" for x, z in zip(along_m, line[:, 2], strict=True))
    (folder / "true.csv").write_text("position_m,speed_limit_kmh,elevation_m\n" + rows)
    return simulate_run(unit(), folder / "true.csv")


def assert_is(line, path, codes, energy=0.005):
    route, found = read(path)
    run, true = simulate_run(unit(), route), true_run(line, path.parent)
    assert run.distance_m == pytest.approx(true.distance_m, rel=0.003)
    assert run.net_energy_kWh == pytest.approx(true.net_energy_kWh, rel=energy)
    assert found == codes


@both_lines
def test_a_clean_track_is_its_line_with_no_notice(save, line):
    assert_is(line, save(line), set())
    assert_is(line, save(*np.array_split(line, 5)), set())
    assert_is(line, save(line[::10]), set())


@pytest.mark.parametrize(
    "heights_m",
    [10 * np.sin(STRAIGHT[:, 1] / 160), 0.06 * np.abs(STRAIGHT[:, 1] % 1000 - 500)],
    ids=["waves", "grades"],
)
def test_clean_short_steep_grades_are_kept(save, heights_m):
    line = np.column_stack([STRAIGHT[:, :2], heights_m])
    assert_is(line, save(line), set(), energy=0.02)


@pytest.mark.parametrize("lasts", [0.01, 25])
def test_a_slow_line_may_be_steep_though_it_is_straight(save, lasts):
    along_m = np.arange(0, 8001, 10.0)
    line = np.column_stack([0 * along_m, along_m, 0.06 * np.abs(along_m % 1400 - 700)])
    error_m = wander(np.random.default_rng(1000), len(line), 3, lasts)
    path = save(np.column_stack([line[:, :2], line[:, 2] + error_m, along_m / 10]))
    assert_is(line, path, {"gps-heights"}, energy=0.1)


@pytest.mark.parametrize("kind", KINDS)
def test_a_clean_journey_of_each_kind_gives_no_notice(tmp_path, kind):
    length, energy, codes = trial(kind, 1000, tmp_path, noise=0, faults=False)
    assert (abs(length) < 0.005, abs(energy) < 0.01, codes) == (True, True, {"route-no-limits"})


def test_a_drawn_line_with_hairpins_and_street_corners_is_left_alone(save):
    turn = np.linspace(0, np.pi, 9)
    bend = np.column_stack([60 * np.sin(turn), 60 - 60 * np.cos(turn)])
    zigzag = [bend * (side, 1) + (750 * side, 120 * k) for k, side in enumerate([1, -1, 1, -1])]
    streets = [(800, 480), (800, 700), (950, 700), (950, 1500), (1400, 1500), (1400, 1400)]
    line = np.vstack([(-750, 0), *zigzag, streets])
    route, codes = read(save(line))
    assert route.length_m == pytest.approx(np.hypot(*np.diff(line, axis=0).T).sum(), rel=0.003)
    assert codes == {"route-level"}


@both_lines
@pytest.mark.parametrize("smoothed", [0, 3])
def test_wandering_heights_cost_no_energy(save, line, smoothed):
    noisy = line.copy()
    noisy[:, 2] += wander(np.random.default_rng(1000), len(line), 5, 15, smoothed)
    assert_is(line, save(noisy), {"gps-heights"}, energy=0.05)


@both_lines
def test_rounded_or_held_heights_are_not_taken_for_a_survey(save, line):
    rng, noisy = np.random.default_rng(1000), line.copy()
    noisy[:, 2] += wander(rng, len(line), 3, 30, 3)
    held = np.column_stack([line[:, :2], noisy[np.arange(len(line)) // 12 * 12, 2]])
    for track in (np.column_stack([line[:, :2], noisy[:, 2].round()]), held):
        assert_is(line, save(track), {"gps-heights"}, energy=0.05)


@both_lines
@pytest.mark.parametrize(
    ("rows", "height_m"),
    [(slice(20), 0), (slice(200, 330), 0), (slice(-9, None), -500), (slice(90, 93), 1500)],
)
def test_a_dropout_of_height_is_left_out(save, line, rows, height_m):
    broken = line.copy()
    broken[rows, 2] = height_m
    assert_is(line, save(broken), {"gps-dropout"}, energy=0.01)


def test_heights_at_sea_level_are_no_dropout_and_a_reset_barometer_is_no_hill(save):
    coast = STRAIGHT.copy()
    coast[:, 2] = np.maximum(coast[:, 1] - 5000, 0) / 100
    assert_is(coast, save(coast), set())
    assert_is(coast, save(coast + (coast[:, 1:2] > 9000) * [0, 0, 45]), {"gps-step"})


@both_lines
@pytest.mark.parametrize("order", [(0, 2, 1, 3), (3, 0, 2, 1), (2, 3, 0, 1)])
def test_segments_are_put_in_order(save, line, order):
    parts = np.array_split(line, 4)
    assert_is(line, save(*(parts[k] for k in order)), {"gps-order"})
    assert_is(line, save(np.vstack([parts[k] for k in order])), {"gps-order"})


@both_lines
def test_a_segment_that_runs_backwards_overlaps_or_is_a_track_of_its_own(save, line):
    assert_is(line, save(line[:200], line[200:300][::-1], line[300:]), {"gps-order"})
    assert_is(line, save(line[:300], line[260:]), {"gps-strays"})
    tracks = gpx_text([line[300:], line[:300]]).replace("g><trkseg>", "g></trk><trk><trkseg>")
    assert_is(line, save(text=tracks), {"gps-order"})


def test_the_way_back_is_not_joined_as_a_track_and_is_run_as_a_segment(save):
    text = gpx_text([CURVED, CURVED[::-1]])
    assert_is(
        CURVED, save(text=text.replace("g><trkseg>", "g></trk><trk><trkseg>")), {"gps-tracks"}
    )
    route, codes = read(save(text=text))
    assert [stop.position_m for stop in route.stops] == pytest.approx([0, 9000, 18_000], abs=20)
    assert codes == {"gps-reversal"}


@both_lines
@pytest.mark.parametrize(
    ("rows", "off_m"),
    [(30, (3400, 0)), (0, (-9e5, -5e6)), (-1, (900, -700)), (slice(70, 82), (90, 120))],
)
def test_a_spike_is_left_out(save, line, rows, off_m):
    broken = line.copy()
    broken[rows, :2] += off_m
    route, codes = read(save(broken))
    assert route.length_m == pytest.approx(read(save(line))[0].length_m, abs=26)
    assert codes - {"gps-gap"} == {"gps-strays"}


@both_lines
@pytest.mark.parametrize(("at", "size_m", "lasts"), [(30, 3.5, 0.01), (0, 8, 10), (400, 10, 5)])
def test_jitter_at_a_stand_adds_no_length(save, line, at, size_m, lasts):
    rng = np.random.default_rng(1000)
    stand = line[at] + np.transpose([wander(rng, 300, s, lasts) for s in (size_m, size_m, 0)])
    assert_is(line, save(np.insert(line, at, stand, axis=0)), {"gps-scatter"})


@both_lines
def test_scatter_along_the_whole_track_adds_no_length(save, line):
    scatter_m = np.random.default_rng(1000).normal(0, (4, 4, 0), line.shape)
    assert_is(line, save(line + scatter_m), {"gps-scatter"})


def test_a_tunnel_on_a_curve_is_bridged_and_a_jump_is_named(save):
    assert_is(CURVED, save(CURVED[:100], CURVED[300:]), {"gps-gap"})
    route, codes = read(save(STRAIGHT[:400], np.add(STRAIGHT[400:], (3000, -500, 0))))
    assert (route.length_m > 22_000, codes) == (True, {"gps-jump"})


@pytest.mark.parametrize("kind", KINDS)
def test_seeded_noisy_tracks(tmp_path, kind):
    """docs/routes.md has the shares over more seeds."""
    seeds = range(1000, 1005)
    length, energy = np.abs([trial(kind, seed, tmp_path)[:2] for seed in seeds]).T
    assert length.max() < 0.01
    assert np.median(energy) < (0.1 if "tram" in kind else 0.05)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("ISO-8859-1", "Tønsberg Süd"), ("windows-1253", "Λάρισα"), ("UTF-16", "Łódź")],
)
def test_the_declared_encoding_counts(save, encoding, name):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + gpx_text([STRAIGHT], [(0, 5000, name)])
    for saved_as in (encoding, "utf-8"):
        route, codes = read(save(text=text, encoding=saved_as))
        assert (route.stops[1].name, codes) == (name, set())


@pytest.mark.parametrize(
    "extension",
    [
        '<x:speed unit="kmh">90</x:speed>',
        '<x:speed units="mph">55.923</x:speed>',
        "<x:more><x:speed>25</x:speed></x:more>",
        "<x:speed>90</x:speed>",
        '<x:speed unit="furlongs">7</x:speed>',
        "<x:time>12 s</x:time><x:ele>high</x:ele>",
    ],
)
def test_another_namespace_is_not_read_as_gpxs_own(save, extension):
    text = gpx_text([np.column_stack([STRAIGHT, STRAIGHT[:, 1] / 25])])
    text = text.replace("</trkpt>", f'<extensions xmlns:x="urn:x">{extension}</extensions></trkpt>')
    assert_is(STRAIGHT, save(text=text), set())
    summary = read_recorder(save(text=text)).to_dict()
    assert summary["max_speed_kmh"] == pytest.approx(90, abs=0.2)


@pytest.mark.parametrize(
    ("inner", "message"),
    [
        ('<trkpt lat="1" lon="1">' * 30_000 + "</trkpt>" * 30_000, "point is nested"),
        ("<a>" * 30_000 + "</a>" * 30_000, "more than 40 deep"),
    ],
    ids=["points", "others"],
)
def test_nesting_past_the_limit_is_refused(save, inner, message):
    with pytest.raises(InputError, match=f"track.gpx, line 1.*{message}"):
        load_route(save(text=f"<gpx><trk><trkseg>{inner}</trkseg></trk></gpx>"))


def test_many_stops_are_each_placed(save):
    places_m = np.arange(250, 19_800, 250)
    route, _ = read(save(STRAIGHT[::40], waypoints=[(30, m, f"S{m}") for m in places_m[::-1]]))
    assert [stop.position_m for stop in route.stops[1:-1]] == pytest.approx(places_m, abs=1)


def test_the_fit_is_drawn_over_the_points(save):
    broken = STRAIGHT.copy()
    broken[:20, 2], broken[100, 0] = 0, 3000
    heights, plan = fit_panes(load_route(save(broken), reverse=True))
    assert [len(series.x) for series in heights.series[:2]] == [780, 21]
    assert heights.series[2].y[[0, -1]] == pytest.approx([40, 60], abs=0.3)
    assert [len(series.x) for series in plan.series[:2]] == [800, 1]
    assert (plan.series[2].x[-1], plan.series[2].y[-1]) == pytest.approx((0, 20), abs=0.01)
    assert fit_panes(load_route("metro-line")) == []


def random_track(rng):
    """A few points or many, of any size of step, with repeats, cuts and wild heights."""
    count = rng.choice([2, 3, 4, 6, 12, 40, 150])
    steps = rng.normal(rng.choice([0, 1]), rng.choice([0, 0.1, 1]), (count, 3))
    steps *= 10 ** rng.uniform(-2, 3.5, rng.choice([1, count]))[:, None]
    points = np.cumsum(steps * (rng.random((count, 1)) > rng.choice([0, 0.5])), axis=0)
    points[:, 2] *= rng.choice([0, 0.01, 1])
    points[rng.random(count) < rng.choice([0, 0.5, 1]), 2] = rng.choice([np.nan, 0])
    text = gpx_text(np.array_split(points, rng.integers(1, 5)), [(*points[0, :2], "A")])
    return text.replace("g><trkseg>", "g></trk><trk><trkseg>", rng.choice([0, 9]))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_and_random_tracks_load_or_give_the_projects_own_errors(save, count=100):
    rng, numbers, loaded = random.Random(1), np.random.default_rng(1), 0
    text = gpx_text([np.column_stack([CURVED[:30], np.arange(30)])], [(0, 2500, "A")])
    for _ in range(count):
        at = rng.randrange(len(text))
        damage = rng.choice(["", "0", "-", "9", "e9", "nan", '"', "<a>", "</trkseg><trkseg>", "&"])
        for each in (text[:at] + damage + text[at + rng.randrange(3) :], random_track(numbers)):
            with contextlib.suppress(AerotrainError):
                route = load_route(save(text=each))
                assert np.isfinite(route.gradient).all()
                assert (np.diff(route.border_m) > 0).all()
                loaded += len(fit_panes(route)) == 2
    assert count / 2 < loaded < 2 * count
