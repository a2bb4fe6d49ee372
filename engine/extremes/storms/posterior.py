"""The Bayesian Poisson–Pareto model of a record's highest storms.

Ordinary storms exceed the threshold at a steady annual rate, with Pareto excesses whose shape has
an informative prior. Tropical cyclones, where they occur, are a second such population: rare,
several times as strong, and seasonal. Each parameter's prior is a function of a standard normal
score, and the posterior is found by adaptive importance sampling on a fixed lattice.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Literal, Self

import numpy as np
from scipy.special import logsumexp, ndtr, ndtri

from engine.extremes.classical.pareto import excess_exceeded, excess_hazard
from engine.numerics import Array, lattice

Cyclones = Literal["none", "seasonal", "all-year"]

# The shape of ordinary storms: a mode, with one deviation below it and another above. Fitted
# freely, the eight records without cyclones in the manual's validation have shapes of -0.11 on
# average, yet their unseen years hold storms that only a shape near zero allows.
SHAPE_PRIOR = (0.0, 0.115, 0.04)
# The limit on the 10,000-year over the 100-year level, without cyclones. The published North Sea
# sites have 1.2 to 1.35.
MOST_GROWTH = 1.6
# Lognormal priors (median, log deviation) of the cyclones' annual rate above the threshold, and of
# their scale over that of ordinary storms. Where they come in most years, the prior is a judgement
# after the Gulf of Mexico's hurricanes. Where they pass now and then, most are far off or weak.
CyclonePrior = tuple[tuple[float, float], tuple[float, float]]
FREQUENT: CyclonePrior = (0.5, 0.6), (3.6, 0.45)
OCCASIONAL: CyclonePrior = (0.8, 0.9), (1.6, 0.6)
# The cyclone season, in years. Cyclones come in late summer, about 3.5 months before the roughest
# time of the year, and within some 100 days of their own peak.
_SEASON_LEAD, _SEASON_DOUBT, SEASON_REACH = 0.29, 0.13, 0.28
# The likelihood is raised to this power because the storms of one winter are not independent: in
# the ten validation records, yearly counts vary up to 2.2 times as much as Poisson counts.
WEIGHT = 0.75
_MISLABELLED = 1e-4  # the chance that a storm called tropical is not, which keeps logs finite
_VAGUE = 0.5  # log deviation of the vague priors on the ordinary rate and scale

DRAWS = 1000
_BLOCK = 50_000  # numbers per block, to fit in the processor's cache
_ROUNDS = (1500, 1500, 1500, 4000)  # lattice points per round; only the last round's are kept


@dataclass(frozen=True)
class Draws:
    """Posterior draws, one array per parameter. Rates are per year above the threshold. `season` is
    the time of year at which cyclones peak, or NaN if they have no season."""

    rate: Array
    scale: Array
    shape: Array
    cyclone_rate: Array
    cyclone_scale: Array
    cyclone_shape: Array
    season: Array

    def take(self, rows: Array) -> Self:
        return type(self)(*(getattr(self, part.name)[rows] for part in fields(self)))

    def mixed(self, other: Self, share: float) -> Self:
        """Return as many draws, of which this `share` come from `other`. Both are in order of
        severity, so evenly spaced ones stand for all."""
        count = len(self.rate)
        theirs = round(share * count)
        if theirs in (0, count):
            return other if theirs else self
        a, b = (
            draws.take(((np.arange(n) + 0.5) * count / n).astype(int))
            for draws, n in ((self, count - theirs), (other, theirs))
        )
        joined = {f.name: np.r_[getattr(a, f.name), getattr(b, f.name)] for f in fields(self)}
        # A draw without cyclones needs some season too, since all are shared out by theirs.
        joined["season"][: len(a.rate)] = np.where(a.cyclone_rate > 0, a.season, b.season[0])
        return type(self)(**joined)

    def ordinary(self, excess: Array) -> Array:
        """Return annual exceedance rates of ordinary storms, by draw (rows) and excess."""
        return _rates(excess, self.rate, self.shape, self.scale)

    def cyclones(self, excess: Array) -> Array:
        return _rates(excess, self.cyclone_rate, self.cyclone_shape, self.cyclone_scale)

    def in_season(self, when: Array) -> Array:
        """The density of cyclones over the year, a raised cosine, by draw and time of year."""
        if np.isnan(self.season).all():
            return np.ones((len(self.season), len(when)), dtype=np.float32)
        apart = when.astype(np.float32) - self.season.astype(np.float32)[:, None]
        apart = np.abs(apart - np.rint(apart)) / SEASON_REACH
        density = np.where(apart < 1, 1 + np.cos(np.pi * apart), 0) / (2 * SEASON_REACH)
        density[np.isnan(self.season)] = 1
        return density


def _rates(excess: Array, rate: Array, shape: Array, scale: Array) -> Array:
    return rate[:, None] * np.exp(-excess_hazard(excess, shape[:, None], scale[:, None]))


def _intensity(excess: Array, rate: Array, shape: Array, scale: Array) -> Array:
    """Storms per year and unit of excess: the rate times the Pareto density."""
    # Single precision halves the time of the whole fit.
    excess, rate, shape, scale = (x.astype(np.float32) for x in (excess, rate, shape, scale))
    hazard = excess_hazard(excess, shape[:, None], scale[:, None])
    return (rate / scale)[:, None] * np.exp(-(1 + shape[:, None]) * hazard)


@dataclass(frozen=True)
class Evidence:
    """The peaks above `threshold` in `years`: their excesses, their times of year, and the density
    of ordinary storms at those times. `roughest` is a time of year, and `ends` the range in which
    the tail of cyclones ends. `tropical` is True for each peak that is known to be a cyclone's."""

    threshold: float
    excess: Array
    when: Array
    usual_density: Array
    roughest: float
    years: float
    ends: tuple[float, float]
    tropical: Array | None = None
    prior: CyclonePrior = FREQUENT

    def parameters(self, z: Array, cyclones: Cyclones) -> Draws:
        """Map standard normal scores, one row per draw, to parameters."""
        rate = len(self.excess) / self.years * np.exp(_VAGUE * z[:, 0])
        scale = np.median(self.excess) / np.log(2) * np.exp(_VAGUE * z[:, 1])
        shape = np.maximum(_split_normal(z[:, 2], *SHAPE_PRIOR), -0.9)
        if cyclones == "none":
            nothing = np.zeros(len(z))
            return Draws(rate, scale, shape, nothing, scale, nothing, nothing + np.nan)
        (usual_rate, rate_doubt), (strength, strength_doubt) = self.prior
        cyclone_rate = usual_rate * np.exp(rate_doubt * z[:, 3])
        strong = scale * strength * np.exp(strength_doubt * z[:, 4])
        end = self.ends[0] + (self.ends[1] - self.ends[0]) * ndtr(z[:, 5])
        bounded = np.maximum(-strong / (end - self.threshold), -0.9)
        season = self.roughest - _SEASON_LEAD + _SEASON_DOUBT * z[:, 6]
        season = season % 1 if cyclones == "seasonal" else season * np.nan
        return Draws(rate, scale, shape, cyclone_rate, strong, bounded, season)

    def intensities(self, draws: Draws) -> tuple[Array, Array | float]:
        """Return the intensities of ordinary storms and of cyclones, by draw and peak."""
        ordinary = (
            _intensity(self.excess, draws.rate, draws.shape, draws.scale) * self.usual_density
        )
        if not draws.cyclone_rate.any():
            return ordinary, 0.0
        strong = _intensity(
            self.excess, draws.cyclone_rate, draws.cyclone_shape, draws.cyclone_scale
        )
        if self.tropical is not None:
            ordinary[:, self.tropical] *= _MISLABELLED
        return ordinary, strong * draws.in_season(self.when)

    def log_likelihood(self, draws: Draws) -> Array:
        """Return the Poisson log likelihood, Σ ln(intensity) - years × rate, less a penalty on
        tails that grow implausibly fast."""
        count = len(draws.rate)
        blocks = np.array_split(np.arange(count), 1 + count * len(self.excess) // _BLOCK)
        with np.errstate(divide="ignore"):
            total = np.concatenate(
                [np.log(sum(self.intensities(draws.take(rows)))).sum(axis=1) for rows in blocks]
            )
        hundred, ten_thousand = (
            self.threshold + excess_exceeded(1 / (years * draws.rate), draws.shape, draws.scale)
            for years in (100, 10_000)
        )
        total -= self.years * (draws.rate + draws.cyclone_rate)
        return WEIGHT * total - 0.5 * np.square(
            np.maximum(ten_thousand / hundred - MOST_GROWTH, 0) / 0.02
        )


def _split_normal(z: Array, mode: float, below: float, above: float) -> Array:
    """The value at the normal score z of two half-normals that meet at their mode."""
    share = below / (below + above)
    lower = below * ndtri(np.clip(ndtr(z) / (2 * share), 1e-300, 0.5))
    upper = -above * ndtri(np.clip(ndtr(-z) / (2 * (1 - share)), 1e-300, 0.5))
    return mode + lower + upper


def weighted_sample(evidence: Evidence, cyclones: Cyclones) -> tuple[Draws, Array]:
    """Return draws and the logs of their weights, whose mean is the marginal likelihood."""

    def log_posterior(z: Array) -> Array:
        prior = -0.5 * np.square(z).sum(axis=1)
        return prior + evidence.log_likelihood(evidence.parameters(z, cyclones))

    z, log_weights = _importance_sample(log_posterior, 3 if cyclones == "none" else 7)
    return evidence.parameters(z, cyclones), log_weights


def sample(evidence: Evidence, cyclones: Cyclones) -> tuple[Draws, float]:
    """Return `DRAWS` equally likely posterior draws, and the log marginal likelihood."""
    draws, log_weights = weighted_sample(evidence, cyclones)
    total = logsumexp(log_weights)
    # Systematic resampling in order of severity gives the rare heavy tails their exact share.
    far = 2 * evidence.excess.max(keepdims=True)
    order = np.argsort((draws.ordinary(far) + draws.cyclones(far))[:, 0] + 1e-12 * draws.shape)
    steps = (np.arange(DRAWS) + 0.5) / DRAWS
    chosen = np.searchsorted(np.cumsum(np.exp(log_weights[order] - total)), steps)
    return draws.take(order[chosen]), float(total - np.log(len(log_weights)))


def _importance_sample(
    log_density: Callable[[Array], Array], dimensions: int
) -> tuple[Array, Array]:
    """Return points and their log weights. Each round draws from a normal distribution that is
    somewhat wider than the last round's weighted points."""
    centre, root = np.zeros(dimensions), np.diag([0.4, 0.5, *[1.2] * (dimensions - 2)])
    for count in _ROUNDS:
        unit = lattice(count, dimensions)
        z = centre + unit @ root.T
        log_proposal = -0.5 * np.square(unit).sum(axis=1) - np.log(root.diagonal()).sum()
        log_weights = log_density(z) - log_proposal
        # Capped at the 40th largest, so that a few lucky points cannot collapse the next round.
        weights = np.exp(np.minimum(log_weights - np.sort(log_weights.clip(-1e9))[-40], 0))
        centre = np.average(z, axis=0, weights=weights + 1e-300)
        spread = np.cov(z.T, aweights=weights + 1e-300, bias=True)
        root = np.linalg.cholesky(1.6 * spread + 1e-6 * np.eye(dimensions))
    return z, log_weights
