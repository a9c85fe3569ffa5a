"""Comfort and boom as figures, and EU limits only where they hold."""

import pytest

import aerotrain
from aerotrain.errors import InputError
from aerotrain.study.plan import read_plan

TUNNEL = {"length_m": 500, "area_m2": 55, "track": "slab"}
STUDY = """
train = "tgv-pse"
foam_quality = "none"
best = 0
{more}
[vary]
nose.length_m = [9]
"""


def test_compare_gives_what_the_tunnel_command_gives():
    short = aerotrain.load_train("tgv-pse")
    long = short.changed({"name": "Long", "nose.length_m": 12})
    options = {"tunnel": TUNNEL, "sealing_s": 2, "boom_distance_m": 30}
    first, second = aerotrain.compare_trains([short, long], **options).to_dict()["trains"]
    passage = aerotrain.tunnel_passage(short, **options)
    assert first["change_4s_Pa"] == pytest.approx(passage.comfort.change_4s_Pa)
    assert first["greatest_change_Pa"] == pytest.approx(passage.greatest_change_Pa)
    assert first["least_sealing_s"] == pytest.approx(passage.comfort.verdicts[0].least_sealing_s)
    assert first["boom_Pa"] == pytest.approx(passage.boom.peak_Pa)
    assert second["boom_Pa"] < 0.85 * first["boom_Pa"]
    with pytest.raises(InputError, match="not both"):
        aerotrain.compare_trains([short, long], tunnel=TUNNEL, tunnel_area_m2=50)


def test_a_study_finds_the_boom_only_if_it_names_it(tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY.format(more=""))
    assert "boom" not in read_plan(path).criteria(["drag_area_m2"])
    (tmp_path / "bore.toml").write_text('length_m = 500\narea_m2 = 55\ntrack = "slab"')
    path.write_text(STUDY.format(more='minimise = "Boom"\ntunnel = "bore.toml"'))
    study = aerotrain.run_study(path, tmp_path / "out", workers=1)
    assert study.best.number == 1 and "change_4s_Pa" not in study.best.figures
    (tmp_path / "bore.toml").write_text("length_m = 500\narea_m2 = 55")
    with pytest.raises(InputError, match="no longer apply"):
        aerotrain.run_study(path, tmp_path / "out", workers=1)


def test_slow_trains_are_not_set_against_the_pulse_limit():
    metro = aerotrain.load_train("metro")
    found = aerotrain.compare_trains([metro, metro.changed({"name": "Copy"})], tunnel=TUNNEL)
    assert "Head pulse (Pa)" in repr(found) and "against its limit" not in repr(found)
    assert {limit.criterion for limit in found.limits} == {"comfort", "boom"}
