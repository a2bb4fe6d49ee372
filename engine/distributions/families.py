"""Parametric distributions of one variable. Scales and locations are in the variable's unit."""

from dataclasses import dataclass

import numpy as np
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
class PositiveNormal(Distribution):
    """A normal cut at zero, so that a wide spread never yields a negative period."""

    mean: Values
    sd: Values

    label = "Normal, cut at zero"
    equation = "1 − F(x) = Φ((mean − x) / sd) / Φ(mean / sd)"

    def from_normal(self, u: Values) -> Array:
        edge = self.mean / self.sd
        upper = -ndtri_exp(log_ndtr(edge) - hazard(u))
        lower = ndtri(ndtr(-edge) + ndtr(edge) * ndtr(np.minimum(u, 0.0)))
        return np.maximum(self.mean + self.sd * np.where(np.greater(u, 0), upper, lower), 1e-300)

    def to_normal(self, x: Values) -> Array:
        edge, z = self.mean / self.sd, (np.asarray(x) - self.mean) / self.sd
        return score_of_hazard(np.maximum(hazard(z) - hazard(-edge), 0.0))

    def logpdf(self, x: Values) -> Array:
        inside = Normal(self.mean, self.sd).logpdf(x) - log_ndtr(self.mean / self.sd)
        return np.where(np.greater(x, 0), inside, -np.inf)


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
    """Haselsteiner et al. (2020)."""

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
class TruncatedWeibull(Distribution):
    """Winterstein, Jha and Kumar (1999), Eq. 2."""

    scale: Values
    shape: Values
    threshold: Values

    label = "Truncated Weibull"
    equation = "F(x) = 1 − exp((threshold / scale)^shape − (x / scale)^shape)"

    def from_normal(self, u: Values) -> Array:
        base = Weibull(self.scale, self.shape)
        return base.from_hazard(hazard(u) + base.hazard(self.threshold))

    def to_normal(self, x: Values) -> Array:
        base = Weibull(self.scale, self.shape)
        return score_of_hazard(np.maximum(base.hazard(x) - base.hazard(self.threshold), 0.0))

    def logpdf(self, x: Values) -> Array:
        base = Weibull(self.scale, self.shape)
        inside = base.logpdf(x) + base.hazard(self.threshold)
        return np.where(np.greater_equal(x, self.threshold), inside, -np.inf)


@dataclass(frozen=True)
class LognormalWeibull(Distribution):
    """Haver and Nyhus (1986): a Weibull above `joint`, and below it the lognormal that matches
    both its probability and its density there."""

    scale: Values
    shape: Values
    joint: Values

    label = "Lognormal–Weibull hybrid"
    equation = "F(x) = 1 − exp(−(x / scale)^shape) above the joint, a matching lognormal below"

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
