"""The axis ranges of a contour plot, and lines of equal response in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from engine.contours.contour import Contour
from engine.design.points import DesignPoint
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.records.summary import Cloud, round_step
from engine.response.base import Response, SeaStates
from engine.variables import PERIODS

Span = tuple[float, float]
_LONGEST_PERIOD = 32.0
_GRID = (60, 140)
_NEAR = 0.12  # share of the figure's size


@dataclass(frozen=True)
class Extent:
    """The ranges of Hs and of the second variable that a figure shows."""

    hs: Span
    second: Span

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
            # A lognormal period runs on to minutes at low Hs, which would squeeze the useful range.
            second = second[(second < _LONGEST_PERIOD) | (hs > 0.5 * hs.max())]
        second = np.append(second, [p.period for p in points])
        if cloud:
            hs, second = np.append(hs, cloud.hs_edges[1:-1]), np.append(second, cloud.edges[1:-1])
            hs = np.append(hs, cloud.highest[:, 0])
        return cls(_padded(hs, 0.1), _padded(second, 0.12))

    def kept(self, wanted: "Extent", essential: Array) -> "Extent":
        """Return these ranges, widened to `wanted` where they would cut off an `essential` (hs,
        second) row, and replaced by it where they are far too wide."""

        def axis(own: Span, other: Span, values: Array) -> Span:
            if np.ptp(other) < 0.4 * np.ptp(own):
                return other
            if own[0] <= values.min() and values.max() <= own[1] - 0.01 * np.ptp(own):
                return own
            return min(own[0], other[0]), max(own[1], other[1])

        return Extent(*map(axis, (self.hs, self.second), (wanted.hs, wanted.second), essential.T))

    def fractions(self, points: Array) -> tuple[Array, Array]:
        """Return the position of each (hs, second) row as fractions of the width and height."""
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

    def where(self, keep: Callable[[Array], Array]) -> "Isoline":
        """Return the parts of the line on which `keep` is True."""
        parts = []
        for piece in self.pieces:
            kept = keep(piece)
            runs = np.split(np.arange(len(piece)), np.flatnonzero(np.diff(kept)) + 1)
            parts += [piece[run] for run in runs if kept[run[0]] and len(run) > 1]
        return Isoline(self.level, tuple(parts))


@dataclass(frozen=True)
class Isolines:
    """Lines at round levels, and the line that touches each contour at its design point."""

    regular: tuple[Isoline, ...]
    touching: tuple[Isoline, ...]
    fractile: float
    unit: str

    def trimmed(self, outer: Contour, points: Sequence[DesignPoint], extent: Extent) -> "Isolines":
        """Trim the regular lines to the `outer` contour, and the others to near their points."""

        def near(line: Isoline, point: DesignPoint) -> Isoline:
            centre = np.array(extent.fractions(np.array([[point.hs, point.period]])))

            def distance(rows: Array) -> Array:
                return np.hypot(*(np.array(extent.fractions(rows)) - centre))

            pieces = line.where(lambda rows: distance(rows) < _NEAR).pieces
            return Isoline(line.level, tuple(sorted(pieces, key=lambda p: distance(p).min())[:1]))

        regular = [line.where(lambda rows: _inside(outer.points, rows)) for line in self.regular]
        touching = map(near, self.touching, points)
        drawn = tuple(line for line in regular if line.pieces)
        return replace(self, regular=drawn, touching=tuple(touching))


def _inside(outline: Array, rows: Array) -> Array:
    """Return a mask of the rows inside the outline, by the even-odd rule."""
    (y0, x0), (y1, x1) = outline[::3, :2].T, np.roll(outline[::3, :2], 1, axis=0).T
    y, x = rows[:, :1], rows[:, 1:]
    with np.errstate(all="ignore"):
        crossings = ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return crossings.sum(axis=1) % 2 == 1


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
    step = round_step(max(high - low, 1e-12) / 7)
    regular = np.arange(np.floor(low / step) + 1, np.ceil(high / step)) * step
    lines = tuple(trace(level, points[0]) for level in regular.tolist())
    return Isolines(lines, tuple(map(trace, touching, points)), fractile, response.unit)
