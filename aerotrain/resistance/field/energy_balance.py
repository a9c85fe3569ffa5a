"""Resistance as what is left of the energy drawn, once every other use is taken off."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

# The sign of each term in the energy that is left for running resistance.
TERM_SIGNS = {
    "drawn": 1,
    "regenerated": -1,
    "starting": -1,
    "gradient": -1,
    "curves": -1,
    "braking": -1,
    "motors": -1,
    "auxiliaries": -1,
    "kinetic": -1,
}
MAY_BE_NEGATIVE = ("gradient", "kinetic")


@dataclass(frozen=True)
class Term:
    name: str
    energy_J: float
    std_J: float


@dataclass(frozen=True)
class Balance:
    """Independent errors add in squares to `std_J`; if all lean one way, to `worst_case_J`.

    >>> balance = Balance([Term("drawn", 100, 3), Term("braking", 60, 4)])
    >>> balance.resistance_J, balance.std_J, balance.worst_case_J
    (40, 5.0, 7)
    """

    terms: Sequence[Term]

    @property
    def resistance_J(self) -> float:
        return sum(TERM_SIGNS[term.name] * term.energy_J for term in self.terms)

    @property
    def std_J(self) -> float:
        return math.hypot(*(term.std_J for term in self.terms))

    @property
    def worst_case_J(self) -> float:
        return sum(term.std_J for term in self.terms)
