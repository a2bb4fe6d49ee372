"""A contour at round values of Hs, as metocean reports print it."""

import numpy as np

from engine.contours.contour import Contour
from engine.numerics import Array


def at_round_heights(contour: Contour, step: float) -> Array:
    """Return rows of (Hs, lowest period, highest period) on the contour, from its very top down."""
    start = contour.points[:, :2]
    end, (top, period) = np.roll(start, -1, axis=0), contour.top[:2]
    rows = [[top, period, period]]
    # A row within a centimetre of the top would print as the top does.
    highest, lowest = np.floor((top - 0.01) / step), np.floor(max(contour.hs.min(), 0) / step)
    for hs in np.round(np.arange(highest, lowest, -1) * step, 9):
        crosses = (start[:, 0] < hs) != (end[:, 0] < hs)
        if crosses.any():
            a, b = start[crosses], end[crosses]
            periods = a[:, 1] + (hs - a[:, 0]) / (b[:, 0] - a[:, 0]) * (b[:, 1] - a[:, 1])
            rows.append([hs, periods.min(), periods.max()])
    return np.array(rows)
