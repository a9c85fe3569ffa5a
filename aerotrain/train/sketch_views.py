"""Which view of a sketch is which, and which of its ends is meant."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from aerotrain.errors import InputError, listed, suggest, warn
from aerotrain.formats.sketches.file import read_sketch
from aerotrain.geometry.sketch.edges import MOST_EDGES, edges_of
from aerotrain.geometry.sketch.outlines import Outline
from aerotrain.geometry.sketch.views import (
    SketchView,
    curved_half,
    is_symmetric,
    unlikeness,
    views_of,
)

MOST_FILES = 6

_KINDS = ("side", "plan", "front", "skip")
_FACINGS = {"left": 1, "right": -1}
_SAME_ENDS, _STUB = 0.01, 0.3  # of the height; and of the other end's length


@dataclass(frozen=True, eq=False)
class Sketched:
    """A view, with the file that it is in and the end of it that is traced."""

    path: Path
    view: SketchView
    end: Outline


def named_views(
    paths: Sequence[Path], names: str | None, facing: str | None, slenderness: float
) -> dict[str, Sketched]:
    """The side view, the plan and any front view. `slenderness` is the height over the width."""
    if not 0 < len(paths) <= MOST_FILES:
        raise InputError(f"{len(paths)} sketches are given. Give 1 to {MOST_FILES}.")
    if facing and facing.lower() not in _FACINGS:
        raise InputError(f'--facing is "{facing}". {suggest(facing, _FACINGS)}')
    found = [
        Sketched(path, view, _end_of(view, path, facing)) for path in paths for view in _views(path)
    ]
    files = listed([str(path) for path in paths])
    kinds = _given(names, len(found)) if names else _guessed(found, slenderness)
    if sorted(set(kinds) - {"skip", "front"}) == ["plan", "side"] and all(
        kinds.count(kind) < 2 for kind in ("side", "plan", "front")
    ):
        return {kind: each for kind, each in zip(kinds, found, strict=True) if kind != "skip"}
    seen = listed([f"{_described(each)} in {each.path.name}" for each in found])
    if sum(not each.view.is_front for each in found) < 2:
        raise InputError(
            f"{files}: a side view and a plan are needed, and all that is found is {seen}. Give "
            "both, in one file or two, each level and with an unbroken outline."
        )
    raise InputError(
        f"{files}: it is not clear which view is the side and which the plan. From the top, there "
        f"are {seen}. Name each with --views as side, plan, front or skip, with commas between."
    )


def _views(path: Path) -> list[SketchView]:
    edges = edges_of(read_sketch(path))
    if edges is None:
        raise InputError(
            f"{path} is too busy to trace, with over {MOST_EDGES:,} pixels of edge. Crop it, or "
            "hide its background."
        )
    if not (views := views_of(edges)):
        raise InputError(
            f"{path} shows no outline of a train's end. Draw it level, pointing left or right, "
            "with some of the body behind it, and in a line that stands out from the paper."
        )
    return views


def _end_of(view: SketchView, path: Path, facing: str | None) -> Outline:
    shorter, longer = sorted((view.ends[0], view.ends[-1]), key=lambda end: end.end_length)
    if view.is_front or shorter is longer:
        return view.ends[0]
    if facing:
        return next(end for end in view.ends if end.facing == _FACINGS[facing.lower()])
    if shorter.end_length < _STUB * longer.end_length or unlikeness(*view.ends) < _SAME_ENDS:
        return longer
    raise InputError(
        f"{path} shows two different ends. Say which way the one to trace points, with "
        "--facing=left or --facing=right."
    )


def _given(names: str, count: int) -> list[str]:
    kinds = names.lower().replace(",", " ").split()
    for kind in kinds:
        if kind not in _KINDS:
            raise InputError(f'--views names "{kind:.40}". {suggest(kind, _KINDS)}')
    return kinds if len(kinds) == count else ["?"]


def _guessed(found: Sequence[Sketched], slenderness: float) -> list[str]:
    """A plan is symmetric, or half of one. Where both views could be, their sizes or names tell."""
    kinds = ["front" if each.view.is_front else "?" for each in found]
    if kinds.count("front") > 1:
        warn("Several views could be the front, so the train keeps its section. Pass --views.")
        kinds = [kind.replace("front", "skip") for kind in kinds]
    long = [each for each in found if not each.view.is_front]
    if len(long) != 2:
        return kinds
    orders = [(long[0], long[1]), (long[1], long[0])]
    orders = [(side, plan) for side, plan in orders if is_symmetric(plan.end)] or [
        (side, plan) for side, plan in orders if curved_half(plan.end) is not None
    ]
    if len(orders) == 2 and long[0].path == long[1].path:
        orders = [
            (side, plan)
            for side, plan in orders
            if abs(side.end.height / width_of(plan.end) / slenderness - 1) < 0.025
        ]
    elif len(orders) == 2:
        orders = [
            (side, plan)
            for side, plan in orders
            if "side" in side.path.stem.lower() or "plan" in plan.path.stem.lower()
        ]
    if len(orders) == 1:
        for kind, each in zip(("side", "plan"), orders[0], strict=True):
            kinds[found.index(each)] = kind
    return kinds


def width_of(plan: Outline) -> float:
    return plan.height * (1 if curved_half(plan) is None else 2)


def _described(found: Sketched) -> str:
    if found.view.is_front:
        return "a front view"
    kind = "a symmetric" if is_symmetric(found.end) else "an unsymmetric"
    return f"{kind} end that points {'left' if found.end.facing == 1 else 'right'}"
