"""The published formulas by name, each with its source, its range and its misprints.

Only alstom-metro-simple is printed with a top speed. The others' are model-estimated from the
trains that each was made for.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from aerotrain.resistance.davis import Davis, fit_davis
from aerotrain.resistance.formulas import mainline, metro
from aerotrain.resistance.formulas.inputs import FormulaInputs
from aerotrain.units import KMH

DESIGN_PAPER = '"Opory ruchu pociągu w procesie projektowania pojazdu"'
_METRO_PAPER = 'Biliński and others, "Opory ruchu pociągów metra"'
_FIT_POINTS = 81


@dataclass(frozen=True)
class Formula:
    """`needs` are attributes of a Consist, and `kinds` the trains that it was made for."""

    name: str
    law: Callable[[FormulaInputs], Davis | metro.ForceCurve]
    kinds: tuple[str, ...]
    top_speed_kmh: float
    needs: tuple[str, ...]
    source: str
    note: str = ""
    cars: int | None = None

    @property
    def equation(self) -> str:
        return " ".join((self.law.__doc__ or "").split())

    def missing(self, train: FormulaInputs) -> list[str]:
        return [key for key in ("mass_t", *self.needs) if math.isnan(getattr(train, key))]

    def misfits(self, train: FormulaInputs) -> list[str]:
        """Why the formula is not meant for this train, at any speed."""
        if not set(self.kinds) & set(train.kinds):
            return [f"made for: {', '.join(self.kinds)}"]
        return [f"made for {self.cars} cars"] if self.cars and self.cars != train.cars else []

    def apply(self, train: FormulaInputs) -> "Applied":
        """A formula that is not quadratic is fitted from rest to the train's top speed."""
        law = self.law(train)
        if isinstance(law, Davis):
            return Applied(self, law.resistance_N, law, 0.0)
        top_kmh = self.top_speed_kmh if math.isnan(train.max_speed_kmh) else train.max_speed_kmh
        speeds_mps = np.linspace(0, top_kmh * KMH, _FIT_POINTS)
        return Applied(self, law, *fit_davis(speeds_mps, law(speeds_mps)))


@dataclass(frozen=True)
class Applied:
    """A formula on one train. `fit_residual` is the Davis set's worst relative error."""

    formula: Formula
    resistance_N: metro.ForceCurve
    davis: Davis
    fit_residual: float


_UNIT, _HAULED, _METRO = ("multiple unit",), ("passenger", "freight"), ("metro",)
_RUBBER, _SECOND_HAND = ("rubber-tyred metro",), "constants taken second-hand"
_COUNTS, _AREA = ("axles", "cars"), "section_area_m2"
_COBIRTK = f"{DESIGN_PAPER}, table 2"
_PTR = f"Russian rules for traction calculations (PTR); {_SECOND_HAND}"

# fmt: off
_FORMULAS = (
    Formula("japanese-emu", mainline.japanese_emu, _UNIT, 300, ("length_m", _AREA),
            f"{DESIGN_PAPER}, eq. 7",
            "Printed without units: the first term is in daN and the second in N. The paper's "
            "own 624 + 11.6V + 0.0349V² for the TGV-001 is rounded oddly."),
    Formula("cobirtk-emu", mainline.cobirtk_emu, _UNIT, 160, _COUNTS, _COBIRTK,
            "Nearly doubles the measured resistance of a streamlined set."),
    Formula("cobirtk-locomotive", mainline.cobirtk_locomotive, ("locomotive",), 160, ("axles",),
            _COBIRTK, "In a hauled train it covers the locomotives only."),
    Formula("cobirtk-wagons", mainline.cobirtk_wagons, ("wagons",), 160, _COUNTS, _COBIRTK,
            "For roller bearings. In a hauled train it leaves the locomotives out."),
    Formula("cobirtk-train", mainline.cobirtk_train, _HAULED, 160, _COUNTS, _COBIRTK),
    Formula("british-hauled", mainline.british_hauled, ("passenger",), 200, ("cars",),
            f"{DESIGN_PAPER}, eq. 14", "Measured on a Class 85 with coaches; C also holds B."),
    Formula("armstrong-swift", mainline.armstrong_swift, (*_UNIT, "passenger"), 300,
            ("cars", "length_m", _AREA, "perimeter_m", "bogies"),
            f"Armstrong and Swift; {_SECOND_HAND}",
            "Cb is 0.6. Cx and an unstated gap are model-estimated from the nose and the kind "
            "of gap. A uniform set counts as having two power cars."),
    Formula("sauthoff", mainline.sauthoff, ("passenger",), 200, ("cars",),
            f"Sauthoff; {_SECOND_HAND}",
            "For four-axle coaches; a locomotive counts as one. Includes 15 km/h of headwind."),
    Formula("strahl", mainline.strahl, ("freight",), 100, (), f"Strahl; {_SECOND_HAND}",
            "Includes 15 km/h of headwind."),
    Formula("davis-1926", mainline.davis_1926, ("passenger", "locomotive"), 145, (*_COUNTS, _AREA),
            f"Davis, 1926; {_SECOND_HAND}", "For plain bearings and jointed track."),
    Formula("ptr", mainline.ptr, (*_HAULED, "locomotive"), 160, ("axles",), _PTR,
            "For jointed track. A uniform set counts as coaches."),
    Formula("ptr-coasting", mainline.ptr_coasting, (*_HAULED, "locomotive"), 160, ("axles",), _PTR),
    Formula("metro-powered", metro.powered, _METRO, 100, ("cars", _AREA), f"{_METRO_PAPER}, eq. 2",
            'Misprint: eqs. 2 and 3 are both labelled "braking". As printed, the air term '
            "falls as cars are added, and is far below that of other formulas."),
    Formula("metro-coasting", metro.coasting, _METRO, 100, ("cars", _AREA),
            f"{_METRO_PAPER}, eq. 3"),
    Formula("santiago-ns74", metro.santiago_ns74, _RUBBER, 80, (), f"{_METRO_PAPER}, eq. 4"),
    Formula("lyon", metro.lyon, _RUBBER, 90, (), f"{_METRO_PAPER}, eq. 5"),
    Formula("sao-paulo-monorail", metro.sao_paulo_monorail, ("monorail",), 80, (),
            f"{_METRO_PAPER}, eq. 6", "Misprint: the paper adds a term in kN to one in N."),
    Formula("metropolis", metro.metropolis, _METRO, 100, (*_COUNTS, _AREA),
            f"{_METRO_PAPER}, eq. 7",
            "Misprint: the paper drops the mass from B, and says m/s for km/h."),
    Formula("russian-metro", metro.russian, _METRO, 90, ("cars",), f"{_METRO_PAPER}, eq. 8",
            "Includes the tunnel. Misprint: the paper says kN for N."),
    Formula("wende-metro-3", metro.wende_3, _METRO, 100, (), f"{_METRO_PAPER}, eq. 9",
            "Misprint: the paper says kN/N for N/kN.", cars=3),
    Formula("wende-metro-8", metro.wende_8, _METRO, 100, (), f"{_METRO_PAPER}, eq. 9",
            "Misprint: the paper says kN/N for N/kN.", cars=8),
    Formula("alstom-metro", metro.alstom, _METRO, 100, (), f"{_METRO_PAPER}, eq. 10"),
    Formula("alstom-metro-simple", metro.alstom_simple, _METRO, 80, (), f"{_METRO_PAPER}, eq. 11"),
)
# fmt: on
FORMULAS = {formula.name: formula for formula in _FORMULAS}
