"""The full long-term integral: Haver, Eq. 2; Winterstein et al. (1993), Eq. 1.

It is taken in standard normal space, on a lattice that is spread wide so as to reach the tails. One
lattice serves every level, any number of variables, and responses with no scatter.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from engine.design.points import require_finite
from engine.distributions.base import NormalMap, normal_logpdf
from engine.distributions.quantile_curve import QuantileCurve
from engine.errors import InputError
from engine.interruption import checkpoint
from engine.joint.model import JointModel
from engine.numerics import Array, lattice, solve_increasing
from engine.response.base import Response, SeaStates

_SPREAD = 2.6  # the lattice's deviation; chosen by judgement, so that scores of 5 to 6 are covered
_REACH = 8.3  # the probability beyond this radius is 1e-15
_SIZES = (10_946, 28_657, 75_025, 196_418, 514_229)  # Fibonacci numbers suit the lattice best
_COARSE = 4181
TOLERANCE = 5e-4


def _sea_states(
    model: JointModel, u: Array, log_density: Array, count: int
) -> tuple[Array, Array, Array]:
    checkpoint()
    near = np.linalg.norm(u, axis=1) < _REACH
    u, weights = u[near], np.exp(normal_logpdf(u[near]).sum(axis=1) - log_density[near]) / count
    with np.errstate(all="ignore"):
        return u, np.clip(model.from_normal(u), -1e6, 1e6), weights


@dataclass(frozen=True)
class Lattices:
    """A cache of a model's sea states on each size of lattice, shared by all its responses."""

    model: JointModel
    _known: dict[int, tuple[Array, Array, Array]] = field(default_factory=dict)

    @cached_property
    def all_states(self) -> "Lattices":
        return Lattices(self.model.of_all_states)

    def sea_states(self, count: int) -> tuple[Array, Array, Array]:
        """Return a lattice's normal scores, its sea states and their probability weights."""
        if count not in self._known:
            scores = lattice(count, len(self.model.variables))
            log_density = (normal_logpdf(scores) - np.log(_SPREAD)).sum(axis=1)
            self._known[count] = _sea_states(self.model, _SPREAD * scores, log_density, count)
        return self._known[count]

    def rare_sea_states(self, chance: float) -> tuple[Array, Array]:
        """Return sea states and weights that give levels to about 1 %, down to this `chance`."""
        u, points, weights = self.sea_states(_SIZES[0] if self.model.variables[2:] else _COARSE)
        kept = (u[:, 0] > -3) & (weights > 1e-6 * chance)
        return points[kept], weights[kept]


@dataclass(frozen=True)
class Integral:
    """Weighted sea states and their short-term distributions."""

    u: Array
    points: Array
    weights: Array
    short_term: NormalMap

    @classmethod
    def over(
        cls, model: JointModel, response: Response, u: Array, log_density: Array, count: int
    ) -> "Integral":
        """Build the integral from `count` draws of a density, of which `u` are those kept."""
        return cls.at(model, response, *_sea_states(model, u, log_density, count))

    @classmethod
    def at(
        cls, model: JointModel, response: Response, u: Array, points: Array, weights: Array
    ) -> "Integral":
        checkpoint()
        with np.errstate(all="ignore"):
            short_term = response.short_term(SeaStates.of(model, points))
            medians = short_term.from_normal(0.0)
        require_finite(model, points, np.where(weights > 1e-12, medians, 0))
        return cls(u, points, weights, short_term)

    def terms(self, level: float | Array) -> Array:
        checkpoint()
        with np.errstate(all="ignore"):
            return self.weights * np.nan_to_num(self.short_term.sf(level))

    def level(self, p: float, near: float | None = None) -> float:
        """The response that one event exceeds with probability p."""

        def excess(level: Array) -> Array:
            return np.log(p / np.maximum(self.terms(level).sum(), 1e-300))

        if near is None:  # the same quantile of the medians alone is never far below
            with np.errstate(all="ignore"):
                medians = np.nan_to_num(self.short_term.from_normal(0.0), nan=-np.inf)
            order = np.argsort(-medians)
            near, step = medians[order[np.searchsorted(np.cumsum(self.weights[order]), p)]], 0.3
        else:
            step = 0.01
        reach = step * abs(near) or 1e-9
        side = 1 if excess(np.asarray(near)) < 0 else -1
        for _ in range(60):
            if side * excess(np.asarray(near + side * reach)) >= 0:
                ends = sorted([near, near + side * reach])
                return float(solve_increasing(excess, *ends, tolerance=2e-4, precision=1e-6))
            near, reach = near + side * reach, 2 * reach
        text = "The search for the long-term level does not converge: the response is unbounded."
        raise InputError(text, about="response")

    def annual_maximum(self, events_per_year: float, low: float, high: float) -> NormalMap:
        """Return the annual maximum's distribution, extrapolated linearly beyond two levels."""
        levels = np.linspace(low, high, 40)
        rates = events_per_year * np.array([self.terms(level).sum() for level in levels])
        scores = -ndtri(-np.expm1(-np.maximum(rates, 1e-300)).clip(-1 + 1e-9))
        highest_before = np.r_[-np.inf, np.maximum.accumulate(scores)[:-1]]
        rising = (scores > highest_before + 1e-6) & (rates > 1e-14)
        if rising.sum() < 3:
            text = "The response is almost constant, so it has no long-term distribution."
            raise InputError(text, about="response")
        return QuantileCurve(scores[rising], levels[rising], logged=False)


@dataclass(frozen=True)
class LongTerm:
    """Long-term levels, and the largest relative `change` of one at the last refinement."""

    integral: Integral
    levels: tuple[float, ...]
    change: float


def converge(
    model: JointModel,
    response: Response,
    return_periods: Sequence[float],
    lattices: Lattices | None = None,
) -> LongTerm:
    """Refine the lattice until no level moves by more than `TOLERANCE`."""
    chances = [model.population.exceedance(years) for years in return_periods]
    levels: list[float | None] = [None] * len(chances)
    lattices = lattices or Lattices(model)
    for count in _SIZES:
        integral = Integral.at(model, response, *lattices.sea_states(count))
        refined = list(map(integral.level, chances, levels))
        change = max(
            np.inf if old is None else abs(new - old) / max(abs(new), 1e-300)
            for new, old in zip(refined, levels, strict=True)
        )
        levels = [*refined]
        if change < TOLERANCE:
            break
    return LongTerm(integral, tuple(refined), float(change))


def _near(integral: Integral, level: float, z: Array) -> tuple[Array, Array]:
    """Move standard normal points to where the level is exceeded; also return their log density."""
    terms = integral.terms(level)
    mean = terms @ integral.u / terms.sum()
    covariance = np.cov(integral.u.T, aweights=terms, bias=True)
    root = np.linalg.cholesky(1.5 * covariance + 0.05 * np.eye(len(mean)))  # widened, for safety
    return mean + z @ root.T, normal_logpdf(z).sum(axis=1) - np.log(root.diagonal()).sum()


def sampling_check(
    model: JointModel,
    response: Response,
    level: float,
    centre: Array,
    rng: np.random.Generator,
    count: int = 10_000,
) -> tuple[float, float]:
    """Return the exceedance probability and its standard error, by importance sampling that does
    not use the lattice: around the FORM point `centre`, and widely for safety."""
    z = rng.standard_normal((count, len(centre)))
    u = np.where(rng.random((count, 1)) < 0.75, centre + z, _SPREAD * z)
    local = normal_logpdf(u - centre).sum(axis=1)
    wide = (normal_logpdf(u / _SPREAD) - np.log(_SPREAD)).sum(axis=1)
    log_density = np.logaddexp(np.log(0.75) + local, np.log(0.25) + wide)
    terms = Integral.over(model, response, u, log_density, count).terms(level)
    return float(terms.sum()), float(np.sqrt(max((terms**2).sum() - terms.sum() ** 2 / count, 0)))


def contributions(
    model: JointModel, response: Response, integral: Integral, level: float, cells: int = 36
) -> tuple[Array, Array, Array]:
    """Return cell edges in Hs and the second variable, and each cell's share of exceedances."""
    count = _SIZES[1]
    u, log_density = _near(integral, level, lattice(count, len(model.variables)))
    close = Integral.over(model, response, u, log_density, count)
    points, terms = close.points[:, :2], close.terms(level)
    spans = np.quantile(points, ndtr([-3.3, 3.3]), axis=0, weights=terms, method="inverted_cdf")
    shares, edges = np.histogramdd(points, cells, spans.T.tolist(), weights=terms)
    return edges[0], edges[1], shares / terms.sum()
