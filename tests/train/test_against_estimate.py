"""A user's own drag beside the estimate's, and the references that carry a measured one."""

import pytest

from aerotrain import InputError, estimate_drag, load_train

CAR = """
mass_t = 160
cars = 4
length_m = 100
axles = 16
max_speed_kmh = 160
body = { width_m = 2.8, height_m = 3.4 }
nose = { shape = "elliptic", length_m = 2.5 }
equipment = { underbody = "open" }
"""


@pytest.fixture(scope="module")
def unit(tmp_path_factory):
    path = tmp_path_factory.mktemp("unit") / "unit.toml"
    path.write_text(CAR)
    return load_train(path)


def named(train, keys):
    notices = estimate_drag(train.changed(keys)).notices
    return [notice for notice in notices if notice.code.startswith("implausible")]


@pytest.mark.parametrize(
    ("friction", "pressure", "key", "cause"),
    [
        (0.5, 0.5, "cfd.friction_m2", "half the train"),
        (0.11, 0.11, "cfd.friction_m2", "a coefficient"),
        (1, 100, "cfd.pressure_m2", "not in N"),
    ],
)
def test_a_cfd_section_is_set_against_the_estimate(unit, friction, pressure, key, cause):
    parts_m2 = estimate_drag(unit.changed({"equipment": None})).parts_m2

    def cfd(friction, pressure):
        areas = {"friction_m2": friction * parts_m2["friction"]}
        areas["pressure_m2"] = pressure * (parts_m2["nose"] + parts_m2["tail"])
        return {"cfd": {"speed_kmh": 160, **areas}}

    assert not named(unit, cfd(0.87, 1.8))
    (notice,) = named(unit, cfd(friction, pressure))
    assert notice.key == key
    assert cause in notice.text


@pytest.mark.parametrize(("times", "count"), [(0.7, 0), (1.6, 0), (0.27, 1), (1 / 12.96, 1)])
def test_so_is_a_stated_C_with_one_notice_at_most(unit, times, count):
    C = times * estimate_drag(unit).davis.C_Ns2_per_m2
    found = named(unit, {"davis.C_Ns2_per_m2": C})
    assert [notice.key for notice in found] == ["davis.C_Ns2_per_m2"] * count


def chain(folder, *names):
    """Each file names the next."""
    for name, reference in zip(names, [*names[1:], None], strict=True):
        if not (path := folder / f"{name}.toml").exists():
            link = f'reference.train = "{reference}.toml"' if reference else ""
            path.write_text(f"{CAR}davis.A_N = 2000\n{link}")
    return folder / f"{names[0]}.toml"


@pytest.mark.parametrize("names", ["aba", "abca", "abcb"])
def test_references_in_a_ring_are_refused(tmp_path, names):
    with pytest.raises(InputError, match=r"ring: a\.toml names b\.toml, which names") as error:
        estimate_drag(chain(tmp_path, *names))
    assert error.value.key == "reference.train"


def test_a_references_own_reference_may_be_anything_else(tmp_path):
    path = chain(tmp_path, *"abc")
    assert pytest.approx(2000) == estimate_drag(path).davis.A_N
    (tmp_path / "c.toml").unlink()
    assert pytest.approx(2000) == estimate_drag(path).davis.A_N
