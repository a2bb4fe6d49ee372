"""Return values with their uncertainty."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.numerics import Array, Values

INTERVAL = 0.9
_SCORES = np.linspace(-3, 3, 25)
_NEVER = 1e-30  # per year; replaces the zero rate beyond the end of a tail


@dataclass(frozen=True)
class ReturnCurve:
    """Annual rates of exceeding `levels`: the posterior mean, and quantiles at `_SCORES` (rows). A
    quantile of the return level is where that quantile of the rate equals 1 / T."""

    levels: Array
    mean: Array
    quantiles: Array

    @classmethod
    def from_rates(cls, levels: Array, rates: Array) -> "ReturnCurve":
        """Summarise `rates`, which has one row per equally likely posterior draw."""
        ranks = np.round(len(rates) * ndtr(_SCORES) - 0.5).astype(int)
        return cls(levels, rates.mean(axis=0), np.sort(rates, axis=0)[ranks])

    def _at(self, rates: Array, return_period: Values) -> Values:
        rarity = -np.log(np.maximum(np.minimum.accumulate(rates), _NEVER))
        return np.interp(np.log(return_period), rarity, self.levels, left=np.nan)

    def level(self, return_period: Values, *, best_estimate: bool = False) -> Array:
        """Return the level whose mean rate is 1 / T, which includes parameter uncertainty, or the
        posterior median if `best_estimate`. NaN where storms are too rare to have one."""
        return (
            self.at_score(return_period, 0) if best_estimate else self._at(self.mean, return_period)
        )

    def at_score(self, return_period: Values, score: float) -> Array:
        """The quantile of the level at this normal score of its uncertainty."""
        place = float(np.interp(score, _SCORES, np.arange(len(_SCORES))))
        below, above = (
            self._at(self.quantiles[int(f(place))], return_period) for f in (np.floor, np.ceil)
        )
        return below + (above - below) * (place % 1)

    def interval(self, return_period: Values, confidence: float = INTERVAL) -> Array:
        """Return the lower and upper limits along the last axis."""
        score = float(ndtri((1 + confidence) / 2))
        return np.stack([self.at_score(return_period, side * score) for side in (-1, 1)], axis=-1)

    def rate(self, level: Values, *, best_estimate: bool = False) -> Array:
        rates = self.quantiles[len(_SCORES) // 2] if best_estimate else self.mean
        return np.exp(np.interp(level, self.levels, np.log(np.maximum(rates, _NEVER))))
