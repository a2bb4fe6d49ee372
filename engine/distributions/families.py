"""Parametric distributions of one variable. Scales and locations are in the variable's unit."""

from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from engine.distributions.base import (
    Distribution,
    hazard,
    log1mexp,
    normal_logpdf,
    safe_log,
    score_of_hazard,
)
from engine.numerics import Array, Values


@dataclass(frozen=True)
class Normal(Distribution):
    mean: Values
    sd: Values

    label = "Normal"
    equation = "F(x) = Φ((x − mean) / sd)"

    def from_normal(self, u: Values) -> Array:
        return self.mean + self.sd * np.asarray(u)

    def to_normal(self, x: Values) -> Array:
        return (np.asarray(x) - self.mean) / self.sd

    def logpdf(self, x: Values) -> Array:
        return normal_logpdf(self.to_normal(x)) - np.log(self.sd)


@dataclass(frozen=True)
class Truncated(Distribution):
    """A distribution conditioned on exceeding `threshold`, such as a normal period cut at zero."""

    base: Distribution
    threshold: Values = 0.0

    def _lost(self) -> Array:
        return hazard(self.base.to_normal(self.threshold))

    def from_normal(self, u: Values) -> Array:
        x = self.base.from_normal(score_of_hazard(hazard(u) + self._lost()))
        return np.maximum(x, self.threshold + 1e-300)

    def to_normal(self, x: Values) -> Array:
        return score_of_hazard(np.maximum(hazard(self.base.to_normal(x)) - self._lost(), 0.0))

    def logpdf(self, x: Values) -> Array:
        inside = self.base.logpdf(x) + self._lost()
        return np.where(np.greater_equal(x, self.threshold), inside, -np.inf)

    def describe(self) -> tuple[str, str, dict[str, float]]:
        label, equation, parameters = self.base.describe()
        if self.threshold == 0:
            return f"{label}, cut at zero", equation, parameters
        given = f"{equation}, given x > threshold"
        return f"{label}, truncated", given, parameters | {"threshold": float(self.threshold)}


@dataclass(frozen=True)
class Lognormal(Distribution):
    mu: Values
    sigma: Values

    label = "Lognormal"
    equation = "F(x) = Φ((ln x − mu) / sigma)"

    def from_normal(self, u: Values) -> Array:
        return np.exp(self.mu + self.sigma * np.asarray(u))

    def to_normal(self, x: Values) -> Array:
        return (safe_log(x) - self.mu) / self.sigma

    def logpdf(self, x: Values) -> Array:
        return normal_logpdf(self.to_normal(x)) - np.log(self.sigma * np.maximum(x, 1e-300))


@dataclass(frozen=True)
class Weibull(Distribution):
    scale: Values
    shape: Values
    location: Values = 0.0

    label = "Weibull"
    equation = "F(x) = 1 − exp(−((x − location) / scale)^shape)"

    def hazard(self, x: Values) -> Array:
        return (np.maximum(np.asarray(x) - self.location, 0.0) / self.scale) ** self.shape

    def from_hazard(self, h: Values) -> Array:
        return self.location + self.scale * h ** (1 / self.shape)

    def from_normal(self, u: Values) -> Array:
        return self.from_hazard(hazard(u))

    def to_normal(self, x: Values) -> Array:
        return score_of_hazard(self.hazard(x))

    def logpdf(self, x: Values) -> Array:
        z = (np.asarray(x) - self.location) / self.scale
        log_z = np.log(np.where(z > 0, z, 1.0))
        inside = np.log(self.shape / self.scale) + (self.shape - 1) * log_z - self.hazard(x)
        return np.where(z > 0, inside, -np.inf)


@dataclass(frozen=True)
class ExponentiatedWeibull(Distribution):
    """A Weibull distribution function raised to a power: Haselsteiner et al. (2020)."""

    scale: Values
    shape: Values
    exponent: Values

    label = "Exponentiated Weibull"
    equation = "F(x) = [1 − exp(−(x / scale)^shape)]^exponent"

    def from_normal(self, u: Values) -> Array:
        return Weibull(self.scale, self.shape).from_hazard(-log1mexp(-log_ndtr(u) / self.exponent))

    def to_normal(self, x: Values) -> Array:
        return ndtri_exp(self.exponent * log1mexp(Weibull(self.scale, self.shape).hazard(x)))

    def logpdf(self, x: Values) -> Array:
        base = Weibull(self.scale, self.shape)
        log_cdf = log1mexp(np.maximum(base.hazard(x), 1e-300))
        return np.log(self.exponent) + (self.exponent - 1) * log_cdf + base.logpdf(x)


@dataclass(frozen=True)
class GeneralisedGamma(Distribution):
    """The generalised gamma distribution of Stacy (1962); a gamma where `power` is 1."""

    scale: Values
    shape: Values
    power: Values = 1.0

    label = "Generalised gamma"
    equation = "f(x) ∝ x^(shape power − 1) exp(−(x / scale)^power)"

    def from_normal(self, u: Values) -> Array:
        u, shape = np.broadcast_arrays(np.asarray(u, float), self.shape)
        upper, gamma = u > 0, np.empty(u.shape)
        gamma[upper] = special.gammainccinv(shape[upper], ndtr(-u[upper]))
        gamma[~upper] = special.gammaincinv(shape[~upper], ndtr(u[~upper]))
        return self.scale * gamma ** (1 / self.power)

    def to_normal(self, x: Values) -> Array:
        y = Weibull(self.scale, self.power).hazard(x)
        above, below = special.gammaincc(self.shape, y), special.gammainc(self.shape, y)
        return np.where(y > self.shape, -ndtri(above), ndtri(below))

    def logpdf(self, x: Values) -> Array:
        log_y = self.power * np.log(np.maximum(x, 1e-300) / self.scale)
        weibull = Weibull(self.scale, self.power).logpdf(x)
        return weibull + (self.shape - 1) * log_y - special.gammaln(self.shape)


@dataclass(frozen=True)
class Gumbel(Distribution):
    location: Values
    scale: Values

    label = "Gumbel"
    equation = "F(x) = exp(−exp(−(x − location) / scale))"

    def from_normal(self, u: Values) -> Array:
        return self.location - self.scale * safe_log(-log_ndtr(u))

    def to_normal(self, x: Values) -> Array:
        return ndtri_exp(-np.exp(np.minimum((self.location - np.asarray(x)) / self.scale, 700)))

    def logpdf(self, x: Values) -> Array:
        z = np.minimum((self.location - np.asarray(x)) / self.scale, 700)
        return z - np.exp(z) - np.log(self.scale)


@dataclass(frozen=True)
class LognormalWeibull(Distribution):
    """The hybrid of Haver and Nyhus (1986): a Weibull above `joint`, and below it the lognormal
    that matches both its probability and its density there."""

    scale: Values
    shape: Values
    joint: Values

    label = "Lognormal–Weibull hybrid"
    equation = (
        "F(x) = 1 − exp(−(x / scale)^shape) above the transition point, a matching lognormal below"
    )

    @property
    def tail(self) -> Weibull:
        return Weibull(self.scale, self.shape)

    @property
    def body(self) -> Lognormal:
        score = self.tail.to_normal(self.joint)
        sigma = np.exp(normal_logpdf(score) - self.tail.logpdf(self.joint)) / self.joint
        return Lognormal(np.log(self.joint) - sigma * score, sigma)

    def from_normal(self, u: Values) -> Array:
        tail = self.tail.from_normal(u)
        return np.where(tail > self.joint, tail, self.body.from_normal(u))

    def to_normal(self, x: Values) -> Array:
        return np.where(np.greater(x, self.joint), self.tail.to_normal(x), self.body.to_normal(x))

    def logpdf(self, x: Values) -> Array:
        return np.where(np.greater(x, self.joint), self.tail.logpdf(x), self.body.logpdf(x))
