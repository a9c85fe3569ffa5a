"""The railway that was fitted to a GPS track, over the track's points."""

import math

import numpy as np

from aerotrain.arrays import Bools, Floats
from aerotrain.chart import PALE, Pane, Series
from aerotrain.traction.route import Route

_MOST_POINTS = 3000
_BLUE, _RED = 0, 1


def fit_panes(route: Route) -> list[Pane]:
    """Its heights and its map, in the track's own direction. Other routes have none."""
    track = route.recording
    if track is None:
        return []
    route = route.reversed() if route.is_reversed else route
    rises_m = np.append(0.0, np.cumsum(route.gradient * np.diff(route.border_m)))
    profile = np.column_stack([route.border_m / 1000, track.start_height_m + rises_m])
    heights = np.column_stack([track.along_m / 1000, track.height_m])
    by_height = _over(heights, ~track.has_sound_height, profile)
    by_map = _over(track.map_m / 1000, track.is_stray, track.line_map_m / 1000)
    return [
        Pane("Along the GPS track (km)", "Height (m)", by_height),
        Pane("East of its start (km)", "North (km)", by_map),
    ]


def _over(points: Floats, is_left_out: Bools, line: Floats) -> list[Series]:
    """What was left out is drawn at the edge if it lies far off, so that the line stays legible."""
    is_given = np.isfinite(points).all(axis=1)
    used, left_out = points[is_given & ~is_left_out], points[is_given & is_left_out]
    low, high = (pick(np.vstack([used, line]), axis=0) for pick in (np.min, np.max))
    margin = np.maximum((high - low) / 2, 1)
    groups = [
        ("recorded", used, PALE),
        ("left out", np.clip(left_out, low - margin, high + margin), _RED),
    ]
    series = [
        Series(name, rows[::every, 0], rows[::every, 1], "points", colour=colour)
        for name, rows, colour in groups
        if (every := math.ceil(len(rows) / _MOST_POINTS))
    ]
    return [*series, Series("fitted railway", line[:, 0], line[:, 1], colour=_BLUE)]
