"""The difference between two designs' figures, and whether the method can tell it from none."""

from collections.abc import Iterable
from dataclasses import dataclass

from aerotrain.criteria.catalogue import figure_of, keys_of
from aerotrain.criteria.drag import PART_OF, parts_m2
from aerotrain.criteria.record import NO_SOURCE, OF_ANOTHER, Figures
from aerotrain.digits import decimals_of, fixed, percent, with_band

UNSURE = "≈"
UNSURE_MEANING = f"{UNSURE} marks a difference that is smaller than the method's uncertainty."


@dataclass(frozen=True)
class Difference:
    """`band` is a half-width, or None for a figure that is exact or was given."""

    change: float
    percent: float | None
    band: float | None
    band_source: str = NO_SOURCE

    @property
    def significant(self) -> bool:
        return abs(self.change) > (self.band or 0.0)

    def amount(self) -> str:
        """The change with its band."""
        if not self.change:
            return "0"
        return with_band(self.change, self.band, signed=True)

    def decimals(self, usual: int, most: int) -> int:
        """The places that its band can bear, or else the `usual` ones if they show the change."""
        if self.band:
            return min(decimals_of(self.band, 2), most)
        return min(max(usual, decimals_of(self.change, 1)), most) if self.change else usual

    def span(self, before: float) -> str:
        """From the value `before` to the one after. Each ends with the band, or shows a digit."""
        after = before + self.change
        most = decimals_of(max(abs(before), abs(after)), 4)
        places = self.decimals(most - 1, most)
        return " → ".join(
            fixed(v, max(places, decimals_of(v, 1))) if v else "0" for v in (before, after)
        )

    def text(self, decimals: int) -> str:
        if not self.change:
            return "0"
        share = "" if self.percent is None else f" ({percent(self.percent, signed=True)})"
        mark = "" if self.significant else f"{UNSURE} "
        return f"{mark}{fixed(self.change, decimals, signed=True)}{share}"

    def to_dict(self) -> dict[str, float | str | None]:
        return {**vars(self), "significant": self.significant}


def value_of(key: str, figures: Figures) -> float | None:
    """A part that a shape's drag does not list is zero."""
    return figures.get(key, 0.0 if key in PART_OF and parts_m2(figures) else None)


def difference(key: str, reference: Figures, other: Figures) -> Difference | None:
    before, after = value_of(key, reference), value_of(key, other)
    if before is None or after is None:
        return None
    share = 100 * (after - before) / abs(before) if before else None
    band, source = figure_of(key).band.of_change(key, reference, other)
    return Difference(after - before, share, band or None, source if band else NO_SOURCE)


def own_band(key: str, figures: Figures) -> float | None:
    """The half-width of the band around one design's own figure, where it has one."""
    return (figure_of(key).band.own(key, figures) or None) if key in figures else None


def stated(key: str, figures: Figures) -> str:
    """A figure with its band and its unit."""
    return figure_of(key).text(figures[key], own_band(key, figures))


def compared_keys(designs: Iterable[Figures], margins: Iterable[str] = ()) -> list[str]:
    return [key for key in keys_of(designs, margins) if figure_of(key).band is not OF_ANOTHER]
