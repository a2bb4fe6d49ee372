"""Lines of equal response in the plane of a contour."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.contours.contour import Contour
from engine.design.points import DesignPoint
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.records.summary import Cloud, round_step
from engine.response.base import Response, SeaStates
from engine.variables import PERIODS

_LONGEST_PERIOD = 32.0
_GRID = (60, 140)


@dataclass(frozen=True)
class Extent:
    """The ranges of Hs and of the second variable that a figure shows."""

    hs: tuple[float, float]
    second: tuple[float, float]

    @classmethod
    def around(
        cls,
        contours: Sequence[Contour],
        cloud: Cloud | None,
        points: Sequence[DesignPoint] = (),
        more: Sequence[Array] = (),
    ) -> "Extent":
        hs, second = np.concatenate([*(c.points[:, :2] for c in contours), *more]).T
        if contours[0].model.variables[1].key in PERIODS:
            # At low Hs a lognormal period runs on to minutes, which would squeeze all that matters.
            second = second[(second < _LONGEST_PERIOD) | (hs > 0.5 * hs.max())]
        second = np.append(second, [p.period for p in points])
        if cloud:
            hs, second = np.append(hs, cloud.hs_edges[1:-1]), np.append(second, cloud.edges[1:-1])
        return cls(_padded(hs, 0.1), _padded(second, 0.12))

    def fractions(self, points: Array) -> tuple[Array, Array]:
        """How far across and how far up each (hs, second) row lies."""
        across = (points[:, 1] - self.second[0]) / np.ptp(self.second)
        return across, (points[:, 0] - self.hs[0]) / np.ptp(self.hs)


def _padded(values: Array, share: float) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    pad = share * (high - low)
    return low - pad if low < -1e-3 else max(low - pad, 0.0), high + pad


@dataclass(frozen=True)
class Isoline:
    """A line of equal response. Each piece is an array of (hs, second variable) rows."""

    level: float
    pieces: tuple[Array, ...]


@dataclass(frozen=True)
class Isolines:
    """Lines at round levels, and the line that touches each contour at its design point."""

    regular: tuple[Isoline, ...]
    touching: tuple[Isoline, ...]
    fractile: float
    unit: str


def isolines(
    model: JointModel,
    response: Response,
    points: Sequence[DesignPoint],
    extent: Extent,
    *,
    fractile: float = 0.5,
) -> Isolines:
    from contourpy import contour_generator

    # The design points are grid nodes, so each touching line passes exactly through its own.
    hs = np.union1d(np.linspace(*extent.hs, _GRID[0] + 1)[1:], [p.hs for p in points])
    second = np.union1d(np.linspace(*extent.second, _GRID[1] + 1)[1:], [p.period for p in points])
    grid = np.stack(np.meshgrid(hs, second, indexing="ij"), axis=-1)

    @cache
    def field(*others: float) -> Array:
        """The response on the grid, with any further variables held at these values."""
        rest = np.broadcast_to(others, (*grid.shape[:2], len(others)))
        return response.quantile(SeaStates.of(model, np.concatenate([grid, rest], -1)), fractile)

    def trace(level: float, point: DesignPoint) -> Isoline:
        values = field(*list(point.state.values())[2:])
        pieces = contour_generator(second, hs, values, line_type="Separate").lines(level)
        return Isoline(level, tuple(np.asarray(piece)[:, ::-1] for piece in pieces))

    touching = [p.response if fractile == 0.5 else p.response_at_fractile for p in points]
    low, high = float(np.nanmin(field(*list(points[0].state.values())[2:]))), max(touching)
    step = round_step(max(high - low, 1e-12) / 10)
    regular = np.arange(np.floor(low / step) + 1, np.ceil(high / step) + 2) * step
    lines = tuple(trace(level, points[0]) for level in regular.tolist())
    return Isolines(lines, tuple(map(trace, touching, points)), fractile, response.unit)
