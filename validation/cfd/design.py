"""The space-filling design of the library's smooth bodies.

    python -m validation.cfd.design

prints the cases as they were drawn. cases.jsonl is the fixed list, since a sampler may change.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from scipy.stats import qmc, triang

from validation.cfd.library import Case

SEED, SECOND_SEED = 2026, 2027
_ENDS = {"flat": 8, "elliptic": 10, "wedge": 12, "duckbill": 10}  # noses, and as many tails
_TYPICAL = {  # length over width, tip height ratio, plan fullness
    "elliptic": (1.0, 0.45, 2.0),
    "wedge": (1.6, 0.25, 2.4),
    "duckbill": (2.8, 0.18, 3.5),
}
_SCULPTS: list[dict[str, float]] = [
    {"taper_m": 3.0, "roof_deg": 12},
    {"taper_m": 2.5, "roof_deg": 22, "blend_m": 0.5, "rake_deg": 20},
    {"taper_m": 2.0, "roof_deg": 38, "tumblehome": 0.15},
    {"taper_m": 3.0, "roof_deg": 28, "side_deg": 6, "blend_m": 1.0, "rake_deg": 35},
    {"taper_m": 2.0, "roof_deg": 10, "side_deg": 10, "floor_deg": 5, "rake_deg": 12},
    {"taper_m": 3.5, "roof_deg": 17, "side_deg": 17, "floor_deg": 8, "blend_m": 1.5},
    {"taper_m": 1.5, "roof_deg": 27, "side_deg": 27, "blend_m": 0.6, "tumblehome": 0.1},
    {"taper_m": 4.0, "side_deg": 14, "roof_deg": 5, "blend_m": 1.0, "tumblehome": 0.2},
    {"tumblehome": 0.25},
    {"tumblehome": 0.12, "rake_deg": 28},
    {"tumblehome": 0.32},
    {"tumblehome": 0.18},
]


def smooth_cases(seed: int = SEED) -> Iterator[Case]:
    """Lofts with unlike ends, then sculpted bodies. Every fourth one is a test set."""
    random = np.random.default_rng(seed)
    tails, noses = _ends(random), _ends(random)
    noses = [noses[index] for index in random.permutation(len(noses))]
    for number, shares in enumerate(_cube(len(tails), 5, random)):
        yield _case("loft", number, _train(shares, noses[number], tails[number]), {})
    shaped = [end for end in _ends(random) if end[0] != "flat"]
    shaped = [shaped[index] for index in random.permutation(len(shaped))]
    for number, shares in enumerate(_cube(len(_SCULPTS), 5, random)):
        sculpt = _SCULPTS[number]
        nose = ("flat", [random.uniform(0.3, 0.8)]) if "rake_deg" in sculpt else shaped.pop()
        tail = ("flat", [0.5]) if "taper_m" in sculpt else shaped.pop()
        yield _case("sculpt", number, _train(shares, nose, tail), sculpt)


def second_test_set() -> Iterator[Case]:
    """Every third body of another draw. The first test set has since joined the fit."""
    for case in list(smooth_cases(SECOND_SEED))[::3]:
        yield replace(case, name=f"fresh-{case.name}", role="test")


def _case(family: str, number: int, train: dict[str, Any], sculpt: dict[str, float]) -> Case:
    return Case(f"{family}-{number + 1:02}", "test" if number % 4 == 3 else "fit", train, sculpt)


def _cube(count: int, keys: int, random: np.random.Generator) -> Any:
    return qmc.LatinHypercube(keys, optimization="random-cd", rng=random).random(count)


def _ends(random: np.random.Generator) -> list[tuple[str, Any]]:
    return [(shape, row) for shape, count in _ENDS.items() for row in _cube(count, 4, random)]


def spread(share: float, least: float, typical: float, most: float) -> float:
    """The whole range on a log scale, with more samples near the typical value."""
    span = math.log(most / least)
    peaked = triang.ppf(share, math.log(typical / least) / span)
    return least * math.exp(span * (2 * peaked + share) / 3)


def _train(shares: Any, nose: tuple[str, Any], tail: tuple[str, Any]) -> dict[str, Any]:
    width_m = 2.5 + 0.9 * shares[0]
    height_m = width_m * spread(shares[1], 0.85, 1.2, 1.55)
    roundest_m = min(width_m, height_m) / 2
    body = {
        "width_m": width_m,
        "height_m": height_m,
        "corner_radius_m": roundest_m * spread(shares[2], 0.05, 0.4, 0.95),
        "clearance_m": spread(shares[3], 0.1, 0.28, 0.9),
    }
    ends = {key: _end(*end, width_m, roundest_m) for key, end in (("nose", nose), ("tail", tail))}
    middle_m = spread(shares[4], 14, 20, 60)
    return {
        "length_m": round(middle_m + sum(end.get("length_m", 1) for end in ends.values())),
        "max_speed_kmh": 250,
        "body": {**{key: round(size, 2) for key, size in body.items()}, "finish": "smooth"},
        **ends,
    }


def _end(shape: str, shares: Any, width_m: float, roundest_m: float) -> dict[str, Any]:
    if shape == "flat":
        keys = {"edge_radius_m": roundest_m * spread(shares[0], 0.08, 0.5, 0.98)}
    else:
        length, tip, plan = _TYPICAL[shape]
        keys = {
            "length_m": width_m * spread(shares[0], 0.4, length, 5.2),
            "tip_height_ratio": spread(shares[1], 0.25, tip + 0.2, 1.15) - 0.2,
            "side_fullness": spread(shares[2], 1.2, 2.0, 6.0),
            "plan_fullness": spread(shares[3], 1.2, plan, 6.0),
        }
    return {"shape": shape, **{key: round(value, 2) for key, value in keys.items()}}


if __name__ == "__main__":
    for case in (*smooth_cases(), *second_test_set()):
        print(json.dumps({key: value for key, value in asdict(case).items() if value}))
