"""Numbers as text, with no more digits than their bands can bear."""

import math
from collections.abc import Callable, Iterable


def number(value: float, digits: int = 3, *, signed: bool = False, most: int = 99) -> str:
    """A number to so many significant digits and at `most` so many places, with no exponent.

    >>> number(0.012345), number(12345.6), number(-2.0, signed=True), number(0.0, signed=True)
    ('0.0123', '12,300', '−2.00', '0')
    """
    return fixed(value, min(decimals_of(value, digits), most), signed) if value else "0"


def with_band(value: float, band: float | None, *, signed: bool = False) -> str:
    """A band has two digits, and its value ends at the same place.

    >>> with_band(11.784, 2.013), with_band(3047.1, 283.0), with_band(0.5, None)
    ('11.8 ± 2.0', '3,050 ± 280', '0.500')
    """
    if not band:
        return number(value, signed=signed)
    decimals = decimals_of(band, 2)
    return f"{fixed(value, decimals, signed)} ± {fixed(band, decimals)}"


def percent(value: float, *, signed: bool = False) -> str:
    """
    >>> percent(-15.12), percent(0.84, signed=True), percent(260.7)
    ('−15 %', '+0.8 %', '261 %')
    """
    return f"{fixed(value, int(abs(value) < 9.95), signed)} %"


def alike(values: Iterable[float], digits: int = 3) -> Callable[[float], str]:
    """A column's format, which ends every number where the largest one's digits end.

    >>> [*map(alike([1.314, 38.16]), [1.314, 38.16])]
    ['1.3', '38.2']
    """
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    return lambda value: fixed(value, decimals_of(largest, digits))


def decimals_of(value: float, digits: int) -> int:
    """The decimal places that give a value so many significant digits."""
    return digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}")) or 1))


def fixed(value: float, decimals: int, signed: bool = False) -> str:
    value = round(value, decimals)
    text = f"{value:{'+' if signed and value else ''}z,.{max(decimals, 0)}f}"
    return text.replace("-", "−")
