"""Correct designs' figures by CFD cases, with no need to work the designs out again."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from aerotrain.criteria.catalogue import measured, rounded
from aerotrain.criteria.difference import compared_keys
from aerotrain.criteria.drag import C_BAND, estimate_in, figures_of, fingerprint_in
from aerotrain.criteria.record import Design, Figures
from aerotrain.drag.correction import CfdCase, Correction, Fingerprint, corrections
from aerotrain.drag.uncertainty import Estimate
from aerotrain.errors import quietly
from aerotrain.formats.train_file import read_train_file
from aerotrain.study.journal import Trial
from aerotrain.train.davis import C, reference_of
from aerotrain.train.drag import speed_mps_of
from aerotrain.train.flow import model_of
from aerotrain.train.library import fingerprint_of
from aerotrain.train.model import Train

_STEP = 0.1  # of C


class Corrector:
    """The drag and its band are corrected exactly as a train's own library would.

    The resistance and the trip follow to first order, by their slopes at the starting design.
    """

    def __init__(self, start: Design, figures: Figures, quality: str | None) -> None:
        self._start, self._figures, self.quality = start, figures, quality

    def __call__(self, trials: Sequence[Trial], cases: Sequence[CfdCase]) -> list[Trial]:
        """A design with a [cfd] of its own, or with no shape, stays as it is."""
        shapes = {t.number: s for t in trials if cases and (s := fingerprint_in(t.figures))}
        if not shapes:
            return list(trials)
        found = corrections([*shapes.values(), *self._reference], cases, self.quality)
        by_number = dict(zip(shapes, found, strict=False))
        measured_m2 = found[-1].area_m2 if self._reference else 0.0

        def corrected(trial: Trial) -> Trial:
            figures = self._with(trial.figures, by_number[trial.number], measured_m2)
            return replace(trial, outcome=replace(trial.outcome, figures=figures))

        return [corrected(trial) if trial.number in shapes else trial for trial in trials]

    def moved(self, figures: Figures, area_m2: float, measured_m2: float = 0.0) -> Figures:
        """With this much more drag, of which a measured C holds `measured_m2` already."""
        found = dict(figures)
        for key in ("drag_area_m2", "drag_kN"):
            found[key] *= 1 + area_m2 / figures["drag_area_m2"]
        more_C = (area_m2 - measured_m2) * self._start.train.air.dynamic_pressure_Pa(1.0)
        for key in self._slopes.keys() & found.keys() if C_BAND in figures else ():
            found[key] += more_C * self._slopes[key]
        return found

    def _with(self, figures: Figures, correction: Correction, measured_m2: float) -> Figures:
        before = estimate_in(figures)
        parts_m2 = {**before.parts_m2, "correction": correction.area_m2}
        after = Estimate(parts_m2, correction.narrowed(before.ends))
        found = {**self.moved(figures, correction.area_m2, measured_m2), **figures_of(after)}
        found["confidence"] = correction.confidence(figures["confidence"])
        if C_BAND in found and not self._reference:
            found[C_BAND] *= after.band_m2 / before.band_m2
        return rounded(found)

    @cached_property
    def _slopes(self) -> Figures:
        """Of each figure that follows C. Less drag is tried, since more may miss a timetable."""
        start, now = self._start, self._figures
        less = replace(start, train=start.train.changed({f"davis.{C}": (1 - _STEP) * now[C]}))
        then = quietly(lambda: measured(less, ["resistance", "energy"])).figures
        keys = [key for key in compared_keys([then]) if key in now]
        return {C: 1.0, **{key: (now[key] - then[key]) / (_STEP * now[C]) for key in keys}}

    @cached_property
    def _reference(self) -> list[Fingerprint]:
        """That of the train whose C was measured, if there is one and the cases bear on it."""
        reference, path = reference_of(self._start.train), self._start.train.reference_path
        if not (reference and reference.drag and path):
            return []

        def fingerprints() -> list[Fingerprint]:
            train = Train(read_train_file(path), path)
            return [] if model_of(train).cfd else [fingerprint_of(train, speed_mps_of(train, None))]

        return quietly(fingerprints)
