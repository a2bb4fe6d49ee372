"""The conditional extremes model of Heffernan and Tawn (2004), on Laplace margins.

For x above a threshold, Y = a x + x^b Z, where Z does not depend on x.
"""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array, Values

# At b = 1 the two terms are the same, and a could not be told from the mean of Z.
_POWERS = np.linspace(-1, 0.8, 91)


def laplace(exceedance: Values) -> Array:
    """The standard Laplace value that is exceeded with this probability."""
    q = np.asarray(exceedance, dtype=float)
    with np.errstate(all="ignore"):
        return np.where(q < 0.5, -np.log(2 * q), np.log(2 * (1 - q)))


def laplace_exceedance(y: Array) -> Array:
    tail = np.exp(-np.abs(y)) / 2
    return np.where(y > 0, tail, 1 - tail)


def laplace_scores(values: Array) -> Array:
    """Return the Laplace scores of the ranks. Ties share their mean rank."""
    ordered = np.sort(values)
    ranks = (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 1) / 2
    return laplace(1 - ranks / (len(values) + 1))


@dataclass(frozen=True)
class ConditionalFit:
    """A fit of Y = a x + x^b Z. `residuals` holds Z for each fitted pair, in order."""

    a: float
    b: float
    residuals: Array

    @classmethod
    def fit(cls, x: Array, y: Array) -> "ConditionalFit":
        """Fit by maximum likelihood, taking Z as normal. Given b, that is the regression of y / x^b
        on x^(1 − b), with the log likelihood −n ln σ − b Σ ln x."""
        scale = x ** _POWERS[:, None]
        across, up = (v / scale - (v / scale).mean(axis=1, keepdims=True) for v in (x, y))
        slopes = (across * up).sum(axis=1) / np.maximum((across**2).sum(axis=1), 1e-12)
        slopes = slopes.clip(-1, 1)
        variance = np.maximum(((up - slopes[:, None] * across) ** 2).mean(axis=1), 1e-12)
        best = np.argmin(np.log(variance) / 2 + _POWERS * np.log(x).mean())
        return cls(float(slopes[best]), float(_POWERS[best]), (y - slopes[best] * x) / scale[best])

    def given(self, x: Array, residuals: Values) -> Array:
        return self.a * x + x**self.b * residuals

    def quantiles(self, x: Array, shares: Array) -> Array:
        """Return quantiles of Y, by x (rows) and share p. Y has the same margin as X, so beyond x
        it exceeds x − ln(1 − p) with a probability of at most 1 − p, and likewise downwards."""
        x = x[:, None]
        free = self.given(x, np.quantile(self.residuals, shares))
        return np.clip(free, np.log(shares) - x, x - np.log1p(-shares))


def resampled(x: Array, y: Array, count: int, rng: np.random.Generator) -> list[ConditionalFit]:
    """Return `count` bootstrap fits."""
    samples = rng.integers(len(x), size=(count, len(x)))
    return [ConditionalFit.fit(x[rows], y[rows]) for rows in samples]
