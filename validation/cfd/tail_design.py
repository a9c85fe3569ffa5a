"""The design of the library's tails, each a tail-only case on one car, in an inflow of its own.

    python -m validation.cfd.tail_design

prints the cases as they were drawn. tails.jsonl is the fixed list, since a sampler may change.
Each family follows a Sobol sequence, and the families take turns, so any first part fills the space.
The ranges are model-estimated from real stock.
"""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from itertools import chain
from typing import Any

import numpy as np
from scipy.stats import qmc

from validation.cfd.design import spread
from validation.cfd.library import Case, Role

_SETS: dict[Role, tuple[int, int]] = {"tail-test": (80, 2029), "tail": (1200, 2028)}  # size, seed
_WHOLE_SEED = 2030
_FAMILIES = {
    **{"drawn": 0.58, "elliptic": 0.07, "wedge": 0.06, "duckbill": 0.05, "flat": 0.05},
    **{"slant": 0.07, "planed": 0.06, "boat": 0.06},
}
_TYPICAL = {"elliptic": (2.6, 0.4, 2.2), "wedge": (4.0, 0.25, 2.6), "duckbill": (6.5, 0.18, 3.5)}
_KEYS = 48  # more than any family draws
_ALONG = np.array([0, 0.02, 0.08, 0.18, 0.32, 0.5, 0.68, 0.85, 1])  # a drawn curve's points
_BARE = 0.28
Shares = Iterator[float]
Keys = dict[str, Any]


def tail_cases(role: Role) -> Iterator[Case]:
    count, seed = _SETS[role]
    random = np.random.default_rng(seed)
    rows = {family: iter(qmc.Sobol(_KEYS, rng=random).random(1024)) for family in _FAMILIES}
    drawn: Counter[str] = Counter()
    for number in range(1, count + 1):
        family = max(_FAMILIES, key=lambda each: _FAMILIES[each] * number - drawn[each])
        drawn[family] += 1
        yield _case(f"{role}-{number:04}", role, family, iter(next(rows[family]).tolist()))


def whole_test_cases() -> Iterator[Case]:
    """Twelve short trains with like ends, of which eight are under 4.5 m. Every other one is bare."""
    rows = qmc.Sobol(_KEYS, rng=_WHOLE_SEED).random(16)
    families = ["drawn"] * 6 + ["elliptic", "wedge", "drawn", "drawn", "wedge", "duckbill"]
    for number, (family, row) in enumerate(zip(families, rows.tolist(), strict=False), start=1):
        shares = iter(row)
        length_m = _between(next(shares), *((1.3, 4.4) if number <= 8 else (4.6, 9.0)))
        sizes_m, cars = _sizes_m(shares, low=False), 1 + int(3 * next(shares))
        train = {
            "length_m": max(cars * _between(next(shares), 17, 24), 4 * length_m),
            "max_speed_kmh": 200,
            "nose": _end(family, 0.5, shares, sizes_m) | {"length_m": length_m},
            "body": {**_section(shares, sizes_m, family), "finish": "smooth"},
        }
        if equipped := number % 2 == 0:
            gear = {"underbody": ("enclosed", "skirted", "open")[int(3 * next(shares))]}
            gear |= {"bogies": 2 * cars, "roof_gear_area_m2": cars * max(next(shares) - 0.3, 0)}
            train |= {"cars": cars, "equipment": gear}
        export = {"equipment": True} if equipped else {}
        yield Case(f"whole-test-{number:02}", "whole-test", _rounded(train), export=export)


def _case(name: str, role: Role, family: str, shares: Shares) -> Case:
    """The keys that matter most take the sequence's first dimensions, which are its evenest."""
    length, gear, run = next(shares), next(shares), next(shares)
    sculpted, bare = (
        family in ("slant", "planed", "boat"),
        gear < _BARE + 0.25 * (family == "slant"),
    )
    width_m, floor_m, roof_m = sizes_m = _sizes_m(shares, low=family == "slant")
    if sculpted:
        tail, sculpt = (
            {"shape": "flat", "edge_radius_m": 0.0},
            _taper(family, length, shares, sizes_m),
        )
    else:
        tail, sculpt = _end(family, length, shares, sizes_m), {}
    body = _section(shares, sizes_m, family)
    tail_m = tail.get("length_m") or sculpt.get("taper_m") or tail.get("roof_m", [[1]])[-1][0]
    train = {
        "length_m": max(_between(next(shares), 15, 27), 2.5 * tail_m, tail_m + 15),
        "max_speed_kmh": 200,
        "body": {**body, "finish": "smooth" if sculpted or next(shares) < 0.4 else "painted"},
        "nose": {"shape": "elliptic", "length_m": 2.0},
        "tail": tail,
        **({} if bare else {"cars": 1, "equipment": _gear(shares)}),
    }
    inflow = _inflow(run, shares, floor_m, 2 * (width_m + roof_m - floor_m), bare=bare)
    return Case(name, role, _rounded(train), _rounded(sculpt), inflow=_rounded(inflow))


def _sizes_m(shares: Shares, *, low: bool) -> tuple[float, float, float]:
    """The width, and the heights of the floor and the roof. Slants reach down to a road car's."""
    width_m, floor_m = _between(next(shares), 2.4, 3.4), spread(next(shares), 0.12, 0.3, 1.15)
    height_m = width_m * spread(next(shares), *((0.5, 0.9, 1.4) if low else (0.8, 1.25, 1.65)))
    return round(width_m, 2), round(floor_m, 2), round(min(floor_m + height_m, 5.0), 2)


def _section(shares: Shares, sizes_m: tuple[float, float, float], family: str) -> Keys:
    width_m, floor_m, roof_m = sizes_m
    height_m, side_m, kind = roof_m - floor_m, width_m / 2, next(shares)
    if family in ("slant", "planed", "boat", "flat") or kind < 0.4:
        least = {"slant": (0.005, 0.03, 0.3), "planed": (0.12, 0.35, 0.8)}
        roundness = spread(next(shares), *least.get(family, (0.02, 0.35, 0.95)))
        radius_m = roundness * min(side_m, height_m / 2)
        return {"width_m": width_m, "height_m": height_m, "clearance_m": floor_m} | {
            "corner_radius_m": radius_m
        }
    tuck, tumblehome = _between(next(shares), 0.04, 0.25), _between(next(shares) ** 1.5, 0.01, 0.2)
    camber, shoulder = _between(next(shares), 0.06, 0.32), _between(next(shares), 0.55, 0.93)
    arc = np.radians([0, 30, 60])  # a superellipse, the squarer the higher the shoulder
    power = math.log(shoulder * 0.35 + 0.58) / math.log(math.sqrt(0.5))
    y = np.r_[1, 1, np.cos(arc) ** power]
    z = np.r_[0.3, 0.65 - camber / 2, 1 - camber * (1 - np.sin(arc) ** power)]
    y *= 1 - tumblehome * ((z - 0.3) / 0.55) ** 1.6
    outline = [(0, 0), (1 - tuck, 0), (1 - tuck / 5, 0.12), *zip(y, z, strict=True), (0, 1)]
    return {"outline_m": [[y * side_m, floor_m + z * height_m] for y, z in outline]}


def _end(family: str, length: float, shares: Shares, sizes_m: tuple[float, float, float]) -> Keys:
    width_m, floor_m, roof_m = sizes_m
    if family == "flat":
        roundest_m = min(width_m, roof_m - floor_m) / 2
        return {"shape": family, "edge_radius_m": roundest_m * spread(length, 0.02, 0.25, 0.95)}
    if family == "drawn":
        length_m = (
            spread(length / 0.88, 1, 3, 6) if length < 0.88 else 6 * 2.2 ** (length * 8.3 - 7.3)
        )
        return {"shape": family, **_curves(shares, length_m, sizes_m)}
    typical_m, tip, plan = _TYPICAL[family]
    return {
        "shape": family,
        "length_m": spread(length, 1.0, typical_m, 15),
        "tip_height_ratio": spread(next(shares), 0.25, tip + 0.2, 1.1) - 0.2,
        "side_fullness": spread(next(shares), 1.2, 2.0, 6.0),
        "plan_fullness": spread(next(shares), 1.2, plan, 6.0),
    }


def _curves(shares: Shares, length_m: float, sizes_m: tuple[float, float, float]) -> Keys:
    """A raked or domed roof that may have a bonnet, over a tip that is a point, an edge or a face."""
    width_m, floor_m, roof_m = sizes_m
    height_m = roof_m - floor_m
    roof = _arch(spread(next(shares), 1.15, 1.7, 3.5), spread(next(shares), 1.0, 1.5, 3.0))
    plan = _arch(spread(next(shares), 1.4, 2.2, 4.0), spread(next(shares), 1.2, 2.0, 3.5))
    plan_m = length_m * min(spread(next(shares), 0.15, 0.8, 1.3), 1)
    chin_m = floor_m + height_m * spread(next(shares), 0.01, 0.17, 0.42)
    face, bonnet = max(next(shares) - 0.45, 0), max(next(shares) - 0.65, 0)
    brow_m = chin_m + face * (roof_m - chin_m) * (1.0 if length_m < 3 else 0.6)
    wide = next(shares)
    front = _between(wide, 0.25, 0.9) * (wide > 0.1 if face else wide > 0.8)
    dip = 0.6 * bonnet * np.sin(np.pi * _ALONG**0.9) ** 2 * (1 - _ALONG / 2)
    roof = np.maximum.accumulate(roof - dip * roof**0.5 + 0.02 * _ALONG) / 1.02
    skirt_m = min(length_m * spread(next(shares), 0.1, 0.35, 0.95), 3.5)
    skirt = _arch(spread(next(shares), 1.3, 2.0, 3.0), spread(next(shares), 1.0, 1.8, 2.5))
    few = [0, 2, 4, 6, 8]
    return {
        "roof_m": np.c_[length_m * _ALONG, brow_m + (roof_m - brow_m) * roof].tolist(),
        "floor_m": np.c_[skirt_m * _ALONG, chin_m + (floor_m - chin_m) * skirt][few].tolist(),
        "half_width_m": np.c_[plan_m * _ALONG, width_m / 2 * (front + (1 - front) * plan)].tolist(),
    }


def _arch(shoulder: float, tip: float) -> np.ndarray:
    """A superellipse from 0 to 1. With both powers 1 it is straight, and with 2 an ellipse."""
    return (1 - (1 - _ALONG) ** shoulder) ** (1 / tip)


def _taper(family: str, length: float, shares: Shares, sizes_m: tuple[float, float, float]) -> Keys:
    width_m, floor_m, roof_m = sizes_m
    height_m, boat = roof_m - floor_m, family == "boat"
    roof_deg = _between(length, 3, 32) if boat else spread(length, 8, 33, 70)
    sides, floor, blend = next(shares), next(shares), next(shares)
    side_deg = 3 + 27 * sides if boat else 70 * max(sides - 0.6, 0) * (family == "planed")
    floor_deg = 30 * max(floor - (0.4 if boat else 0.75), 0)
    roof, side, rise = np.tan(np.radians([roof_deg, side_deg, floor_deg]))
    longest_m = min(0.85 * height_m / (roof + rise), 0.4 * width_m / max(side, 1e-9), 6.0)
    taper_m = longest_m * _between(next(shares), 0.2, 0.95)
    keys = {"taper_m": taper_m, "roof_deg": roof_deg, "side_deg": side_deg, "floor_deg": floor_deg}
    if family == "planed":
        return keys | {"planed": True}
    return keys | {"blend_m": taper_m * max(blend - (0.3 if boat else 0.7), 0)}


def _gear(shares: Shares) -> Keys:
    fairings = ("none", "none", "none", "partial", "full")[int(5 * next(shares))]
    gear = "single_axles" if next(shares) < 0.08 else "bogies"
    return {gear: 2, "bogie_fairings": fairings, "underbody": "enclosed"}


def _inflow(run: float, shares: Shares, floor_m: float, perimeter_m: float, *, bare: bool) -> Keys:
    """Like that behind 10 to 400 m of train, but scattered, so that no rule of the estimate's ties
    one figure to another."""
    run_m = spread(run, 8, 40 if bare else 80, 420)
    flat_m = 0.0143 * run_m * (run_m / 50) ** -0.15 * spread(next(shares), 0.7, 1.1, 1.9)
    layer_m = 2 * flat_m / (1 + math.sqrt(1 + 4 * math.pi * flat_m / perimeter_m))
    if bare:
        return {
            "layer_m": layer_m,
            "roof_wake_m2": 0.0,
            "gear_wake_m2": 0.0,
            "underfloor_speed": 1.0,
        }
    speed = float(np.clip(0.8 - 0.55 * floor_m + _between(next(shares), -0.33, 0.22), 0.1, 0.92))
    spilt_m2 = (1 - speed) * (0.4 + 1.3 * floor_m) * (run_m / 50) ** 0.15
    return {
        "layer_m": layer_m,
        "roof_wake_m2": 1.8 * max(next(shares) - 0.3, 0) * math.sqrt(run_m / 70),
        "gear_wake_m2": spilt_m2 * spread(next(shares), 0.4, 1.0, 2.2),
        "underfloor_speed": speed,
    }


def _between(share: float, low: float, high: float) -> float:
    return low + share * (high - low)


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_rounded(inner) for inner in value]
    return round(float(value), 3) if isinstance(value, float) else value


if __name__ == "__main__":
    for case in chain(*map(tail_cases, _SETS), whole_test_cases()):
        keys = {key: value for key, value in asdict(case).items() if value and key != "quality"}
        print(json.dumps({key: keys[key] for key in keys if key != "fairing"}))
