"""The wind in tropical cyclones, given their peak Hs.

Cyclones are a few in a hundred of the storms that the conditional extremes model is fitted to, so
that model follows the ordinary storms. Cyclones therefore have a regression of their own,
ln U = α + β ln Hs + σ Z, which is mixed with it by the chance that a storm of that Hs is a cyclone.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.extremes.storms.model import StormModel
from engine.extremes.storms.parts import PartRates
from engine.numerics import Array

# Hs grows as U² in a fully developed sea, and as U where the fetch limits it, so β lies between 1/2
# and 1. By judgement, α is centred on the wind of a fully developed sea at this Hs, in m.
_REFERENCE_HS = 8.0
_FULLY_DEVELOPED = 0.025  # Hs / U², in s²/m, of the Pierson–Moskowitz spectrum
# The normal priors of ln U at the reference Hs, and of β.
_MEANS = np.array([np.log(_REFERENCE_HS / _FULLY_DEVELOPED) / 2, 0.75])
_DEVIATIONS = np.array([0.25, 0.15])
_SPREAD_PRIOR = 0.2, 4  # by judgement: σ, and the number of cyclones that it is worth
GRID = (np.arange(50) + 0.5) / 50  # the shares at which each kind of storm is summarised
_SCORES = ndtri(GRID)


@dataclass(frozen=True)
class PowerLaw:
    """A wind whose median is `wind` at `hs`, and grows as Hs to the `power`. Its logarithm has the
    standard deviation `spread`."""

    hs: float
    wind: float
    power: float
    spread: float

    def quantiles(self, hs: Array) -> Array:
        """Return the wind by Hs (rows) and `GRID`."""
        return self.wind * (hs[:, None] / self.hs) ** self.power * np.exp(self.spread * _SCORES)


@dataclass(frozen=True)
class CycloneWind:
    """The wind in cyclones.

    `draws` are from the posterior of `law`. `seen` counts the likely cyclones with a wind in the
    record, and `conflict` is how far their own power lies from the prior, in standard errors.
    `chances` are those that a storm is a cyclone, given that it peaks at `levels` of Hs.
    """

    law: PowerLaw
    draws: list[PowerLaw]
    seen: int
    conflict: float
    levels: Array
    chances: Array

    @classmethod
    def fit(
        cls, storms: StormModel, winds: Array, rates: PartRates, count: int, seed: int
    ) -> "CycloneWind":
        """Fit the `winds` of all the model's peaks, of which only the likely cyclones have weight.
        `rates` are those of the study's months and sector, and `count` is the number of draws."""
        used = (winds > 0) & (storms.cyclone_chance > 0.5)
        # The weight starts from zero, so that no storm enters the fit with a jump.
        weights = 2 * storms.cyclone_chance[used] - 1
        x, y = np.log(storms.peaks.values[used] / _REFERENCE_HS), np.log(winds[used])
        mean, covariance, spread = _posterior(x, y, weights)
        rng, freedom = np.random.default_rng([seed, 1]), _SPREAD_PRIOR[1] + weights.sum()
        errors = rng.standard_t(freedom, (count, 2)) @ np.linalg.cholesky(covariance).T
        laws = [
            PowerLaw(_REFERENCE_HS, float(np.exp(level)), float(power), spread)
            for level, power in [mean, *(mean + errors)]
        ]
        cyclones, every = (
            np.maximum(-np.diff(kind.mean(axis=0)), 0)
            for kind in (rates.seen + rates.assumed, rates.total)
        )
        reached = every > 0
        return cls(
            law=laws[0],
            draws=laws[1:],
            seen=int(used.sum()),
            conflict=_conflict(x, y, weights, spread),
            levels=((storms.bounded[1:] + storms.bounded[:-1]) / 2)[reached],
            chances=np.minimum(cyclones[reached] / every[reached], 1),
        )

    @property
    def development(self) -> float:
        """The median wind over that of a fully developed sea. Far below 1, the seas are swell."""
        return self.law.wind / float(np.sqrt(self.law.hs / _FULLY_DEVELOPED))

    def chance(self, hs: Array) -> Array:
        """Return the probability that a storm with this peak Hs is a cyclone."""
        return np.interp(hs, self.levels, self.chances)

    def mixed(self, hs: Array, ordinary: Array, shares: Array, draw: int | None = None) -> Array:
        """Return quantiles of the wind in storms of either kind, by Hs (rows) and `shares`.
        `ordinary` has those of ordinary storms at `GRID`, and `draw` picks one of `draws`."""
        strong = (self.law if draw is None else self.draws[draw]).quantiles(hs)
        found = np.full((len(hs), len(shares)), np.nan)
        for i, chance in enumerate(self.chance(hs)):
            if np.isfinite(winds := np.sort(np.r_[ordinary[i], strong[i]])).all():
                below = [np.interp(winds, kind[i], GRID, 0, 1) for kind in (ordinary, strong)]
                found[i] = np.interp(shares, (1 - chance) * below[0] + chance * below[1], winds)
        return found


def _posterior(x: Array, y: Array, weights: Array) -> tuple[Array, Array, float]:
    """Return the mean and covariance of the two coefficients of y on x, and the spread about it."""
    design, (spread, worth) = np.column_stack([np.ones(len(x)), x]), _SPREAD_PRIOR
    squares, products = design.T * weights @ design, design.T * weights @ y
    variance = spread**2
    for _ in range(10):  # the coefficients and the spread each depend a little on the other
        covariance = np.linalg.inv(squares / variance + np.diag(_DEVIATIONS**-2))
        mean = covariance @ (products / variance + _MEANS / _DEVIATIONS**2)
        scatter = weights @ (y - design @ mean) ** 2 + np.trace(squares @ covariance)
        variance = (worth * spread**2 + scatter) / (worth + weights.sum())
    return mean, covariance, float(np.sqrt(variance))


def _conflict(x: Array, y: Array, weights: Array, spread: float) -> float:
    """Return the least-squares slope less its prior mean, in standard errors of that difference."""
    if len(np.unique(x)) < 2:
        return 0.0
    x = x - np.average(x, weights=weights)
    squares = weights @ x**2
    slope = weights @ (x * y) / squares
    return float((slope - _MEANS[1]) / np.sqrt(spread**2 / squares + _DEVIATIONS[1] ** 2))
