"""Correct the estimate near shapes that CFD has been run on.

CFD less estimate is taken as a Gaussian process over shapes. Its spread is the estimate's own
bands, and two shapes' errors are alike as far as their traits are. So the correction is a case's
own error on that case's shape, and fades to nothing away from all cases.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial

import numpy as np

from aerotrain.arrays import Floats
from aerotrain.drag.buildup import DragBuildUp
from aerotrain.drag.constants import CONSTANTS
from aerotrain.drag.parts import Item
from aerotrain.drag.uncertainty import LEAST_CONFIDENCE, EndBand, Estimate
from aerotrain.ranges import RANGES, Usual

# Half-widths, as shares of the drag, model-estimated from the meshes in docs/validation.md.
MESH_ERRORS = {"draft": 0.5, "standard": 0.08, "fine": 0.03}
# Errors are alike as exp(−distance between places). That form and this reach gave the likeliest
# errors, of those that stay local, when each body of the CFD library was left out in turn.
_SHELL_REACH = 2.0
_SIGMAS = 1.645  # in a band that holds nine errors in ten
_TRUST = 4.0  # the bands weigh as much as so many cases
_ENDS = ("nose", "tail")
_JITTER = 3e-4  # of the drag, so that one shape may have two cases
_TAIL_ONLY_ERROR = 0.15  # of the tail's drag, beside the whole train's CFD
_AT_ONCE = 1000  # trains, to bound the memory
_SAME_PLACE = 1e-4
_MOST_TAKEN_OFF = 0.75  # of the estimate
_GEAR_PARTS = ("bogies", "underbody", "gaps", "pantographs", "roof_gear")
_GEAR_SCALE = 0.15  # of the root of a part's drag over the section
_TERMS = {  # and how many numbers give a place in each
    "nose": len(CONSTANTS.known("nose").scales),
    "tail": len(CONSTANTS.known("tail").scales),
    "shell": len(CONSTANTS.known("section").scales) + 1,
    "gear": len(_GEAR_PARTS) + 1,
}


@dataclass(frozen=True)
class Fingerprint:
    """All that the correction knows of a train: its estimate, and a band and a place for each way
    in which that may be out. `shell` is the bare shape apart from its ends, and `gear` is all that
    the equipment adds."""

    shell_m2: float
    gear_m2: float
    nose: EndBand
    tail: EndBand
    shell: EndBand
    gear: EndBand

    @classmethod
    def of(cls, build_up: DragBuildUp) -> "Fingerprint":
        model, body, bare = build_up.model, build_up.body, build_up
        if model.equipment:
            bare = replace(model, equipment=()).on_layer(bare.flow, bare.plate, bare.layer)
        ends, section_m2 = bare.end_bands, body.hull.section_area_m2
        shell, whole = _in_still_air_m2(bare), _in_still_air_m2(build_up)
        between = {part: area for part, area in shell.items() if part not in ends}
        section = np.divide(bare.traits["section"], model.constants.known("section").scales)
        shell_place = (*section.tolist(), math.log(body.wetted_area_m2 / section_m2))
        added = {part: whole.get(part, 0.0) - shell.get(part, 0.0) for part in shell | whole}
        sizes_m2 = [added.get(part, 0.0) for part in _GEAR_PARTS]
        sizes_m2.append(sum(added.values()) - sum(sizes_m2))
        gear_place = np.sqrt(np.abs(sizes_m2) / section_m2) / _GEAR_SCALE
        return cls(
            sum(shell.values()),
            sum(added.values()),
            ends["nose"],
            ends["tail"],
            EndBand(Estimate(between).band_m2, shell_place),
            EndBand(Estimate(added).band_m2, tuple(gear_place.tolist())),
        )

    @classmethod
    def from_numbers(cls, numbers: Mapping[str, float]) -> "Fingerprint":
        """A KeyError means that the numbers are not all there."""

        def band(term: str) -> EndBand:
            place = tuple(numbers[f"{term}.{i + 1}"] for i in range(_TERMS[term]))
            return EndBand(numbers[f"{term}.0"], place)

        return cls(numbers["shell_m2"], numbers["gear_m2"], *map(band, _TERMS))

    def numbers(self) -> dict[str, float]:
        """The fingerprint laid flat, for saving."""
        found = {"shell_m2": self.shell_m2, "gear_m2": self.gear_m2}
        for term in _TERMS:
            band = getattr(self, term)
            found |= {f"{term}.{i}": v for i, v in enumerate((band.half_width_m2, *band.place))}
        return found

    @property
    def drag_area_m2(self) -> float:
        return self.shell_m2 + self.gear_m2

    def as_run(self, with_equipment: bool) -> "Fingerprint":
        """That of what a case of this train holds."""
        if with_equipment:
            return self
        return replace(self, gear_m2=0.0, gear=EndBand(0.0, (0.0,) * len(self.gear.place)))

    def of_tail_alone(self, tail_m2: float) -> "Fingerprint":
        """That of a tail-only case, which has no shell and tells nothing of the other errors."""
        nose, shell, gear = (
            EndBand(0.0, each.place) for each in (self.nose, self.shell, self.gear)
        )
        return Fingerprint(0.0, tail_m2, nose, self.tail, shell, gear)

    def matches(self, other: "Fingerprint") -> bool:
        """Whether the two are of one shape, as far as the estimate can tell."""
        return math.isclose(self.drag_area_m2, other.drag_area_m2, rel_tol=_SAME_PLACE) and all(
            math.dist(getattr(self, term).place, getattr(other, term).place) < _SAME_PLACE
            for term in _TERMS
        )


def _in_still_air_m2(build_up: DragBuildUp) -> dict[str, float]:
    """CFD has none of what a train meets in service, so that part is never corrected."""
    return {part: area for part, area in build_up.parts_m2.items() if part != "in_service"}


@dataclass(frozen=True)
class CfdCase:
    """A run's drag area, and the fingerprint of what was in it."""

    fingerprint: Fingerprint
    drag_area_m2: float
    quality: str

    @property
    def tail_only(self) -> bool:
        return not self.fingerprint.shell_m2

    @property
    def over_estimate(self) -> float:
        return self.drag_area_m2 / self.fingerprint.drag_area_m2

    @property
    def usual(self) -> Usual:
        if self.tail_only:
            return RANGES["usable_cfd_drag"]
        return RANGES["draft_cfd_drag" if self.quality == "draft" else "cfd_drag"]

    @property
    def confirms(self) -> bool:
        """Whether it gives confidence in its shape's drag, as a draft, a tail alone or a likely
        slip cannot."""
        is_full = self.quality != "draft" and not self.tail_only
        return is_full and self.usual.holds(self.over_estimate)

    def is_of(self, fingerprint: Fingerprint, quality: str) -> bool:
        return quality == self.quality and self.fingerprint.matches(fingerprint)


@dataclass(frozen=True)
class Correction:
    """What CFD would add to a train's estimate, within ± `band_m2`.

    `explained_m4` is what each end's squared band loses, and `likeness` runs from 0 to 1 on the
    nearest case's own shape.
    """

    area_m2: float
    band_m2: float
    explained_m4: Mapping[str, float]
    likeness: float

    def narrowed(self, ends: Mapping[str, EndBand]) -> dict[str, EndBand]:
        left_m4 = {end: ends[end].half_width_m2 ** 2 - self.explained_m4[end] for end in ends}
        return {end: EndBand(math.sqrt(max(left_m4[end], 0.0)), ends[end].place) for end in ends}

    def confidence(self, without_cases: float) -> float:
        return max(without_cases, self.likeness)


def corrections(
    trains: Sequence[Fingerprint], cases: Sequence[CfdCase], quality: str | None = None
) -> list[Correction]:
    """For each train, what CFD of this quality would add. By default, that is the cases' finest.

    A case of another quality counts for less, by how far the two meshes' errors differ. Where
    the cases miss the estimate by more than its bands allow, the bands left are wider in step.
    """
    from scipy.linalg import solve_triangular

    if len(trains) > _AT_ONCE:
        batches = (trains[i : i + _AT_ONCE] for i in range(0, len(trains), _AT_ONCE))
        return [each for batch in batches for each in corrections(batch, cases, quality)]
    finest = min((MESH_ERRORS[case.quality] for case in cases), default=MESH_ERRORS["standard"])
    mesh_error = MESH_ERRORS[quality] if quality else finest
    asked = _Stack(trains, mesh_error)
    added_m2, explained_m4, of_ends_m4, likeness = np.zeros((4, len(trains)))
    surprise = 1.0
    if cases and trains:
        known = _Stack([case.fingerprint for case in cases], mesh_error)
        errors = np.array([MESH_ERRORS[case.quality] for case in cases])
        cfd_m2 = np.array([case.drag_area_m2 for case in cases])
        jitters = [_TAIL_ONLY_ERROR if case.tail_only else _JITTER for case in cases]
        noise_m4 = np.hypot(errors - mesh_error, jitters) ** 2 * cfd_m2**2
        root = np.linalg.cholesky(sum(known.covariances_m4(known)[:2]) + np.diag(noise_m4))
        whitened = partial(solve_triangular, root, lower=True)
        ends_m4, rest_m4, alike = known.covariances_m4(asked)
        by_ends, by_all = whitened(ends_m4), whitened(ends_m4 + rest_m4)
        misses = whitened(cfd_m2 - known.total_m2)
        added_m2 = np.maximum(misses @ by_all, -_MOST_TAKEN_OFF * asked.total_m2)
        explained_m4, of_ends_m4 = np.square(by_all).sum(axis=0), np.square(by_ends).sum(axis=0)
        likeness = (alike * np.array([[case.confirms] for case in cases])).max(axis=0)
        surprise = max((_TRUST + _SIGMAS**2 * misses @ misses) / (_TRUST + len(cases)), 1.0)
    unknown_m4 = np.maximum(asked.variances_m4 - explained_m4, 0.0)
    gained_m4 = of_ends_m4 - (surprise - 1) * unknown_m4
    shares = np.clip(gained_m4 / (asked.nose_m2**2 + asked.tail_m2**2), 0, 1)
    rows = np.column_stack([added_m2, np.sqrt(surprise * unknown_m4), shares, likeness]).tolist()
    return [
        Correction(
            area_m2, band_m2, {e: share * getattr(t, e).half_width_m2 ** 2 for e in _ENDS}, near
        )
        for t, (area_m2, band_m2, share, near) in zip(trains, rows, strict=True)
    ]


class _Stack:
    """Fingerprints as arrays."""

    def __init__(self, trains: Sequence[Fingerprint], mesh_error: float) -> None:
        bands = {term: [getattr(train, term) for train in trains] for term in _TERMS}
        self.places = [np.array([band.place for band in bands[term]]) for term in _TERMS]
        self.nose_m2, self.tail_m2, between_m2, self.gear_m2 = (
            np.array([band.half_width_m2 for band in bands[term]]) for term in _TERMS
        )
        bare_m2, added_m2 = np.array([[t.shell_m2, t.gear_m2] for t in trains]).reshape(-1, 2).T
        self.total_m2 = bare_m2 + added_m2
        self.shell_m2 = np.hypot(between_m2, mesh_error * bare_m2)

    @property
    def spreads_m2(self) -> tuple[Floats, ...]:
        return (self.nose_m2, self.tail_m2, self.shell_m2, self.gear_m2)

    @property
    def variances_m4(self) -> Floats:
        return np.asarray(np.square(self.spreads_m2).sum(axis=0))

    def covariances_m4(self, other: "_Stack") -> tuple[Floats, Floats, Floats]:
        """Of the ends' errors, and of all the rest; then the likeness of the bare shapes.

        The shell's error is tied to both ends too, so that it fades on an unlike train.
        """
        from scipy.spatial.distance import cdist

        pairs = zip(self.places, other.places, strict=True)
        nose, tail, shell, gear = (cdist(one, two, "sqeuclidean") for one, two in pairs)
        bare = nose + tail + shell
        alike = np.exp(-np.sqrt([nose, tail, bare / _SHELL_REACH**2, gear + tail]))
        each = zip(self.spreads_m2, other.spreads_m2, alike, strict=True)
        terms = [np.outer(one, two) * share for one, two, share in each]
        return terms[0] + terms[1], terms[2] + terms[3], np.exp(-bare / 2)


@dataclass(frozen=True, eq=False)
class CorrectedBuildUp(DragBuildUp):
    """A build-up with the correction as one more part, and the bands that the cases leave."""

    plain: DragBuildUp
    correction: Correction

    @classmethod
    def of(cls, plain: DragBuildUp, cases: Sequence[CfdCase]) -> "CorrectedBuildUp":
        (found,) = corrections([Fingerprint.of(plain)], cases)
        given = {each.name: getattr(plain, each.name) for each in fields(DragBuildUp)}
        given["items"] = (*plain.items, Item("correction", plain.body.length_m, found.area_m2))
        return cls(**given, plain=plain, correction=found)

    @property
    def confidence(self) -> float:
        return self.correction.confidence(self.plain.confidence)

    @property
    def is_doubtful(self) -> bool:
        return self.plain.is_doubtful and self.correction.likeness < LEAST_CONFIDENCE

    @cached_property
    def end_bands(self) -> Mapping[str, EndBand]:
        return self.correction.narrowed(self.plain.end_bands)
