"""Copulas of one parameter (Zhang 2014, chapter 5), in their standard forms.

They work on normal scores, a for the first variable and b for the second, and are arranged so that
neither tail loses precision. `theta` may be an array.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from engine.numerics import Array, Values, minimise, solve_increasing
from engine.registry import Registry

_FURTHEST = 30.0
_CELL = 0.1


@dataclass(frozen=True)
class Copula(ABC):
    theta: Values

    label: ClassVar[str]
    equation: ClassVar[str]
    limits: ClassVar[tuple[float, float]]

    @abstractmethod
    def score(self, a: Array, b: Array) -> Array:
        """Return the conditional normal score of b, given a."""

    @abstractmethod
    def logpdf(self, a: Array, b: Array) -> Array: ...

    def from_score(self, a: Array, score: Array) -> Array:
        """The inverse of `score`."""
        return solve_increasing(lambda b: self.score(a, b) - score, -_FURTHEST, _FURTHEST)


class Gaussian(Copula):
    label = "Gaussian copula"
    equation = "normal scores with correlation theta"
    limits = (-0.995, 0.995)

    def score(self, a: Array, b: Array) -> Array:
        return (b - self.theta * a) / np.sqrt(1 - self.theta**2)

    def from_score(self, a: Array, score: Array) -> Array:
        return self.theta * a + score * np.sqrt(1 - self.theta**2)

    def logpdf(self, a: Array, b: Array) -> Array:
        return (b**2 - self.score(a, b) ** 2 - np.log1p(-(self.theta**2))) / 2


class Gumbel(Copula):
    label = "Gumbel copula"
    equation = "C = exp(−((−ln u)^theta + (−ln v)^theta)^(1/theta))"
    limits = (1.0, 15.0)

    def _parts(self, a: Array, b: Array) -> tuple[Array, Array, Array]:
        x, y = -log_ndtr(a), -log_ndtr(b)
        return x, y, np.logaddexp(0, self.theta * np.log(y / x))

    def score(self, a: Array, b: Array) -> Array:
        x, _, growth = self._parts(a, b)
        return ndtri_exp((1 / self.theta - 1) * growth - x * np.expm1(growth / self.theta))

    def logpdf(self, a: Array, b: Array) -> Array:
        (x, y, growth), t = self._parts(a, b), self.theta
        total = x * np.exp(growth / t)
        powers = (t - 1) * (np.log(x) + np.log(y)) + (1 - 2 * t) * np.log(total)
        return x + y - total + powers + np.log(total + (t - 1))


class Frank(Copula):
    label = "Frank copula"
    equation = "C = −ln(1 + (exp(−theta u) − 1)(exp(−theta v) − 1) / (exp(−theta) − 1)) / theta"
    limits = (-40.0, 40.001)  # so that a search never lands on 0, where the formula fails

    def _odds(self, a: Array, b: Array) -> Array:
        t, v = self.theta, ndtr(b)
        return np.exp(t * (ndtr(a) - v)) * np.expm1(-t * ndtr(-b)) / np.expm1(-t * v)

    def score(self, a: Array, b: Array) -> Array:
        return ndtri_exp(-np.log1p(self._odds(a, b)))

    def logpdf(self, a: Array, b: Array) -> Array:
        t, u, v = self.theta, ndtr(a), ndtr(b)
        below = np.exp(-t * u) * np.expm1(-t * v) + np.exp(-t * v) * np.expm1(-t * ndtr(-b))
        return np.log(-t * np.expm1(-t) / below**2) - t * (u + v)


class Clayton(Copula):
    label = "Clayton copula"
    equation = "C = (u^−theta + v^−theta − 1)^(−1/theta)"
    limits = (1e-4, 15.0)

    def _growth(self, a: Array, b: Array) -> Array:
        """ln(1 + u^theta (v^-theta - 1))."""
        y = -self.theta * log_ndtr(b)
        return np.logaddexp(0, self.theta * log_ndtr(a) + y + np.log(-np.expm1(-y)))

    def score(self, a: Array, b: Array) -> Array:
        return ndtri_exp(-(1 + 1 / self.theta) * self._growth(a, b))

    def logpdf(self, a: Array, b: Array) -> Array:
        t, growth = self.theta, self._growth(a, b)
        return np.log1p(t) + t * log_ndtr(a) - (1 + t) * log_ndtr(b) - (2 + 1 / t) * growth


class Plackett(Copula):
    label = "Plackett copula"
    equation = "C (1 − u − v + C) = theta (u − C)(v − C)"
    limits = (0.005, 200.0)

    def _parts(self, a: Array, b: Array) -> tuple[Array, Array, Array]:
        t, v = self.theta, ndtr(b)
        lean, middle = 1 + (t - 1) * ndtr(a) - (t + 1) * v, 4 * t * v * ndtr(-b)
        return lean, middle, np.sqrt(lean**2 + middle)

    def score(self, a: Array, b: Array) -> Array:
        lean, middle, root = self._parts(a, b)
        return np.where(lean > 0, 1, -1) * ndtri(middle / (2 * root * (root + np.abs(lean))))

    def logpdf(self, a: Array, b: Array) -> Array:
        apart = ndtr(a) * ndtr(-b) + ndtr(-a) * ndtr(b)
        return np.log(self.theta * (1 + (self.theta - 1) * apart) / self._parts(a, b)[2] ** 3)


class AliMikhailHaq(Copula):
    label = "Ali-Mikhail-Haq copula"
    equation = "C = u v / (1 − theta (1 − u)(1 − v))"
    limits = (-0.999, 0.999)

    def score(self, a: Array, b: Array) -> Array:
        rest = self.theta * ndtr(-b)
        return ndtri_exp(log_ndtr(b) + np.log1p(-rest) - 2 * np.log1p(-rest * ndtr(-a)))

    def logpdf(self, a: Array, b: Array) -> Array:
        t, both = self.theta, ndtr(-a) * ndtr(-b)
        above = 1 + t * ((1 + ndtr(a)) * (1 + ndtr(b)) - 3) + t**2 * both
        return np.log(above) - 3 * np.log1p(-t * both)


COPULAS: Registry[type[Copula]] = Registry(
    "copula",
    {
        "gaussian-copula": Gaussian,
        "gumbel-copula": Gumbel,
        "frank-copula": Frank,
        "clayton-copula": Clayton,
        "plackett-copula": Plackett,
        "amh-copula": AliMikhailHaq,
    },
    about="conditional",
)


def rank_scores(values: Array) -> Array:
    """Normal scores of the ranks; equal values share their middle rank."""
    # scipy.stats.rankdata gives the same, in 3 times as long and after 0.8 s or more of imports.
    _, member, counts = np.unique(values, return_inverse=True, return_counts=True)
    return ndtri((np.cumsum(counts) - counts / 2 + 0.5) / (len(values) + 1))[member]


def _pooled(a: Array, b: Array) -> tuple[Array, Array, Array]:
    """The mean scores and the number of pairs in each occupied cell of a fine grid."""
    row, column = np.floor(np.clip([a, b], -8, 8) / _CELL).astype(int) + 80
    cell = row * 161 + column
    used = np.bincount(cell) > 0
    counts = np.bincount(cell)[used]
    return np.bincount(cell, a)[used] / counts, np.bincount(cell, b)[used] / counts, counts


def fit_copula(families: list[type[Copula]], a: Array, b: Array) -> Copula:
    """Fit the family and parameter by maximum pseudo-likelihood (Zhang 2014, Eq. 5.18)."""
    # Pooling moves the parameter by well under its own error.
    a, b, weights = _pooled(a, b) if len(a) > 5000 else (a, b, np.ones(len(a)))

    def best(family: type[Copula]) -> Copula:
        def cost(theta: Array) -> Array:
            return -family(theta[:, None]).logpdf(a, b) @ weights

        return family(float(minimise(cost, [family.limits], first=12, rounds=7)[0]))

    return max(map(best, families), key=lambda copula: float(copula.logpdf(a, b) @ weights))
