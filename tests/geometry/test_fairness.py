import numpy as np
import pytest

import aerotrain
from aerotrain.geometry.fairness import FAIR_DEG, curvatures, dents, unfairness_deg
from aerotrain.geometry.loft import DrawnEnd
from aerotrain.train.drawn_ends import drawn_ends_of


def nose_of(name, keys=None):
    return drawn_ends_of(aerotrain.load_train(name).changed(keys or {}))["nose"]


def test_an_ellipsoid_has_the_curvature_of_its_ellipses():
    angles = np.linspace(0, np.pi / 2, 40)
    x_m, size_m = 4 * (1 - np.cos(angles)), 1.5 * np.sin(angles)
    curves = (tuple(zip(x_m, each, strict=True)) for each in (2 + size_m, 2 - size_m, size_m))
    end = DrawnEnd(*curves)
    for at_m, _, per_m in curvatures(end).values():
        cosine = 1 - at_m / 4
        exact = 4 * 1.5 / (16 * (1 - cosine**2) + 1.5**2 * cosine**2) ** 1.5
        assert per_m == pytest.approx(exact, rel=0.02)
    assert dents(end) == []


@pytest.mark.parametrize("name", ["high-speed-unit", "regional-unit"])
def test_the_examples_are_fair(name):
    assert unfairness_deg(nose_of(name)) < FAIR_DEG


@pytest.mark.parametrize(
    ("key", "value", "x_m"),
    [("half_width_m.3.y", 0.65, 1), ("floor_m.2.z", 0.9, 0.25), ("roof_m.4.z", 1.95, 2.2)],
)
def test_a_dent_is_found_where_it_was_made(key, value, x_m):
    end = nose_of("high-speed-unit", {f"nose.{key}": value})
    worst = dents(end)[0]
    assert worst.curve == key.split(".")[0]
    assert worst.start_m < x_m < worst.end_m
    assert unfairness_deg(end) > FAIR_DEG


def test_a_roof_may_have_one_hollow_under_its_screen_and_not_two():
    one = [[0, 0.95], [0.3, 1.45], [1.7, 2.1], [3.4, 3.0], [5.3, 3.7], [7.5, 3.9]]
    two = [[0, 0.95], [0.3, 1.45], [1.5, 1.9], [2.5, 2.5], [3.7, 2.8], [5, 3.5], [7.5, 3.9]]
    assert unfairness_deg(nose_of("high-speed-unit", {"nose.roof_m": one})) < FAIR_DEG
    assert unfairness_deg(nose_of("high-speed-unit", {"nose.roof_m": two})) > FAIR_DEG


def test_a_tail_takes_the_curves_of_its_nose_at_its_own_length():
    train = aerotrain.load_train("high-speed-unit").changed({"tail.length_m": 10})
    ends = drawn_ends_of(train)
    assert [end.extent_m for end in ends.values()] == pytest.approx([7.5, 10])
