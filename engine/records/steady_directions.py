"""Clean the directions that storms are sorted by. A buoy's often spike, or fail at a peak."""

import numpy as np

from engine.numerics import Array
from engine.records.record import Record

# Chosen by judgement: no sea turns by more degrees than this and back within so few hours.
_APART, _WITHIN_HOURS = 60, 3.5
NEAREST_HOURS = 12  # how far a missing direction may be taken from; a storm turns little in that


def turn(start: Array, end: Array) -> Array:
    """Return the turn from `start` to `end` in degrees clockwise, from -180 to 180."""
    return (end - start + 180) % 360 - 180


def steady_directions(record: Record, direction: Array, rows: Array | None = None) -> Array:
    """Return the cleaned `direction` at these rows, or at all. A spike between two neighbours that
    agree becomes their mean, and a missing value becomes the nearest in time, if one is near."""
    time = record.times("A model of storms")
    rows = np.arange(len(time)) if rows is None else rows
    earlier, later = np.maximum(rows - 1, 0), np.minimum(rows + 1, len(time) - 1)
    before, own, after = direction[earlier], direction[rows], direction[later]
    gap = np.maximum(time[rows] - time[earlier], time[later] - time[rows]) / np.timedelta64(1, "h")
    across = turn(before, after)
    apart = np.minimum(np.abs(turn(before, own)), np.abs(turn(after, own)))
    is_stray = (gap <= _WITHIN_HOURS) & (np.abs(across) < _APART) & (apart > _APART)
    steady = np.where(is_stray, (before + across / 2) % 360, own)
    missing = np.isnan(own)
    steady[missing] = _nearest(time, direction, time[rows[missing]])
    return steady


def _nearest(time: Array, direction: Array, wanted: Array) -> Array:
    if not len(wanted) or not (known := np.isfinite(direction)).any():
        return np.full(len(wanted), np.nan)
    time, direction = time[known], direction[known]
    later = np.searchsorted(time, wanted).clip(max=len(time) - 1)
    earlier = np.maximum(later - 1, 0)
    nearest = np.where(wanted - time[earlier] <= np.abs(time[later] - wanted), earlier, later)
    is_near = np.abs(time[nearest] - wanted) <= np.timedelta64(NEAREST_HOURS, "h")
    return np.where(is_near, direction[nearest], np.nan)
