"""A train from a dict, with a ready shape, and saved."""

import shutil
import tomllib
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pytest

import aerotrain as a
from aerotrain import InputError
from aerotrain.formats.examples import examples
from validation.bodies import ahmed_body, ahmed_train


@pytest.mark.parametrize("name", examples("train"))
def test_a_train_is_the_same_from_a_dict_and_once_saved(name, tmp_path):
    train = a.load_train(name)
    assert a.load_train(tomllib.loads(train.path.read_text("utf-8"))).spec == train.spec
    assert train.save(tmp_path / "saved.toml").path == tmp_path / "saved.toml"
    assert a.load_train(tmp_path / "saved.toml").spec == train.spec


def test_a_dict_may_hold_what_a_notebook_has_at_hand():
    davis = MappingProxyType({"A_N": np.float32(900), "B_Ns_per_m": 30, "C_Ns2_per_m2": 2})
    table = {"cars": np.int64(3), "mass_t": None, "davis": davis}
    train = a.load_train(table)
    table["cars"] = 4
    assert (train.cars, train.mass_kg, repr(train)) == (3, None, "Train('train')")
    assert a.davis_of(table) == a.Davis(900, 30, 2)
    with pytest.raises(InputError, match=r'unknown key "lenght_m"\. Did you mean "length_m"'):
        a.load_train({"lenght_m": 100})


def test_a_saved_train_still_finds_its_mesh_and_locomotive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mesh = a.copy_example("head-car", "parts").path
    shutil.copy(examples("locomotive")["st44"], "parts/mine.toml")
    train = a.load_train({"body": {"mesh": mesh}, "drive": {"locomotive": "parts/mine.toml"}})
    train.save("deep/er/saved.toml")
    monkeypatch.chdir("deep")
    saved = a.load_train("er/saved.toml")
    assert saved.spec.body.mesh == "../../parts/head-car.stl"
    assert saved.spec.drive.locomotive == "../../parts/mine.toml"
    assert saved.length_m == pytest.approx(a.load_train("head-car").length_m)
    with pytest.raises(InputError, match="is an input"):
        saved.save("../parts/mine.toml", overwrite=True)


def test_a_trains_own_file_is_replaced_only_when_asked(tmp_path):
    path = a.copy_example("metro", tmp_path).path
    text, changed = path.read_text("utf-8"), a.load_train(path).changed({"max_speed_kmh": 70})
    with pytest.raises(InputError, match=r"own file.*overwrite=True"):
        changed.save(path)
    with pytest.raises(InputError, match=r"End it with \.toml"):
        changed.save(tmp_path / "metro.stl")
    assert path.read_text("utf-8") == text
    changed.save(path, overwrite=True)
    assert a.load_train(path).spec.max_speed_kmh == 70
    assert list(tmp_path.iterdir()) == [Path(path)]


def test_a_ready_shape_outlives_a_change_and_cannot_be_saved(tmp_path):
    body = ahmed_body(25)
    assert ahmed_train(0).with_body(body).changed({"name": "Slanted"}).body is body
    with pytest.raises(InputError, match="ready shape"):
        ahmed_train(0).save(tmp_path / "ahmed.toml")
