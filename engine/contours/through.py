"""The return period of the contour that passes through a sea state."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri

from engine.contours.contour import Contour
from engine.errors import InputError
from engine.joint.model import JointModel
from engine.numerics import Array

SHORTEST, LONGEST = 0.01, 1e6  # years
_CLOSE = 0.002  # tolerance in normal score: about 1 % of a return period


def return_period_through(
    model: JointModel, draw: Callable[[float], Contour], point: Array
) -> float:
    """Return the return period, in years, of the contour from `draw` through a (Hs, second
    variable) `point`: 0 if it is inside every contour, and infinity if it is outside them all.

    In standard normal space a contour's distance along the point's ray is nearly linear in the
    reliability index for every method, so the secant method needs two or three contours.
    """
    pair, rate = model.pair(), model.population.events_per_year
    turn, distance = _polar(pair, point[None])
    if not np.isfinite(distance).all():
        return np.inf

    def years(index: float) -> float:
        return float(1 / (rate * ndtr(-index)))

    def overshoot(index: float) -> float:
        try:
            turns, radii = _polar(pair, draw(years(index)).points[:, :2])
        except InputError:  # too short a return period for the method, or too long for the model
            return -np.inf if index < (low + high) / 2 else np.inf
        known = np.isfinite(radii)
        return float(np.interp(turn, turns[known], radii[known], period=1)[0] - distance[0])

    first, last = -ndtri(1 / (rate * np.array([max(SHORTEST, 2.2 / rate), LONGEST])))
    low, high = first, last
    index, slope, before = float(np.clip(distance[0], low, high)), 1.0, None
    for _ in range(20):
        miss = overshoot(index)
        if abs(miss) < _CLOSE:
            break
        if (miss > 0 and index <= first) or (miss < 0 and index >= last):
            return 0.0 if miss > 0 else np.inf
        low, high = (low, index) if miss > 0 else (index, high)
        if before and np.isfinite(miss + before[1]) and miss != before[1]:
            slope = max((miss - before[1]) / (index - before[0]), 0.05)
        before, index = (index, miss), float(np.clip(index - miss / slope, first, last))
        if not (low < index < high or index == low == first or index == high == last):
            index = (low + high) / 2
    else:
        if abs(miss) > 0.1:  # the point lies beyond the last contour that exists
            return 0.0 if distance[0] < (first + last) / 2 else np.inf
    return years(index)


def _polar(pair: JointModel, points: Array) -> tuple[Array, Array]:
    with np.errstate(all="ignore"):
        u = pair.to_normal(points)
        return np.arctan2(u[:, 1], u[:, 0]) / (2 * np.pi), np.hypot(*u.T)
