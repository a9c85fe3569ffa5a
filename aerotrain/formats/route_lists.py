"""The columns of a route's tables, and which of a file's lists gives which of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise

import numpy as np

from aerotrain.errors import InputError, warn
from aerotrain.formats.route_limits import (
    FARTHEST_M,
    LIMITS_KMH,
    STEEPEST_PERMILLE,
    TUNNEL_AREAS_M2,
)
from aerotrain.formats.tables import vocabulary
from aerotrain.formats.tables.frames import TableSource
from aerotrain.formats.tables.header import Wanted, check_mapped
from aerotrain.formats.tables.headings import ColumnSpec, key, recognise, words
from aerotrain.formats.tables.lists import Listing, find_lists, has_figure
from aerotrain.formats.tables.notation import LEVEL, SENSES
from aerotrain.formats.tables.reader import Layout, TableData, table_under

LIMIT, GRADIENT = "speed_limit_kmh", "gradient_permille"

_POSITION = ColumnSpec("position_m", low=-FARTHEST_M, high=FARTHEST_M, reach=(100, 1e6))
_COLUMNS = (
    replace(_POSITION, required=True, other_names=vocabulary.ROUTE_PLACES),
    replace(_POSITION, name="end_m", extra=True, other_names=vocabulary.ROUTE_ENDS),
    ColumnSpec(
        "length_m", low=0, high=FARTHEST_M, extra=True, other_names=vocabulary.ROUTE_LENGTHS
    ),
    ColumnSpec("chains", low=0, high=80, extra=True),
    ColumnSpec("yards", low=0, high=1760, extra=True),
    ColumnSpec(LIMIT, required=True, sparse=True, low=0, high=LIMITS_KMH[1]),
    ColumnSpec(
        GRADIENT,
        required=True,
        sparse=True,
        low=-STEEPEST_PERMILLE,
        high=STEEPEST_PERMILLE,
        other_names="i",
    ),
    ColumnSpec("rise_or_fall", "text"),
    ColumnSpec("elevation_m", low=-1000, high=9000, extra=True, instead_of=GRADIENT),
    ColumnSpec("radius_m", infinite=True),
    ColumnSpec("tunnel_area_m2", low=0, high=TUNNEL_AREAS_M2[1]),
    ColumnSpec("tunnel_file", "text"),
    ColumnSpec("cutting_depth_m", low=0, high=100),
    ColumnSpec("headwind_kmh", low=-200, high=200),
    ColumnSpec("stop", "text", once=True),
    ColumnSpec("next_stop", "text", extra=True),
    ColumnSpec("dwell_s", low=0, high=1e6, once=True),
)
_PLACES = {"position_m", "end_m", "length_m"}
# What each column tells of the line. One list gives each of these.
_SUBJECTS = {
    LIMIT: "limits",
    **dict.fromkeys((GRADIENT, "elevation_m"), "gradients"),
    "radius_m": "curves",
    **dict.fromkeys(("tunnel_area_m2", "tunnel_file"), "tunnels"),
    "cutting_depth_m": "cuttings",
    "headwind_kmh": "winds",
    **dict.fromkeys(("stop", "dwell_s"), "stops"),
}
_SAMPLE = 1000  # cells, which tell what a column holds
_DISTANCE = (ColumnSpec("distance_m", other_names=vocabulary.ROUTE_DISTANCES),)
_NAMES, _TOTALS, _FILLERS, _STOPS = (
    set(map(key, text.split(",")))
    for text in (
        vocabulary.NAMES,
        vocabulary.TOTALS,
        vocabulary.FILLERS,
        "stop," + vocabulary.OTHER_NAMES["stop"],
    )
)


def read_lists(source: TableSource, layout: Layout) -> list[TableData]:
    """The fullest first. A list is left out if those before it gave all that it has."""
    wanted = Wanted(_COLUMNS, layout.names_by_heading)
    whole = find_lists(source, wanted, layout.encoding, partial(_is_header, wanted))
    if not whole:
        raise InputError(f"{source} holds no list of limits or gradients. Check the path.")
    check_mapped([title for each in whole for title in each.titles], wanted, whole[0].place)
    lists = [_retitled(part, wanted) for each in whole for part in _side_by_side(each, wanted)]
    lists.sort(key=lambda each: -wanted.score(each.titles))
    lists.sort(key=lambda each: -len(_subjects(each.titles, wanted) & {"limits", "gradients"}))
    subjects = [_subjects(each.titles, wanted) for each in lists]
    everywhere = set().union(*subjects)
    is_all_known = all(wanted.meaning(title) for title in lists[0].titles if title)
    may_lack = {LIMIT} if everywhere & {"limits", "gradients"} else set()
    if "gradients" in everywhere or ("limits" in everywhere and is_all_known):
        may_lack.add(GRADIENT)
    tables: list[TableData] = []
    given: set[str] = set()
    for each, own in zip(lists, subjects, strict=True):
        try:
            if tables and own <= given:
                raise InputError(f"{each.place}: it adds nothing to what {tables[0].place} gives.")
            tables.append(_table(each, replace(wanted, may_lack=may_lack), given))
            given |= own
        except InputError as error:
            if not (tables and (own <= given or {"limits", "gradients"} <= subjects[0])):
                raise
            warn(f"This list is left out: {error.text}", "route-list-unused")
    return tables


def _names(titles: Sequence[str], wanted: Wanted) -> list[str]:
    return [found.column.name if (found := wanted.meaning(title)) else "" for title in titles]


def _subjects(titles: Sequence[str], wanted: Wanted) -> set[str]:
    return {_SUBJECTS[name] for name in _names(titles, wanted) if name in _SUBJECTS}


def _is_header(wanted: Wanted, titles: Sequence[str]) -> bool:
    """It says where, and what."""
    has_what = _subjects(titles, wanted) or _NAMES.intersection(map(key, titles))
    return bool(has_what and _PLACES.intersection(_names(titles, wanted)))


def _side_by_side(listing: Listing, wanted: Wanted) -> list[Listing]:
    """A list starts after an empty column, or else where the positions come again."""
    titles, names, starts = listing.titles, _names(listing.titles, wanted), [0]
    places = [at for at, name in enumerate(names) if name == "position_m"]
    for before, at in pairwise(places):
        gaps = [gap for gap in range(before, at) if not titles[gap]]
        start = gaps[-1] if gaps else at - (names[at - 1] == "stop" and at - before > 2)
        is_whole = {"limits", "gradients"} <= _subjects(titles[starts[-1] : start], wanted)
        are_alike = _is_distance(titles[before]) == _is_distance(titles[at])
        are_lists = all(_is_header(wanted, t) for t in (titles[starts[-1] : start], titles[start:]))
        if are_lists and (gaps or (are_alike and not is_whole)):
            starts.append(start)
    if not starts[1:]:
        return [listing]
    return [listing.columns(*span) for span in pairwise([*starts, len(titles)])]


def _is_distance(title: str) -> bool:
    return recognise(title, _DISTANCE) is not None


def _retitled(listing: Listing, wanted: Wanted) -> Listing:
    """With the headings that only cells or neighbours explain, and no row of remarks or totals."""
    titles = list(listing.titles)
    for rule in (_without_fillers, _by_cells, _by_neighbours):
        for at, title in enumerate(titles):
            if not wanted.mapped(title):
                titles[at] = rule(replace(listing, titles=titles), at, wanted) or title
    known = [at for at, name in enumerate(_names(titles, wanted)) if name]
    width = len(titles)  # a row that is wider has slipped, which the reader names
    rows = [
        (number, cells)
        for number, cells in listing.rows
        if any(cells[width:]) or any(str(cells[at]).strip() for at in known if at < len(cells))
    ]
    is_total = rows and _TOTALS.intersection(key(c) for c in rows[-1][1] if isinstance(c, str))
    return replace(listing, titles=titles, rows=rows[:-1] if is_total else rows)


def _without_fillers(listing: Listing, at: int, wanted: Wanted) -> str | None:
    short = " ".join(word for word in words(listing.titles[at]) if word not in _FILLERS)
    if wanted.meaning(listing.titles[at]) or not (found := wanted.meaning(short)):
        return None
    is_needed = found.column.name in {*_PLACES, LIMIT, GRADIENT} and found.unit
    return short if is_needed and found.column.name not in _names(listing.titles, wanted) else None


def _by_cells(listing: Listing, at: int, wanted: Wanted) -> str | None:
    """From and To may hold names, Station may hold km posts, and remarks the gradients' signs."""
    names, cells = _names(listing.titles, wanted), list(islice(listing.cells(at), _SAMPLE))
    are_figures, places = sum(map(has_figure, cells)) > len(cells) / 2, _PLACES.intersection(names)
    if names[at] in ("position_m", "end_m") and cells and not are_figures and len(places) > 1:
        return "next_stop" if names[at] == "end_m" else None if "stop" in names else "stop"
    if names[at] == "stop" and are_figures and not places and all("+" in str(c) for c in cells):
        return "position_m"
    texts = {str(cell).strip().lower() for cell in cells}
    if not names[at] and GRADIENT in names and texts <= {*SENSES, *LEVEL}:
        return "rise_or_fall" if any(SENSES.get(text) == -1 for text in texts) else None
    return None


def _by_neighbours(listing: Listing, at: int, wanted: Wanted) -> str | None:
    """Beside positions, a distance is a length and an end has their unit. Names may be stops'."""
    titles, found = listing.titles, wanted.meaning(listing.titles[at])
    names = _names(titles, wanted)
    starts = [t for t, name in zip(titles, names, strict=True) if name == "position_m"]
    if found and found.unit and _is_distance(titles[at]) and "length_m" not in names:
        is_length = not all(map(_is_distance, starts)) or "next_stop" in names
        return f"length_{found.unit}" if is_length else None
    if names[at] == "end_m" and found and not found.unit and starts:
        start = wanted.meaning(starts[0])
        return f"end_{(start and start.unit) or 'm'}"
    if key(titles[at]) in _NAMES and "stop" not in names and _subjects(titles, wanted) <= {"stops"}:
        return "stop" if any(word in key(listing.caption) for word in _STOPS) else None
    return None


def _table(listing: Listing, wanted: Wanted, given: set[str]) -> TableData:
    """Without what another list has `given`."""
    if {"end_m", "length_m"}.intersection(_names(listing.titles, wanted)):
        wanted = replace(wanted, may_lack={*wanted.may_lack, "position_m"})
    sheet = replace(listing.sheet, rows=iter(listing.rows))
    table = table_under(listing.titles, listing.path, sheet, wanted)
    if not _PLACES.intersection(table.numbers):
        raise InputError(
            f"{listing.place}: its lengths have no unit. Add one to the heading, or give it as in "
            f"{wanted.advice('length_m')}."
        )
    own = {_SUBJECTS.get(name, "") for name in (*table.numbers, *table.texts)}
    if twice := sorted(given & own):
        warn(f"{listing.place}: another list gave the {twice[0]} already.", "route-list-unused")
    numbers = {k: v for k, v in table.numbers.items() if _SUBJECTS.get(k) not in given}
    texts = {k: v for k, v in table.texts.items() if _SUBJECTS.get(k) not in given}
    if any(map(_is_distance, listing.titles)) and _are_lengths(table):
        text = f"{listing.place}: the distances do not rise, so each is read as its row's length."
        warn(text, "route-lengths")
        numbers["length_m"] = numbers.pop("position_m")
    return replace(table, numbers=numbers, texts=texts)


def _are_lengths(table: TableData) -> bool:
    """Positions run one way, but for a slip or two, and only the inner ones come twice."""
    if _PLACES.intersection(table.numbers) != {"position_m"} or len(table) < 3:
        return False
    values = table.numbers["position_m"]
    signs = np.sign(np.diff(values))
    moves = np.count_nonzero(signs) if signs[0] and signs[-1] else len(signs)
    is_one_way = abs(signs.sum()) > 0.6 * moves
    return bool(values.min() > 0 and not is_one_way and (LIMIT in table or GRADIENT in table))
