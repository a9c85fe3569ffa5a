"""The Davis equation, R = A + Bv + Cv², and its units."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass
from itertools import combinations
from typing import overload

import numpy as np

from aerotrain.arguments import checked
from aerotrain.arrays import Floats
from aerotrain.errors import InputError, suggest
from aerotrain.units import DAN, GRAVITY_MPS2, KMH, KN, LBF, MPH, PERMILLE, TONNE

SPEED_UNITS_MPS = {"m/s": 1.0, "km/h": KMH, "mph": MPH}
_FORCE_UNITS_N = {"N": 1.0, "daN": DAN, "kN": KN, "lbf": LBF}
_SPECIFIC_UNITS_N_PER_KG = {"N/kN": PERMILLE * GRAVITY_MPS2, "N/t": 1 / TONNE}
FORCE_UNITS = (*_FORCE_UNITS_N, *_SPECIFIC_UNITS_N_PER_KG)
_OTHER_SPELLINGS = {"kmh": "km/h", "kph": "km/h", "mps": "m/s", "permille": "N/kN", "lb": "lbf"}


@dataclass(frozen=True)
class Davis:
    """Running resistance on level, straight track in still open air.

    >>> Davis(2500, 117.2, 7.41).resistance_N(50.0)
    26885.0
    """

    A_N: float
    B_Ns_per_m: float
    C_Ns2_per_m2: float

    @overload
    def resistance_N(self, speed_mps: float) -> float: ...

    @overload
    def resistance_N(self, speed_mps: Floats | Sequence[float]) -> Floats: ...

    def resistance_N(self, speed_mps: float | Floats | Sequence[float]) -> float | Floats:
        """At one speed, or at each of several."""
        v = np.asarray(speed_mps, dtype=float) if isinstance(speed_mps, Sequence) else speed_mps
        return self.A_N + self.B_Ns_per_m * v + self.C_Ns2_per_m2 * v * v

    def __add__(self, other: "Davis") -> "Davis":
        return Davis(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    def to_dict(self) -> dict[str, float]:
        return asdict(self)

    @classmethod
    @checked
    def from_units(
        cls, a: float, b: float, c: float, force: str, speed: str, mass_kg: float | None = None
    ) -> "Davis":
        """A set given in other units. N/kN and N/t need the mass.

        >>> round(Davis.from_units(250, 3.256, 1, "daN", "km/h").C_Ns2_per_m2, 6)
        129.6
        """
        sizes = _term_sizes(force, speed, mass_kg)
        return cls(a * sizes[0], b * sizes[1], c * sizes[2])

    @checked
    def in_units(
        self, force: str, speed: str, mass_kg: float | None = None
    ) -> tuple[float, float, float]:
        """A, B and C for a force in N, daN, kN, lbf, N/kN or N/t and a speed in m/s, km/h or mph.

        >>> [round(term, 6) for term in Davis(2500, 36, 12.96).in_units("kN", "km/h")]
        [2.5, 0.01, 0.001]
        """
        sizes = _term_sizes(force, speed, mass_kg)
        return self.A_N / sizes[0], self.B_Ns_per_m / sizes[1], self.C_Ns2_per_m2 / sizes[2]


def unit_name(given: str, known: tuple[str, ...]) -> str:
    """The usual spelling of a unit.

    >>> unit_name("DAN", FORCE_UNITS), unit_name("kmh", tuple(SPEED_UNITS_MPS))
    ('daN', 'km/h')
    """
    word = given.strip().lower()
    name = {unit.lower(): unit for unit in known}.get(word, _OTHER_SPELLINGS.get(word))
    if name is None or name not in known:
        raise InputError(f'"{given}" is not a known unit here. {suggest(given, known)}')
    return name


def _term_sizes(force: str, speed: str, mass_kg: float | None) -> tuple[float, float, float]:
    force = unit_name(force, FORCE_UNITS)
    speed_mps = SPEED_UNITS_MPS[unit_name(speed, tuple(SPEED_UNITS_MPS))]
    if force in _FORCE_UNITS_N:
        force_N = _FORCE_UNITS_N[force]
    elif mass_kg is None:
        raise InputError(f"{force} is a force for each unit of mass. Give the train's mass.")
    else:
        force_N = _SPECIFIC_UNITS_N_PER_KG[force] * mass_kg
    return force_N, force_N / speed_mps, force_N / speed_mps**2


def non_negative_fit(design: Floats, targets: Floats) -> Floats:
    """Least squares for a few terms, none below zero: the best of every choice of free terms."""
    count = design.shape[1]
    scales = np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    basis, triangle = np.linalg.qr(design / scales)
    projected = basis.T @ targets
    candidates = [np.zeros(count)]
    for size in range(1, count + 1):
        for free in map(list, combinations(range(count), size)):
            terms = np.zeros(count)
            terms[free] = np.linalg.lstsq(triangle[:, free], projected)[0]
            candidates += [terms] if (terms >= 0).all() else []
    best = min(candidates, key=lambda terms: float(np.linalg.norm(triangle @ terms - projected)))
    return np.asarray(best / scales)


def fit_davis(speeds_mps: Floats, forces_N: Floats) -> tuple[Davis, float]:
    """The non-negative set nearest to a curve in relative terms, and its worst relative error."""
    design = np.vander(speeds_mps, 3, increasing=True) / forces_N[:, None]
    terms = non_negative_fit(design, np.ones(len(design)))
    return Davis(*terms.tolist()), float(np.abs(design @ terms - 1).max())
