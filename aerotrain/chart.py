"""A chart as data, so that one definition is drawn both as a PNG and in a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#8C6D31")
PALE = -1  # a colour for what is only background
_PALE_COLOUR = "#C3C9D0"
LIMIT_COLOUR = "#B00020"
_MOST_ABOVE = 6
_ZONE_COLOURS = ("#7F7F7F", "#BCBD22", "#17BECF")


@dataclass(frozen=True)
class Series:
    """Values against x. For "bars", x holds the labels; bars of several series are stacked."""

    name: str
    x: Any
    y: Any
    style: Literal["line", "dashed", "steps", "points", "bars"] = "line"
    band: tuple[Any, Any] | None = None  # lower and upper values, shaded
    colour: int | str | None = None  # or an index into COLOURS; by default the series' own place
    labels: Sequence[str] = ()  # one for each point, which a page shows under the pointer


@dataclass(frozen=True)
class Pane:
    """One pair of axes. Labels carry the unit, as in "Speed (km/h)"."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    title: str = ""
    limits: Sequence[tuple[str, float]] = ()  # named levels of y
    zones: Sequence[tuple[str, float, float]] = ()  # named stretches of x, shaded
    x_range: tuple[float, float] | None = None
    from_zero: bool = False  # whether y starts at 0

    @property
    def has_bars(self) -> bool:
        return any(series.style == "bars" for series in self.series)

    @property
    def is_crowded(self) -> bool:
        """Whether it has too many lines for a legend above it."""
        return not self.has_bars and len(self.series) > _MOST_ABOVE

    def zone_colours(self) -> dict[str, str]:
        names = dict.fromkeys(name for name, _, _ in self.zones)
        return dict(zip(names, cycle(_ZONE_COLOURS)))

    def colour(self, place: int) -> str:
        chosen = self.series[place].colour
        if isinstance(chosen, str):
            return chosen
        if chosen == PALE:
            return _PALE_COLOUR
        return COLOURS[(place if chosen is None else chosen) % len(COLOURS)]


@dataclass(frozen=True)
class Chart:
    """Panes, one above the other."""

    title: str
    panes: Sequence[Pane]
