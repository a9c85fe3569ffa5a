"""Set a file's numbers against their ranges, and find the slip that best explains a miss.

Each slip that a key could have is undone in turn. The likely one brings the most figures back into
range, by the fewest keys, and nearest to a typical train's. Later checks see the mended number, so
one slip gives one notice.
"""

import math
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from aerotrain.errors import Notice, listed
from aerotrain.formats.schema.section import dotted
from aerotrain.ranges import OF_A_KEY, RANGES, Slip, Usual, advice, short, unit_slips

_MOST_KEYS = 3  # that share one slip
_MODEL = 0.4  # of full size
# In strangeness: the cost of each key that is blamed, and of each place down a key's list of
# slips; and how far a second cause may trail the first.
_EACH_KEY, _EACH_PLACE, _AS_LIKELY = 1.0, 0.3, 0.8


@dataclass(frozen=True)
class Ratio:
    """`factor` × the sum of the keys `above`, over the product of those `below`."""

    usual: Usual
    above: tuple[str, ...]
    below: tuple[str, ...]
    factor: float

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.above, *self.below)

    def of(self, values: Mapping[str, float]) -> float:
        divisor = math.prod(values[key] for key in self.below)
        return self.factor * sum(values[key] for key in self.above) / divisor if divisor else 0.0

    def holds(self, values: Mapping[str, float]) -> bool:
        return self.usual.holds(self.of(values))


@dataclass(frozen=True)
class _Cause:
    """A slip in some keys, with the ratios that are out once it is undone."""

    slip: Slip
    keys: tuple[str, ...]
    misses: int
    strangeness: float


class Numbers:
    """A file's numbers by key, as in `vehicles[2].mass_t`. A list stands as its greatest."""

    def __init__(self, table: Mapping[str, Any], source: str) -> None:
        given = dict(_flat(table, ""))
        self.source, self._lists = source, {k for k, v in given.items() if isinstance(v, tuple)}
        self.values: dict[str, float] = {
            key: max(v) if key in self._lists else v for key, v in given.items()
        }
        self._slips = {key: list(unit_slips(key)) for key in self.values}

    def state(self, key: str, value: float, *slips: Slip) -> None:
        """Let this figure stand for a list of points, or a polynomial."""
        self.values[key], self._slips[key] = value, [*slips, *unit_slips(key)]
        self._lists.add(key)

    def derive(self, name: str, value: float | None) -> None:
        """Add a figure that follows from others, and so is never at fault."""
        if value:
            self.values[name] = value
            self._slips.pop(name, None)

    def allow(self, slip: Slip, *keys: str) -> None:
        """Make this the likeliest slip of those of the keys that are given."""
        for key in self._slips.keys() & keys:
            if slip.factor != 1 and slip not in self._slips[key]:
                self._slips[key].insert(0, slip)

    def ratio(self, name: str, above: str, *below: str, factor: float = 1.0) -> list[Ratio]:
        """The figure of a row of the table, if its keys are there. `above` may be "one+other"."""
        terms = tuple(key for key in above.split("+") if key in self.values)
        known = terms and all(key in self.values for key in below)
        return [Ratio(RANGES[name], terms, below, factor)] if known else []

    def own(self, *keys: str) -> list[Ratio]:
        """Those of these keys that are given and have a range of their own."""
        names = {key: OF_A_KEY.get(key.rpartition(".")[2]) for key in keys}
        return [ratio for key, name in names.items() if name for ratio in self.ratio(name, key)]

    def within(self, *sections: str) -> list[Ratio]:
        """The same, for all the keys of these sections."""
        return self.own(*(key for key in self.values if key.partition(".")[0] in sections))

    def check(self, ratios: Iterable[Ratio], scale: float | None = 1.0) -> Iterator[Notice]:
        sized = [replace(ratio, usual=ratio.usual.at_scale(scale)) for ratio in ratios]
        for ratio in sorted(sized, key=lambda each: not each.usual.strict):
            suspects = [key for key in ratio.keys if key in self._slips]
            if ratio.holds(self.values) or not suspects:
                continue
            if causes := self._causes(ratio, sized):
                yield from self._mended(causes, ratio, sized)
            elif ratio.usual.strict:
                cure = "Check each." if len(suspects) > 1 else "Check it."
                if scale and scale < _MODEL and ratio.usual.power:
                    cure += f" Its section is that of a model at 1:{short(1 / scale, 2)}."
                yield self._notice(suspects[0], ratio, cure, "implausible")
                for key in suspects:  # they have been named, and would only fail again
                    self.values[key] = math.nan

    def _causes(self, missed: Ratio, ratios: Sequence[Ratio]) -> list[_Cause]:
        """The likeliest, and any other of the same keys that is about as likely."""
        near = [ratio for ratio in ratios if set(ratio.keys) & set(missed.keys)]
        keys = dict.fromkeys(key for ratio in near for key in ratio.keys if key in self._slips)
        slips = dict.fromkeys(slip for key in missed.keys for slip in self._slips.get(key, ()))
        found: list[_Cause] = []
        for slip in slips:
            sharing = [key for key in keys if slip in self._slips[key] and self._fits(slip, key)]
            for size in range(1, _MOST_KEYS + 1):
                tried = (
                    self._tried(slip, some, missed, ratios) for some in combinations(sharing, size)
                )
                found += filter(None, tried)
        found.sort(key=lambda cause: (cause.misses, cause.strangeness))
        return [
            cause
            for cause in found
            if (cause.misses, cause.keys) == (found[0].misses, found[0].keys)
            and cause.strangeness <= found[0].strangeness + _AS_LIKELY
        ][:2]

    def _fits(self, slip: Slip, key: str) -> bool:
        """A count stays whole."""
        meant = slip.undone(value := self.values[key])
        return meant > 0 and (not isinstance(value, int) or math.isclose(meant, round(meant)))

    def _tried(
        self, slip: Slip, keys: tuple[str, ...], missed: Ratio, ratios: Sequence[Ratio]
    ) -> _Cause | None:
        """None unless undoing the slip mends the ratio that missed, and spoils no other."""
        values = ChainMap({key: slip.undone(self.values[key]) for key in keys}, self.values)
        if not missed.holds(values):
            return None
        misses = [ratio for ratio in ratios if not ratio.holds(values)]
        counted = (ratio for ratio in misses if ratio.usual.strict or not missed.usual.strict)
        if any(ratio.holds(self.values) for ratio in counted):
            return None
        strangeness = sum(ratio.usual.strangeness(ratio.of(values)) for ratio in ratios)
        place = self._slips[keys[0]].index(slip)
        return _Cause(
            slip, keys, len(misses), strangeness + _EACH_KEY * len(keys) + _EACH_PLACE * place
        )

    def _mended(
        self, causes: Sequence[_Cause], missed: Ratio, ratios: Sequence[Ratio]
    ) -> Iterator[Notice]:
        best, misses = causes[0], [r for r in (missed, *ratios) if not r.holds(self.values)]
        for key in best.keys:
            cure = advice(self.values[key], [cause.slip for cause in causes])
            own = next((ratio for ratio in misses if key in ratio.keys), None)
            yield self._notice(key, own, cure, best.slip.code)
        for key in best.keys:
            self.values[key] = best.slip.undone(self.values[key])

    def _notice(self, key: str, ratio: Ratio | None, cure: str, code: str) -> Notice:
        verb = "reaches" if key in self._lists else "is"
        given = f"{key} {verb} {self.values[key]:g}"
        if ratio is None:
            text = f"{given}, and seems to share a slip with another key"
        elif ratio.keys == (key,) and ratio.factor == 1:
            text = f"{key} {verb} {ratio.usual.beside(self.values[key])}"
        else:
            others = [each for each in ratio.keys if each != key and each in self._slips]
            gives = f"with {listed(others)} gives" if others else "gives"
            text = f"{given}, which {gives} {ratio.usual.beside(ratio.of(self.values))}"
        return Notice(f"{self.source}: {text}. {cure}", code, dotted(key))


def _flat(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _flat(item, f"{key}.{name}".lstrip("."))
    elif isinstance(value, list | tuple) and value:
        if isinstance(value[0], Mapping):
            for number, item in enumerate(value, start=1):
                yield from _flat(item, f"{key}[{number}]")
        elif isinstance(value[0], float):
            yield key, tuple(value)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield key, value
