"""Simplify a curve to fewer points."""

import numpy as np

from engine.numerics import Array


def simplified(points: Array, most: int) -> Array:
    """Return at most `most` of the points, in order, by the method of Douglas and Peucker: start
    from the ends and the extremes, and keep adding the point furthest from the line."""
    if len(points) <= most:
        return points
    scaled = points / np.ptp(points, axis=0).clip(1e-9)
    kept = np.unique([0, len(points) - 1, *points.argmax(axis=0), *points.argmin(axis=0)])
    while len(kept) < most:
        after = np.searchsorted(kept, np.arange(len(points))).clip(1)
        start, chord = scaled[kept[after - 1]], scaled[kept[after]] - scaled[kept[after - 1]]
        along = ((scaled - start) * chord).sum(axis=1) / (chord**2).sum(axis=1).clip(1e-18)
        distance = np.hypot(*(scaled - start - along.clip(0, 1)[:, None] * chord).T)
        if distance.max() < 1e-9:
            break
        kept = np.union1d(kept, [distance.argmax()])
    return points[kept]
