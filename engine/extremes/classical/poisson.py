"""One model for peaks over a threshold, annual maxima and the r largest storms of each year.

Storms above a base level come at a Poisson rate, and their excesses follow a tail. With a
generalised Pareto tail the year's maximum is a GEV, and with an exponential one a Gumbel, so one
likelihood and one kind of interval serve them all.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri, lambertw, log_ndtr, ndtri_exp

from engine.distributions.base import NormalMap
from engine.extremes.classical.pareto import excess_exceeded, excess_hazard
from engine.numerics import Array, Values, minimise
from engine.registry import Registry

# The scale is searched as the excess with this probability, which the shape hardly moves.
_ANCHOR = 0.15
# The standard deviation of the normal prior that shrinks a shape towards another. Chosen by
# judgement, so that a few dozen peaks can move the shape and one storm cannot.
_SHAPE_DOUBT = 0.15
_MOST_DISTINCT, _KEPT_APART = 220, 80  # beyond 220 peaks, all but the top 80 are pooled for speed


@dataclass(frozen=True)
class Tail:
    """A distribution of excesses. Each function takes the shape and the scale last. `log_growth` is
    the log of the hazard's slope, given the excess and its hazard."""

    label: str
    shapes: tuple[float, float]
    hazard: Callable[[Values, Values, Values], Array]
    exceeded: Callable[[Values, Values, Values], Array]
    log_growth: Callable[[Array, Array, Array, Array], Array]


def _pareto(label: str, shapes: tuple[float, float]) -> Tail:
    def log_growth(_: Array, hazard: Array, shape: Array, scale: Array) -> Array:
        return -shape * hazard - np.log(scale)

    return Tail(label, shapes, excess_hazard, excess_exceeded, log_growth)


TAILS = Registry(
    "tail",
    {
        "gpd": _pareto("Generalised Pareto", (-1.0, 1.5)),
        "exponential": _pareto("Exponential", (0.0, 0.0)),
        "weibull": Tail(
            "Weibull",
            (0.3, 5.0),
            lambda x, shape, scale: (np.maximum(x, 0) / scale) ** shape,
            lambda p, shape, scale: scale * np.maximum(-np.log(p), 0) ** (1 / shape),
            lambda x, h, shape, _: np.log(shape * h / x),
        ),
    },
)


@dataclass(frozen=True)
class Storms(NormalMap):
    """A Poisson model of `rate` storms a year above `base`, and its annual maximum."""

    tail: str
    base: Values
    rate: Values
    shape: Values
    scale: Values

    @property
    def parameters(self) -> tuple[Values, Values, Values, Values]:
        return self.base, self.rate, self.shape, self.scale

    def level(self, return_period: Values) -> Array:
        """Return the level that is exceeded once in `return_period` years."""
        per_storm = 1 / (self.rate * return_period)
        return self.base + TAILS[self.tail].exceeded(per_storm, self.shape, self.scale)

    def exceedances(self, x: Values) -> Array:
        """The mean number of storms a year that exceed x."""
        hazard = TAILS[self.tail].hazard(x - self.base, self.shape, self.scale)
        return self.rate * np.exp(-np.maximum(hazard, -50))

    def from_normal(self, u: Values) -> Array:
        return self.level(-1 / np.minimum(log_ndtr(u), -1e-300))

    def to_normal(self, x: Values) -> Array:
        return ndtri_exp(-self.exceedances(x))

    @property
    def gev(self) -> tuple[float, float]:
        """The location and scale of the year's maximum, for a Pareto tail."""
        return float(self.level(1.0)), float(self.scale * self.rate**self.shape)


@dataclass(frozen=True)
class Observed:
    """Excesses over `base`, each counted `weights` times. Peaks over a threshold cover `years`. For
    the r largest, each year is censored below its r-th storm, whose excess is in `lowest`."""

    tail: str
    base: float
    excess: Array
    weights: Array
    years: float = 0.0
    lowest: Array | None = None

    @classmethod
    def over(cls, tail: str, threshold: float, peaks: Array, years: float) -> "Observed":
        """Collect peaks over a threshold. If there are hundreds, the low ones are pooled."""
        excess = np.sort(peaks) - threshold
        starts = np.arange(len(excess))
        if len(excess) > _MOST_DISTINCT:
            pooled = len(excess) - _KEPT_APART
            pools = np.linspace(0, pooled, _MOST_DISTINCT - _KEPT_APART, endpoint=False)
            starts = np.r_[pools.astype(int), starts[pooled:]]
        weights = np.diff(np.r_[starts, len(excess)])
        return cls(tail, threshold, np.add.reduceat(excess, starts) / weights, weights, years)

    @classmethod
    def largest(cls, tail: str, by_year: Array) -> "Observed":
        """The r largest storms, given as one row per year with NaN where it has fewer."""
        base, known = float(np.nanmin(by_year)), by_year[np.isfinite(by_year)]
        lowest = np.nanmin(by_year, axis=1) - base
        return cls(tail, base, known - base, np.ones(len(known)), lowest=lowest)

    def _evaluate(self, shape: Array, position: Array) -> tuple[Array, Array, Array]:
        """Return the profile log-likelihood Σ ln f(excess) + n ln(rate), the best rate and the
        scale. `position` is ln(the excess with probability `_ANCHOR` / the largest excess)."""
        tail, count = TAILS[self.tail], self.weights.sum()
        scale = np.exp(position) * self.excess.max() / tail.exceeded(_ANCHOR, shape, 1.0)
        trials = shape[:, None], scale[:, None]
        with np.errstate(all="ignore"):
            exposure = np.full(len(shape), self.years)
            if self.lowest is not None:
                exposure = np.exp(-tail.hazard(self.lowest, *trials)).sum(axis=1)
            rate = count / exposure
            hazard = tail.hazard(self.excess, *trials)
            log_density = tail.log_growth(self.excess, hazard, *trials) - hazard
            total = log_density @ self.weights + count * np.log(rate)
        return np.where(np.isfinite(total), total, -np.inf), rate, scale

    def _best(self, near: float | None) -> Array:
        """Return the likeliest shape and position, with a normal prior `near` a shape if given."""

        def cost(shape: Array, position: Array) -> Array:
            pull = 0 if near is None else ((shape - near) / _SHAPE_DOUBT) ** 2 / 2
            return pull - self._evaluate(shape, position)[0]

        best = minimise(cost, [TAILS[self.tail].shapes, (-5, 1.5)], first=23, rounds=1)
        # The valley is slanted, so the box slides along it before it shrinks.
        step, (low, high) = np.array([0.04, 0.1]), TAILS[self.tail].shapes
        offsets = np.reshape(np.meshgrid(*[np.arange(-2, 3)] * 2), (2, -1))
        for _ in range(60):
            grid = np.clip(best + step * offsets.T, (low, -9), (high, 4)).T
            previous, best = best, grid[:, cost(*grid).argmin()]
            at_edge = np.abs((best - previous) / step).max() > 1.5
            step = step if at_edge else step / 3
            if step[0] < 2e-5:
                break
        return best

    @cached_property
    def _likeliest(self) -> Array:
        return self._best(None)

    def fit(self, *, near: float | None = None) -> Storms:
        """Fit by maximum likelihood, shrinking the shape towards `near` if that is given."""
        shape, position = (self._likeliest if near is None else self._best(near))[:, None]
        _, rate, scale = self._evaluate(shape, position)
        return Storms(self.tail, self.base, float(rate[0]), float(shape[0]), float(scale[0]))

    def plausible(self, confidence: float, *, side: int = 90) -> Storms:
        """Return arrays of the models that a likelihood-ratio test accepts. The range of any level
        over them is its profile-likelihood interval."""
        best = self._likeliest
        floor = self._evaluate(*best[:, None])[0][0] - chdtri(1, 1 - confidence) / 2
        shapes = TAILS[self.tail].shapes
        low, high = np.array([shapes[0], best[1] - 2]), np.array([shapes[1], best[1] + 2])
        for count in (25, 25, side):
            grid = np.c_[best, np.reshape(np.meshgrid(*np.linspace(low, high, count).T), (2, -1))]
            total, rate, scale = self._evaluate(*grid)
            inside, step = total >= floor, (high - low) / (count - 1)
            low = np.maximum(grid[:, inside].min(axis=1) - 1.5 * step, [shapes[0], -np.inf])
            high = np.minimum(grid[:, inside].max(axis=1) + 1.5 * step, [shapes[1], np.inf])
        # Each rate may move by the two factors c that solve n (c - 1 - ln c) = total - floor.
        spare = -np.exp(-1 - np.maximum(total[inside] - floor, 1e-9) / self.weights.sum())
        factors = np.r_[-lambertw(spare, 0).real, -lambertw(spare, -1).real]
        rate, shape, scale = np.tile([rate[inside], grid[0, inside], scale[inside]], 2)
        return Storms(self.tail, self.base, rate * factors, shape, scale)


def level_range(models: Storms, return_periods: Values) -> Array:
    """The least and the greatest level at each return period, as rows."""
    levels = models.level(np.asarray(return_periods, dtype=float)[..., None])
    return np.stack([levels.min(axis=-1), levels.max(axis=-1)], axis=-1)
