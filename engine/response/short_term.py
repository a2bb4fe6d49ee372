"""Distributions of the largest response in a sea state."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from engine.distributions.base import NormalMap, hazard
from engine.distributions.families import Weibull
from engine.errors import InputError
from engine.extremes.classical.pareto import excess_exceeded, excess_hazard
from engine.numerics import Array, Values


@dataclass(frozen=True)
class LargestPeak(NormalMap):
    """The largest of a Poisson number of Weibull peaks: F = exp(-cycles exp(-(x/scale)^shape))."""

    peak: Weibull
    cycles: Values

    def from_normal(self, u: Values) -> Array:
        return self.peak.from_hazard(np.maximum(np.log(self.cycles / hazard(-np.asarray(u))), 0))

    def _exceedances(self, x: Values) -> Array:
        with np.errstate(over="ignore"):
            return self.cycles * np.exp(-self.peak.hazard(x))

    def to_normal(self, x: Values) -> Array:
        return ndtri_exp(-self._exceedances(x))

    def sf(self, x: Values) -> Array:
        return -np.expm1(-self._exceedances(x))


def gaussian_maximum(sd: Values, cycles: Values) -> LargestPeak:
    return LargestPeak(Weibull(np.sqrt(2) * np.maximum(sd, 1e-100), 2.0), cycles)


@dataclass(frozen=True)
class Certain(NormalMap):
    """A deterministic response."""

    value: Values

    def from_normal(self, u: Values) -> Array:
        return self.value + np.zeros(np.shape(u))

    def to_normal(self, x: Values) -> Array:
        return np.where(np.less(x, self.value), -np.inf, np.inf)


@dataclass(frozen=True)
class Transformed(NormalMap):
    """An increasing function of another variable."""

    base: NormalMap
    forward: Callable[[Array], Array]
    inverse: Callable[[Array], Array]

    def from_normal(self, u: Values) -> Array:
        return self.forward(self.base.from_normal(u))

    def to_normal(self, x: Values) -> Array:
        return self.base.to_normal(self.inverse(np.asarray(x)))


def shifted(base: NormalMap, by: Array) -> NormalMap:
    return Transformed(base, lambda x: x + by, lambda x: x - by)


@dataclass(frozen=True)
class Envelope(NormalMap):
    """The envelope of two estimates of a maximum: the `higher`, or the lower, at each fractile."""

    first: NormalMap
    second: NormalMap
    higher: bool

    def from_normal(self, u: Values) -> Array:
        pick = np.maximum if self.higher else np.minimum
        return pick(self.first.from_normal(u), self.second.from_normal(u))

    def to_normal(self, x: Values) -> Array:
        pick = np.minimum if self.higher else np.maximum
        return pick(self.first.to_normal(x), self.second.to_normal(x))


@dataclass(frozen=True)
class Lasting(NormalMap):
    """A maximum over `times` the duration that `base` is for: F = F_base^times."""

    base: NormalMap
    times: float

    def from_normal(self, u: Values) -> Array:
        return self.base.from_normal(ndtri_exp(log_ndtr(u) / self.times))

    def to_normal(self, x: Values) -> Array:
        return ndtri_exp(self.times * log_ndtr(self.base.to_normal(x)))

    def sf(self, x: Values) -> Array:
        with np.errstate(divide="ignore"):
            return -np.expm1(self.times * np.log1p(-self.base.sf(x)))


@dataclass(frozen=True)
class ExtremeValue(NormalMap):
    """The GEV; a Gumbel where `shape` is 0, and heavy-tailed where it is positive."""

    location: Values
    scale: Values
    shape: Values = 0.0

    def from_normal(self, u: Values) -> Array:
        exceedances = np.maximum(-log_ndtr(u), 1e-300)
        return self.location + excess_exceeded(exceedances, self.shape, self.scale)

    def to_normal(self, x: Values) -> Array:
        reduced = excess_hazard(x - self.location, self.shape, self.scale)
        return ndtri_exp(-np.exp(-np.maximum(reduced, -700)))


def gumbel_by_moments(mean: Values, sd: Values) -> ExtremeValue:
    scale = np.sqrt(6) / np.pi * sd
    return ExtremeValue(mean - np.euler_gamma * scale, scale)


def _softening(skewness: Array, excess: Array) -> tuple[Array, Array]:
    """Winterstein's fitted Hermite coefficients c3 and c4, as open implementations give them."""
    excess = np.maximum(excess, 1e-12)
    c3 = skewness / 6 * (1 - 0.015 * np.abs(skewness) + 0.3 * skewness**2) / (1 + 0.2 * excess)
    base = np.clip(1 - 1.43 * skewness**2 / excess, 0.04, 1)
    return c3, 0.1 * (np.cbrt(1 + 1.25 * excess) - 1) * base ** (1 - 0.1 * (excess + 3) ** 0.8)


def require_hermite(
    skewness: Array, kurtosis: Array, where: Callable[[int], str], about: str
) -> None:
    """Refuse moments for which the Hermite cubic is not monotone. `where` names case i."""
    excess = kurtosis - 3
    c3, c4 = _softening(skewness, excess)
    # Below a softening cubic's turning point lie only troughs, which no maximum is affected by.
    soft = (
        (excess < 12)
        & (skewness**2 <= 2 * excess / 3 + 1e-12)
        & (c4 < 1 / 3)
        & ((c3 >= 0) | (c3**2 <= 3 * c4 * (1 - 3 * c4) + 1e-12))
    )
    hard = (kurtosis > 1) & (skewness**2 / 9 <= -excess / 2 * (1 + excess / 8))
    valid = np.where(excess >= 0, soft, hard)
    if not valid.all():
        i = int(valid.argmin())
        raise InputError(
            f"Skewness {skewness[i]:.3g} with kurtosis {kurtosis[i]:.3g} ({where(i)}) is outside "
            "the Hermite model, which needs kurtosis < 15 and skewness² ≤ 2/3 (kurtosis − 3). "
            "Give maxima or Gumbel parameters instead.",
            about=about,
        )


def hermite_maximum(
    mean: Array, sd: Array, skewness: Array, kurtosis: Array, cycles: Array
) -> NormalMap:
    """Return the maximum under Winterstein's Hermite model, in which the process is an increasing
    cubic of a Gaussian one, or the inverse of such a cubic."""
    soft, sd = kurtosis >= 3, np.maximum(sd, 1e-100)
    c3, c4 = _softening(skewness, kurtosis - 3)
    gain = np.where(soft, 1 / np.sqrt(1 + 2 * c3**2 + 6 * c4**2), 1)
    c3, c4 = np.where(soft, c3, -skewness / 6), np.where(soft, c4, (3 - kurtosis) / 24)

    def cubic(x: Array) -> Array:
        return gain * (x + c3 * (x * x - 1) + c4 * x * (x * x - 3))

    def root(y: Array) -> Array:
        """The inverse of the cubic, on its rising branch from zero up, by Newton's method."""
        y = np.clip(y, cubic(0 * c3), 1e3)
        reach = np.maximum(y / gain + np.abs(c3), 0)
        x = np.minimum(reach / (1 - 3 * c4).clip(0.3), np.cbrt(reach / np.maximum(c4, 1e-12))) + 0.5
        for _ in range(60):
            step = (cubic(x) - y) / np.maximum(gain * (1 + 2 * c3 * x + 3 * c4 * (x**2 - 1)), 0.05)
            x = x - step
            if not (np.abs(step) > 1e-6).any():
                break
        return x

    def either(x: Array, direct: Array) -> Array:
        return cubic(x) if direct.all() else np.where(direct, cubic(x), root(x))

    return Transformed(
        gaussian_maximum(1.0, cycles),
        lambda u: mean + sd * either(u, soft),
        lambda x: either(np.clip((x - mean) / sd, -1, 1e3), ~soft),
    )
