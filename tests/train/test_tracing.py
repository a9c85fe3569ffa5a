"""Sketches of known noses, read back."""

import io

import ezdxf
import numpy as np
import pytest
from PIL import Image, ImageDraw

import aerotrain as a
from aerotrain import InputError
from aerotrain.formats.sketches import file
from validation.sketch_sheets import EMU, STYLES, nose_lines_m, shape_error_m, sheet
from validation.sketches import errors_of

TRUE = a.load_train(EMU)
BLANK = TRUE.changed({"nose": {"shape": "flat"}})
SIDE, PLAN = nose_lines_m(TRUE, 10)
BELOW = np.array([0, -3])


def svg(folder, *lines_m, name="a.svg", head="", more=""):
    paths = "".join(f'<polyline points="{" ".join(map(str, m.ravel()))}"/>' for m in lines_m)
    low, size = np.concatenate(lines_m).min(axis=0) - 1, np.ptp(np.concatenate(lines_m), axis=0) + 2
    (folder / name).write_text(
        f'{head}<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'viewBox="{low[0]} {-low[1] - size[1]} {size[0]} {size[1]}">{more}<g fill="none" '
        f'stroke="black" stroke-width="0.03" transform="scale(1 -1)">{paths}</g></svg>'
    )
    return folder / name


def picture(*lines_m, per_m=60, mode="RGB", paper="white", ink="black"):
    low, size = np.concatenate(lines_m).min(axis=0) - 1, np.ptp(np.concatenate(lines_m), axis=0) + 2
    large = Image.new(mode, tuple((3 * per_m * size).astype(int)), paper)
    for line_m in lines_m:
        ImageDraw.Draw(large).line((3 * per_m * (line_m - low)).ravel().tolist(), ink, 6, "curve")
    return large.reduce(3).transpose(Image.Transpose.FLIP_TOP_BOTTOM)


def png(folder, *lines_m, name="a.png", **options):
    picture(*lines_m, **options).save(folder / name)
    return folder / name


def error_m(files, **options):
    return shape_error_m(a.trace_sketch(files, BLANK, **options).train, TRUE)


def bare_dxf(folder):
    """Curves alone, each from the origin: the side view over half a plan, with no body."""
    drawing = ezdxf.new()
    nose = EMU["nose"]
    for layer, half, key in (
        ("SIDE", SIDE[len(SIDE) // 2 :], "roof_m"),
        ("SIDE", SIDE[: len(SIDE) // 2], "floor_m"),
        ("PLAN", PLAN[len(PLAN) // 2 :], "half_width_m"),
    ):
        points_mm = 1000 * half[half[:, 0] <= nose[key][-1][0] + 1e-6]
        drawing.modelspace().add_lwpolyline(points_mm.tolist(), dxfattribs={"layer": layer})
    drawing.saveas(folder / "a.dxf")
    return folder / "a.dxf"


@pytest.mark.parametrize("kind", [png, svg, bare_dxf])
def test_each_kind_of_file_gives_the_nose_in_a_few_points(kind, tmp_path, cli):
    path = kind(tmp_path) if kind is bare_dxf else kind(tmp_path, SIDE, PLAN + BELOW)
    BLANK.save(tmp_path / "blank.toml")
    words = ("--train", tmp_path / "blank.toml", "--out", tmp_path / "new.toml", "--json")
    found = cli("trace", path, *words).json
    shape_m, drag, pulse = errors_of(a.load_train(tmp_path / "new.toml"), TRUE)
    assert max(shape_m, found["misfit_m"]) < 0.03
    assert max(drag, pulse) < 0.02
    assert len(found["roof_m"]) <= 8
    assert found["warnings"] == []


@pytest.mark.parametrize("seed", range(len(STYLES)))
def test_a_cluttered_sketch_is_read_in_each_style(seed, tmp_path):
    drawn = sheet(seed, tmp_path)
    assert shape_error_m(a.trace_sketch(drawn.files, drawn.train).train, drawn.train) < 0.03


def test_files_may_differ_in_order_scale_direction_and_paper(tmp_path):
    half = np.r_[PLAN[: len(PLAN) // 2], [[10, 0]]]
    clear = {"mode": "RGBA", "paper": (0, 0, 0, 0), "ink": "white"}
    plan = png(tmp_path, half * [-1, 1], name="1.png", per_m=90, **clear)
    upright = picture(SIDE).rotate(90, expand=True)
    (exif := Image.Exif())[0x0112] = 6  # as a camera notes that it was held on its side
    upright.save(tmp_path / "2.JPG", exif=exif)
    assert error_m([plan, tmp_path / "2.JPG"]) < 0.03


def test_a_front_view_gives_the_section(tmp_path):
    ring_m = TRUE.body.hull.ring_at_m(50)[:, 1:]
    path = png(tmp_path, SIDE, PLAN + BELOW, np.r_[ring_m, ring_m[:1]] + np.array([14, 0]))
    box = {"width_m": 2.92, "height_m": 3.67, "corner_radius_m": 0.1, "clearance_m": 0.22}
    result = a.trace_sketch(path, BLANK.changed({"body": box}))
    assert result.train.body.frontal_area_m2 == pytest.approx(TRUE.body.frontal_area_m2, rel=0.005)
    assert "outline_m" in result.warnings[0]
    assert a.trace_sketch(path, BLANK).train.spec.body == BLANK.spec.body
    assert len(result.plot().axes) == 4


def test_a_tail_leaves_the_nose_alone(tmp_path):
    body = a.trace_sketch(png(tmp_path, SIDE, PLAN + BELOW), BLANK, end="tail").train.body
    assert (body.nose_end_m, 200 - body.tail_start_m) == pytest.approx((0.29, 6.5), abs=0.3)


def with_other_end(line_m):
    return np.r_[line_m, (line_m * [-0.7, 1] + [17, 0])[::-1]]


@pytest.mark.parametrize(
    ("lines_m", "said", "cure"),
    [
        ((SIDE, PLAN + BELOW, SIDE * [0.8, 1] + 3.2 * BELOW), "views", {"views": "side,plan,skip"}),
        ((with_other_end(SIDE), with_other_end(PLAN) + BELOW), "facing", {"facing": "left"}),
        ((SIDE, 0.8 * nose_lines_m(TRUE, 8)[1] + BELOW), "scale", {"scale": "each"}),
        ((SIDE, PLAN * [1, 0.85] + BELOW), "scale", {"scale": "side"}),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(tmp_path, lines_m, said, cure):
    path = png(tmp_path, *lines_m)
    with pytest.raises(InputError, match=said):
        a.trace_sketch(path, BLANK)
    assert error_m(path, **cure) < 0.03


@pytest.mark.parametrize(
    ("lines_m", "per_m", "said"),
    [
        ((SIDE,), 60, "a side view and a plan are needed"),
        ((SIDE[SIDE[:, 0] < 5.4], PLAN + BELOW), 60, "level"),
        ((SIDE, PLAN + BELOW), 17, "pixels across"),
        ((np.array([[0, 0], [5, 0], [5, 3], [0, 3], [0, 0]]),), 60, "no outline"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, lines_m, per_m, said):
    with pytest.raises(InputError, match=said):
        a.trace_sketch(png(tmp_path, *lines_m, per_m=per_m), BLANK)


def test_nothing_is_overwritten(tmp_path, cli):
    path, train = png(tmp_path, SIDE, PLAN + BELOW), BLANK.save(tmp_path / "t.toml").path
    before = path.read_bytes(), train.read_bytes()
    for words in (("--plot", path), ("--out", train), ("--out", path, "--overwrite")):
        assert cli("trace", path, "--train", train, *words).code == 2
    with pytest.raises(InputError, match="input"):
        a.trace_sketch(path, BLANK).plot(path)
    assert (path.read_bytes(), train.read_bytes()) == before


def test_an_svgs_links_and_entities_are_not_followed(tmp_path):
    Image.new("RGB", (9, 9), "red").save(red := tmp_path / "red.png")
    link = f'<image href="{red}" xlink:href="{red}" x="0" y="-4" width="9" height="4"/>'
    plain = '<!DOCTYPE svg [<!ENTITY ns "plain text">]>'
    pixels = file.read_sketch(svg(tmp_path, SIDE, head=plain, more=link))
    assert pixels.min() == 0
    assert (pixels[..., 0] == pixels[..., 1]).all()
    for entity in (f'SYSTEM "{red.as_uri()}"', '"&b;&b;"'):
        with pytest.raises(InputError, match="entity"):
            file.read_sketch(svg(tmp_path, SIDE, head=f"<!DOCTYPE svg [<!ENTITY a {entity}>]>"))


def test_sizes_and_time_have_limits(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="100 levels"):
        file.read_sketch(svg(tmp_path, SIDE, more="<g>" * 500 + "</g>" * 500))
    Image.new("1", (10_000, 10_000)).save(tmp_path / "a.png")
    with pytest.raises(InputError, match="100 million pixels"):
        file.read_sketch(tmp_path / "a.png")
    monkeypatch.setattr(file, "MOST_SECONDS", 0.001)
    with pytest.raises(InputError, match="s to draw"):
        file.read_sketch(svg(tmp_path, SIDE))


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_a_damaged_picture_is_read_or_refused(tmp_path, kind):
    picture(SIDE, per_m=10).save(whole := io.BytesIO(), kind)
    rng, refused = np.random.default_rng(1), 0
    for _ in range(60):
        data = np.frombuffer(whole.getvalue(), np.uint8).copy()
        data[rng.integers(0, 400, 3)] = rng.integers(0, 256, 3)
        (tmp_path / "a.png").write_bytes(data[: rng.choice([len(data), 300])])
        try:
            assert file.read_sketch(tmp_path / "a.png").shape[2] == 3
        except InputError:
            refused += 1
    assert refused > 20


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_an_svg_reads_alike_in_any_encoding(tmp_path, encoding):
    path = svg(tmp_path, SIDE)
    clean, text = file.read_sketch(path), path.read_text().replace("<g ", '<g id="Нос" ')
    path.write_text(f'<?xml version="1.0" encoding="{encoding}"?>\r\n{text}', encoding)
    assert np.array_equal(file.read_sketch(path), clean)
