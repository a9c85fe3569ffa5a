"""The published formulas beside a train's own resistance."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Unpack

import numpy as np

from aerotrain.api.resistance.catalogue import about
from aerotrain.api.resistance.davis_sets import DAVIS_FORMATS, davis_columns
from aerotrain.api.result import Result, Table
from aerotrain.api.speeds import at_each_speed
from aerotrain.api.train import MeshOptions, TrainLike, train_with
from aerotrain.chart import COLOURS, Chart, Pane, Series
from aerotrain.errors import check_range, warn
from aerotrain.resistance.davis import Davis
from aerotrain.resistance.formulas.catalogue import FORMULAS
from aerotrain.train.formula_davis import missing_keys
from aerotrain.train.formula_inputs import formula_inputs
from aerotrain.train.formula_values import FormulaValue, formula_value, own_sets
from aerotrain.units import KMH, KN

_SPEED_KMH = 100.0


class FormulaComparison(Result):
    """`estimate` comes from the shape alone, and `given` from the file's [davis]."""

    name: str
    speed_kmh: float
    formulas: Mapping[str, FormulaValue]
    unavailable: Mapping[str, Sequence[str]]
    estimate: Davis | None
    given: Davis | None

    @property
    def own(self) -> dict[str, Davis]:
        sets = {"geometric estimate": self.estimate, "[davis] in the file": self.given}
        return {name: davis for name, davis in sets.items() if davis}

    def _summary(self) -> list[str]:
        lines = [f"{self.name}: resistance at {self.speed_kmh:g} km/h"]
        if self.unavailable:
            keys = ", ".join(sorted({key for keys in self.unavailable.values() for key in keys}))
            lines.append(f"  {len(self.unavailable)} more formulas need {keys}.")
        return lines

    def _json(self) -> dict[str, Any]:
        def entry(davis: Davis | None) -> dict[str, Any] | None:
            if davis is None:
                return None
            return {"resistance_N": davis.resistance_N(self.speed_kmh * KMH), "davis": davis}

        return {
            **self._own("name", "speed_kmh", "unavailable"),
            "estimate": entry(self.estimate),
            "given": entry(self.given),
            "formulas": {name: _value_json(value) for name, value in self.formulas.items()},
        }

    def _tables(self) -> list[Table]:
        own = [(name, d.resistance_N(self.speed_kmh * KMH), d, "") for name, d in self.own.items()]
        rows: dict[bool, list[tuple[str, float, Davis, str]]] = {True: list(own), False: []}
        for name, value in self.formulas.items():
            residual = value.applied.fit_residual
            notes = [*value.remarks, *[f"Davis fit within {residual:.1%}"] * bool(residual)]
            rows[value.suits].append((name, value.resistance_N, value.davis, "; ".join(notes)))
        reference_N = own[0][1] if own else None
        return [
            _value_table(name, title, rows[suits], reference_N)
            for suits, name, title in (
                (True, "formulas", "Made for this kind of train"),
                (False, "other_formulas", "Made for other trains"),
            )
            if rows[suits]
        ]

    def _picture(self) -> Chart:
        """Curves of the formulas made for this kind of train, or else of the first few."""
        speeds_kmh = np.linspace(0, max(self.speed_kmh, 10), 101)
        speeds_mps = speeds_kmh * KMH
        values = sorted(self.formulas.items(), key=lambda pair: not pair[1].suits)
        count = sum(value.suits for _, value in values) or len(COLOURS) - 2
        curves = [
            Series(name, speeds_kmh, davis.resistance_N(speeds_mps) / KN)
            for name, davis in self.own.items()
        ]
        taken = len(curves)
        for place, (name, value) in enumerate(values[:count]):
            lap, colour = divmod(place, len(COLOURS) - taken)
            force_kN = value.applied.resistance_N(speeds_mps) / KN
            label = name if value.applies else f"{name} *"
            style: Literal["line", "dashed"] = "line" if lap else "dashed"
            curves.append(Series(label, speeds_kmh, force_kN, style, colour=taken + colour))
        note = "" if all(value.applies for _, value in values[:count]) else "* outside its range"
        ranked = sorted(curves, key=lambda curve: -curve.y[-1])
        bars = Series("resistance", [c.name for c in ranked], [c.y[-1] for c in ranked], "bars")
        panes = [
            Pane("Speed (km/h)", "Resistance (kN)", curves, title=note),
            Pane("", "Resistance (kN)", [bars], title=f"At {speeds_kmh[-1]:g} km/h"),
        ]
        return Chart(f"{self.name}: published formulas", panes)


def _value_json(value: FormulaValue) -> dict[str, Any]:
    found = {key: getattr(value, key) for key in ("resistance_N", "applies", "remarks", "davis")}
    return {**found, "fit_residual": value.applied.fit_residual, **about(value.applied.formula)}


def _value_table(
    name: str, title: str, rows: Sequence[tuple[str, float, Davis, str]], reference_N: float | None
) -> Table:
    names, forces_N, sets, notes = zip(*rows, strict=True)
    columns = {
        "formula": names,
        "resistance_N": forces_N,
        **({"ratio": [force_N / reference_N for force_N in forces_N]} if reference_N else {}),
        **davis_columns(sets),
        **({"note": notes} if any(notes) else {}),
    }
    return Table(name, title, columns, {"resistance_N": ",.0f", "ratio": ".2f", **DAVIS_FORMATS})


@at_each_speed(
    {"estimate.resistance_N": "Geometric estimate (N)", "given.resistance_N": "From [davis] (N)"}
)
def compare_formulas(
    train: TrainLike, *, speed_kmh: float | None = None, **mesh: Unpack[MeshOptions]
) -> FormulaComparison:
    """Every published formula that the train's data can feed, beside its geometric estimate.

    Parameters
    ----------
    train
        A `Train`, or whatever `load_train` takes.
    speed_kmh
        One speed or several. By default, the train's top speed.
    units, length_m, forward, up, clearance_m, roughness_mm, as_drawn
        As in `load_train`.

    Returns
    -------
    FormulaComparison
        `formulas` by name, the `estimate` from the shape, and the set that is `given`. Several
        speeds give a `SpeedSweep` of these.

    References
    ----------
    "Opory ruchu pociągu w procesie projektowania pojazdu".
    Biliński and others, "Opory ruchu pociągów metra".
    The manual: docs/formulas.md.
    """
    train = train_with(train, mesh)
    if train.mass_kg is None:
        raise train.missing("mass_t", "every published formula")
    if speed_kmh is None and train.spec.max_speed_kmh is None:
        warn(f"{train.path} gives no max_speed_kmh, so {_SPEED_KMH:g} km/h is used.")
    if speed_kmh is None:
        speed_kmh = train.spec.max_speed_kmh or _SPEED_KMH
    check_range("--speed-kmh", speed_kmh, 0, 700)
    consist = formula_inputs(train)
    lacking = {name: missing_keys(formula, consist) for name, formula in FORMULAS.items()}
    fed = [formula for name, formula in FORMULAS.items() if not lacking[name]]
    meant = [formula for formula in fed if not formula.misfits(consist)]
    if too_slow := [formula.name for formula in meant if speed_kmh > formula.top_speed_kmh]:
        warn(f"{speed_kmh:g} km/h is above the range of {', '.join(too_slow)}.")
    estimate, given = own_sets(train)
    return FormulaComparison(
        name=train.name,
        speed_kmh=speed_kmh,
        formulas={formula.name: formula_value(formula, consist, speed_kmh) for formula in fed},
        unavailable={name: keys for name, keys in lacking.items() if keys},
        estimate=estimate,
        given=given,
    )
