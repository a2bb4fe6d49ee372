"""Convex contours as the intersection of half-planes."""

import numpy as np

from engine.errors import InputError
from engine.joint.rays import circle
from engine.numerics import Array

_POINTS = 720


def intersect(normals: Array, levels: Array) -> Array:
    """Return the boundary of the region normals @ x <= levels, which must contain the origin."""
    # SciPy's HalfspaceIntersection gives only the corners, and takes 0.14 s to import.
    if levels.min() <= 0:
        text = "This method has no contour at so short a return period."
        raise InputError(f"{text} Use a longer one, or IFORM.", about="return_periods")

    def boundary(centre: Array, stretch: Array) -> Array:
        outward = circle(np.arange(_POINTS) / _POINTS) * stretch
        reach = ((outward @ normals.T) / (levels - normals @ centre)).max(axis=1)
        return centre + outward / reach[:, None]

    # The origin is near one edge, so a second pass from the middle spaces the points evenly.
    first = boundary(np.zeros(2), np.ones(2))
    weights = np.hypot(*(np.roll(first, 1, axis=0) - np.roll(first, -1, axis=0)).T)
    return boundary(weights @ first / weights.sum(), np.ptp(first, axis=0))
