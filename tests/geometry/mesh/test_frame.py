import numpy as np
import pytest

from aerotrain.errors import InputError, collect_warnings
from aerotrain.geometry.mesh.frame import into_frame
from aerotrain.geometry.mesh.hints import Hints
from aerotrain.geometry.mesh.reading import readings_of
from aerotrain.geometry.mesh.repair import repair
from tests.mesh_shapes import box, car, spheroid, surface

HEAD = car(tail=0, around=16, along=6, middle=2)


def framed(triangles, **hints):
    with collect_warnings() as said:
        hints = Hints("a.stl", **hints)
        parts, frame = into_frame(readings_of(repair(surface(triangles)), hints)[0], hints)
    return np.ptp(parts.patched.vertices_m, axis=0), frame, " ".join(said)


@pytest.mark.parametrize(
    ("order", "signs", "forward", "up"),
    [
        ([0, 2, 1], [1, 1, 1], "-x", "+y"),
        ([1, 2, 0], [1, 1, 1], "-z", "+y"),
        ([1, 2, 0], [1, 1, -1], "+z", "+y"),
        ([1, 0, 2], [1, 1, 1], "-y", "+z"),
        ([1, 0, 2], [1, -1, 1], "+y", "+z"),
    ],
)
def test_other_axes_are_inferred_and_said(order, signs, forward, up):
    sizes, frame, said = framed(HEAD[..., order] * signs, units="m")
    assert (frame.forward, frame.up) == (forward, up)
    assert sizes == pytest.approx([30, 3, 3.4])
    assert f"nose to {forward} and {up} up" in said


@pytest.mark.parametrize("shape", [HEAD, spheroid(1, 1, 2), box([0, 0, 0], [9, 1.5, 3])])
def test_the_packages_own_frame_passes_in_silence(shape):
    _, frame, said = framed(shape, units="m")
    assert (frame.forward, frame.up, frame.mirrored, said) == ("-x", "+z", False, "")


def test_ends_that_look_reversed_are_kept_with_a_warning():
    _, frame, said = framed(HEAD * [-1, 1, 1], units="m")
    assert frame.forward == "-x"
    assert "--forward=+x" in said


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1]])
@pytest.mark.parametrize("capped", [False, True])
def test_a_half_model_is_mirrored(order, capped):
    half = HEAD[HEAD[..., 1].mean(axis=1) > 0]
    half = repair(surface(half)).triangles_m if capped else half
    sizes, _, said = framed(half[..., order], units="m")
    assert sizes == pytest.approx([30, 3, 3.4])
    assert "half a model" in said


@pytest.mark.parametrize(
    ("scale", "units"),
    [(1, "m"), (0.04, "m"), (1000, "mm"), (100, None), (1 / 0.0254, None), (10, "mm")],
)
def test_units_are_inferred_and_said_or_refused(scale, units):
    if units is None:
        with pytest.raises(InputError, match=r"could be .* Pass `units`"):
            framed(HEAD * scale)
    else:
        assert f"was read in {units}," in framed(HEAD * scale)[2]


@pytest.mark.parametrize(("height", "units"), [(1, "m"), (1.3, "mm")])
def test_a_train_in_feet_opens_with_a_warning_that_names_them(height, units):
    _, frame, said = framed(HEAD * [1, 1, height] / 0.3048)
    assert frame.units == units
    assert "30 m long" in said
    assert "--units ft" in said


def test_a_train_30_km_long_is_refused():
    with pytest.raises(InputError, match="30,000 m long"):
        framed(HEAD * 1000, units="m")


def test_a_files_own_unit_holds_unless_it_is_absurd():
    assert framed(HEAD, file_units="m")[2] == ""
    assert framed(HEAD * 1000, file_units="m")[1].units == "mm"


def test_a_length_scales_the_mesh():
    assert framed(HEAD * 77, length_m=15)[0] == pytest.approx([15, 1.5, 1.7])


def test_forward_and_up_must_differ():
    with pytest.raises(InputError, match="both along z"):
        framed(HEAD, forward="z", up="-z")
