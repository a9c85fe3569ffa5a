"""Fit a railway to a GPS track.

`strays` and `order` choose and arrange the points, and `plan` lays the line through them.
`dropouts` chooses the heights, and `profile` lays the gradients through those. The thresholds are
model-estimated, and were set on the made-up tracks of `validation/gps_tracks.py`.
"""
