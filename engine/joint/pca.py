"""The principal-component model of wave-energy practice (Eckert-Gallup et al. 2016)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from engine.distributions.base import Distribution, log1mexp, normal_logpdf
from engine.errors import InputError
from engine.joint.classes import Classes
from engine.joint.model import JointModel, Term, prefixed
from engine.joint.rays import Rays
from engine.numerics import Array, Values, minimise, solve_increasing

COEFFICIENTS = ("angle", "mean", "shape", "m0", "m1", "s0", "s1", "s2")
_MEAN_OF_C2, _SD_OF_C2 = ("m0", "m1"), ("s0", "s1", "s2")
_PER_CLASS = 250  # rows in a class, as in MHKiT's implementation
# Chosen by judgement, so that a last class has a deviation and no deviation reaches zero.
_FEWEST_IN_LAST, _LEAST_SD = 20, 0.01


@dataclass(frozen=True)
class InverseGaussian(Distribution):
    # Not scipy.stats.invgauss: it takes over 0.5 s to import, and its quantiles 4 times as long.
    mean: float
    shape: float

    def to_normal(self, x: Values) -> Array:
        x = np.maximum(x, 1e-12)
        root = np.sqrt(self.shape / x)
        near = root * (x / self.mean - 1)
        far = 2 * self.shape / self.mean + log_ndtr(-root * (x / self.mean + 1))
        below = np.minimum(np.logaddexp(log_ndtr(near), far), 0)
        above = log_ndtr(-near) + log1mexp(np.maximum(log_ndtr(-near) - far, 1e-300))
        return np.where(near < 0, ndtri_exp(below), -ndtri_exp(above))

    def from_normal(self, u: Values) -> Array:
        log_ratio = solve_increasing(lambda y: self.to_normal(self.mean * np.exp(y)) - u, -7, 7)
        return self.mean * np.exp(log_ratio)

    def logpdf(self, x: Values) -> Array:
        x = np.maximum(x, 1e-12)
        score = np.sqrt(self.shape / x) * (x / self.mean - 1)
        return normal_logpdf(score) + np.log(self.shape / x**3) / 2


def _log_between(low: Array, high: Array) -> Array:
    """ln(Phi(high) - Phi(low)), from whichever tail keeps the precision."""
    flip = low + high > 0
    low, high = log_ndtr(np.where(flip, -high, low)), log_ndtr(np.where(flip, -low, high))
    return high + log1mexp(np.maximum(high - low, 0))


@dataclass(frozen=True, kw_only=True)
class PrincipalComponentModel(JointModel):
    """The principal-component model. Its map from normal space starts from C1, not from Hs.

    C1 = Hs sin(angle) + T cos(angle) is inverse Gaussian. Given C1, C2 = Hs cos(angle) - T
    sin(angle) is normal with a linear mean and a quadratic deviation, cut to keep Hs and T
    positive.
    """

    coefficients: Mapping[str, float]

    @property
    def _first(self) -> InverseGaussian:
        return InverseGaussian(self.coefficients["mean"], self.coefficients["shape"])

    def _rotate(self, points: Array) -> Array:
        return points @ _rotation(self.coefficients["angle"])

    def _second(self, c1: Array) -> tuple[Array, Array, Array, Array]:
        """The mean and deviation of C2, and its limits in deviations from the mean."""
        m0, m1, s0, s1, s2 = (self.coefficients[name] for name in _MEAN_OF_C2 + _SD_OF_C2)
        mean = m0 + m1 * c1
        sd = np.maximum(s0 + s1 * c1 + s2 * c1**2, _LEAST_SD * self.coefficients["mean"])
        slope = np.tan(self.coefficients["angle"])
        return mean, sd, (-c1 * slope - mean) / sd, (c1 / slope - mean) / sd

    def from_normal(self, u: Array) -> Array:
        c1 = self._first.from_normal(u[..., 0])
        mean, sd, low, high = self._second(c1)
        inside = _log_between(low, high)
        below = np.minimum(np.logaddexp(log_ndtr(low), inside + log_ndtr(u[..., 1])), 0)
        above = np.minimum(np.logaddexp(log_ndtr(-high), inside + log_ndtr(-u[..., 1])), 0)
        score = ndtri_exp(below)
        c2 = mean + sd * np.where(score < 0, score, -ndtri_exp(above))
        return np.maximum(self._rotate(np.stack([c1, c2], axis=-1)), 1e-300)

    def to_normal(self, x: Array) -> Array:
        c1, c2 = np.moveaxis(self._rotate(np.maximum(x, 1e-300)), -1, 0)
        mean, sd, low, high = self._second(c1)
        score, inside = np.clip((c2 - mean) / sd, low, high), _log_between(low, high)
        below = np.minimum(_log_between(low, score) - inside, 0)
        above = np.minimum(_log_between(score, high) - inside, 0)
        second = np.where(below < above, ndtri_exp(below), -ndtri_exp(above))
        return np.stack([self._first.to_normal(c1), second], axis=-1)

    def logpdf(self, x: Array) -> Array:
        c1, c2 = np.moveaxis(self._rotate(np.maximum(x, 1e-9)), -1, 0)
        mean, sd, low, high = self._second(c1)
        second = normal_logpdf((c2 - mean) / sd) - np.log(sd) - _log_between(low, high)
        return np.where((x > 0).all(axis=-1), self._first.logpdf(c1) + second, -np.inf)

    def hs_exceeded(self, p: Array) -> Array:
        rays = Rays.through(self, 0.0, 8.0, count=120, radii=81)
        hs = np.broadcast_to(rays.points[..., 0], (np.size(p), *rays.points.shape[:-1]))
        return rays.level(hs, np.ravel(p)).reshape(np.shape(p))

    def terms(self) -> tuple[Term, ...]:
        def term(quantity: str, equation: str, *names: str) -> Term:
            values = {name: self.coefficients[name] for name in names}
            return Term(quantity, equation, prefixed("pca", values))

        other = self.variables[1].symbol
        axes = f"C1 = Hs sin(angle) + {other} cos(angle), C2 = Hs cos(angle) − {other} sin(angle)"
        second = f"normal with mean m0 + m1 C1, cut where Hs or {other} is zero"
        return (
            term("Components", axes, "angle"),
            term("C1", "inverse Gaussian", "mean", "shape"),
            term("C2 given C1", second, *_MEAN_OF_C2),
            term("its standard deviation", "s0 + s1 C1 + s2 C1²", *_SD_OF_C2),
        )


def _rotation(angle: float) -> Array:
    """The matrix from (Hs, T) to (C1, C2), which is its own inverse."""
    return np.array([[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]])


def checked(given: Mapping[str, float]) -> Mapping[str, float]:
    if not (0 < given["angle"] < np.pi / 2 and given["mean"] > 0 and given["shape"] > 0):
        text = "The angle must be between 0 and π/2, and the mean and shape above zero."
        raise InputError(text, about="fixed")
    return given


def fit_pca(points: Array, fixed: Mapping[str, float]) -> Mapping[str, float]:
    """Fit the `COEFFICIENTS` to (Hs, T) rows, keeping those that are `fixed`."""
    axis = np.abs(np.linalg.eigh(np.cov(points.T))[1][:, -1])  # the axis of largest variance
    angle = fixed.get("angle", float(np.clip(np.arctan2(*axis), 0.01, 1.56)))
    c1, c2 = (points @ _rotation(angle)).T
    # Maximum likelihood for the inverse Gaussian: shape = mean² / E[(C1 - mean)² / C1].
    mean = fixed.get("mean", float(c1.mean()))
    checked({"angle": angle, "mean": mean, "shape": 1.0, **fixed})  # before dividing by C1
    shape = float(mean**2 / np.mean((c1 - mean) ** 2 / c1))
    first = {"angle": angle, "mean": mean, "shape": shape}
    return checked({**first, **_fit_second(c1, c2, fixed), **fixed})


def _fit_second(c1: Array, c2: Array, fixed: Mapping[str, float]) -> dict[str, float]:
    """The mean m0 + m1 C1 and the deviation s0 + s1 C1 + s2 C1² of C2, from classes of C1."""
    size = min(_PER_CLASS, len(c1) // 4)
    # Classes fill from the bottom. The rows left over form one more class, unless they are few.
    count = (len(c1) - min(_FEWEST_IN_LAST, size)) // size + 1
    member = np.minimum(np.argsort(np.argsort(c1)) // size, count - 1)
    counts = np.bincount(member)
    centres = np.bincount(member, c1) / counts
    means, deviations = Classes(centres, counts, member).moments(c2)
    sd = _polynomial(centres, deviations, _SD_OF_C2, fixed)
    all_free = fixed.keys().isdisjoint(_SD_OF_C2)
    if all_free and min(4 * sd["s0"] * sd["s2"] - sd["s1"] ** 2, sd["s2"]) < 0:
        sd = _best_square(centres, deviations)
    return _polynomial(centres, means, _MEAN_OF_C2, fixed) | sd


def _polynomial(
    x: Array, y: Array, names: tuple[str, ...], fixed: Mapping[str, float]
) -> dict[str, float]:
    """Fit the coefficients `names` of 1, x, x², … by least squares, except the fixed ones."""
    known = sum(fixed[name] * x**power for power, name in enumerate(names) if name in fixed)
    free = [power for power, name in enumerate(names) if name not in fixed]
    solution = np.linalg.lstsq(x[:, None] ** free, y - known)[0] if free else []
    return {names[power]: float(value) for power, value in zip(free, solution, strict=True)}


def _best_square(x: Array, y: Array) -> dict[str, float]:
    """Fit the quadratic (a + b x)² by least squares. The method allows only non-negative
    quadratics, and when the unconstrained best fit is not one, the constrained best is a square."""
    unit = x.mean()

    def scaled(angle: Array) -> tuple[Array, Array]:
        shape = (np.cos(angle)[:, None] + np.sin(angle)[:, None] * x / unit) ** 2
        factor = shape @ y / (shape**2).sum(axis=1)
        return factor, ((factor[:, None] * shape - y) ** 2).sum(axis=1)

    angle = minimise(lambda a: scaled(a)[1], [(0, np.pi)], first=181)
    a, b = np.sqrt(scaled(angle)[0]) * np.r_[np.cos(angle), np.sin(angle) / unit]
    return {"s0": float(a * a), "s1": float(2 * a * b), "s2": float(b * b)}
