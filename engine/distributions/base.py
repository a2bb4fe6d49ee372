"""The base classes of univariate distributions."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from engine.numerics import Array, Values


class NormalMap(ABC):
    """A random variable, defined by its map from a standard normal score.

    Scores keep full precision in both tails, where a probability keeps it in one. Subclasses are
    frozen dataclasses whose parameters may be arrays, one value per sea state.
    """

    @abstractmethod
    def from_normal(self, u: Values) -> Array:
        """The value that is exceeded as often as the standard normal score `u`."""

    @abstractmethod
    def to_normal(self, x: Values) -> Array:
        """The inverse of `from_normal`; infinite outside the support."""

    def sf(self, x: Values) -> Array:
        return ndtr(-self.to_normal(x))

    def isf(self, p: Values) -> Array:
        return self.from_normal(-ndtri(p))

    def quantile(self, p: Values) -> Array:
        return self.from_normal(ndtri(p))


class Distribution(NormalMap):
    """A random variable with a density, which can be fitted and be part of a joint model."""

    label: ClassVar[str]
    equation: ClassVar[str]

    @abstractmethod
    def logpdf(self, x: Values) -> Array:
        """Log density; minus infinity outside the support."""

    def describe(self) -> tuple[str, str, dict[str, float]]:
        """The name, the equation and the parameters, as a report prints them."""
        return self.label, self.equation, {k: float(v) for k, v in vars(self).items()}


def hazard(u: Values) -> Array:
    """Return the cumulative hazard, -ln P(U > u), at the normal score `u`."""
    return -log_ndtr(-np.asarray(u, dtype=float))


def score_of_hazard(h: Values) -> Array:
    return -ndtri_exp(-np.asarray(h, dtype=float))


def normal_logpdf(u: Values) -> Array:
    return -0.5 * np.square(u) - 0.5 * np.log(2 * np.pi)


def safe_log(x: Values) -> Array:
    """Log that gives minus infinity, quietly, at and below zero."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(x, 0.0))


def log1mexp(h: Values) -> Array:
    """ln(1 - exp(-h)) for h >= 0, accurate at both ends."""
    with np.errstate(divide="ignore"):
        return np.where(h < np.log(2), np.log(-np.expm1(-h)), np.log1p(-np.exp(-h)))
