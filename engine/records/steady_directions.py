"""Single directions that stand apart from the rows on either side, as a buoy's often do."""

import numpy as np

from engine.numerics import Array
from engine.records.record import Record

# By judgement: no sea turns by more than this and back again within so few hours.
_APART, _WITHIN_HOURS = 60, 3.5


def turn(start: Array, end: Array) -> Array:
    """In degrees clockwise, from -180 to 180."""
    return (end - start + 180) % 360 - 180


def steady_directions(record: Record, direction: Array, rows: Array | None = None) -> Array:
    """`direction` at these rows, or at all. One that is far from both its neighbours, which agree
    with each other, becomes their mean."""
    time = record.times("A model of storms")
    rows = np.arange(len(time)) if rows is None else rows
    earlier, later = np.maximum(rows - 1, 0), np.minimum(rows + 1, len(time) - 1)
    before, own, after = direction[earlier], direction[rows], direction[later]
    gap = np.maximum(time[rows] - time[earlier], time[later] - time[rows]) / np.timedelta64(1, "h")
    across = turn(before, after)
    apart = np.minimum(np.abs(turn(before, own)), np.abs(turn(after, own)))
    is_stray = (gap <= _WITHIN_HOURS) & (np.abs(across) < _APART) & (apart > _APART)
    return np.where(is_stray, (before + across / 2) % 360, own)
