"""The operations of `vector_lanes` on one plain number, which needs none of numba's internals."""

import math
from typing import Any

import numpy as np

from aerotrain.flow.workers import inlined

WIDTH = 1
single, double, sqrt = np.float32, np.float64, math.sqrt


@inlined
def load(array: Any, row: tuple[int, ...]) -> Any:
    return array[row][0]


@inlined
def store(array: Any, row: tuple[int, ...], value: float) -> None:
    array[row][0] = value


@inlined
def by_sign(test: float, if_negative: float, otherwise: float) -> float:
    return if_negative if test < 0 else otherwise


@inlined
def total(value: float) -> float:
    return value


@inlined
def match_exponent(value: float, model: float) -> tuple[float, float]:
    exponent = np.rint(np.log2(model / value))
    return value * 2.0**exponent, exponent
