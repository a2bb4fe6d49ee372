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
_PER_CLASS, _FEWEST_IN_LAST = 250, 20
_LEAST_SD = 0.01


@dataclass(frozen=True)
class InverseGaussian(Distribution):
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
        return self.mean * np.exp(
            solve_increasing(lambda y: self.to_normal(self.mean * np.exp(y)) - u, -7, 7)
        )

    def logpdf(self, x: Values) -> Array:
        x = np.maximum(x, 1e-12)
        return (
            normal_logpdf(np.sqrt(self.shape / x) * (x / self.mean - 1))
            + np.log(self.shape / x**3) / 2
        )


def _log_between(low: Array, high: Array) -> Array:
    """ln(Phi(high) - Phi(low)), from whichever tail keeps the precision."""
    flip = low + high > 0
    low, high = log_ndtr(np.where(flip, -high, low)), log_ndtr(np.where(flip, -low, high))
    return high + log1mexp(np.maximum(high - low, 0))


@dataclass(frozen=True, kw_only=True)
class PrincipalComponentModel(JointModel):
    """C1 = Hs sin(angle) + T cos(angle) is inverse Gaussian. Given C1, C2 = Hs cos(angle) -
    T sin(angle) is normal with a linear mean and a quadratic deviation.

    That normal is cut where Hs or T would be negative. The map from normal space starts from C1,
    not from Hs.
    """

    k: Mapping[str, float]

    @property
    def _first(self) -> InverseGaussian:
        return InverseGaussian(self.k["mean"], self.k["shape"])

    def _second(self, c1: Array) -> tuple[Array, Array, Array, Array]:
        """The mean and deviation of C2, and its limits in deviations from the mean."""
        k, slope = self.k, np.tan(self.k["angle"])
        mean = k["m0"] + k["m1"] * c1
        sd = np.maximum(k["s0"] + k["s1"] * c1 + k["s2"] * c1**2, _LEAST_SD * k["mean"])
        return mean, sd, (-c1 * slope - mean) / sd, (c1 / slope - mean) / sd

    def from_normal(self, u: Array) -> Array:
        c1 = self._first.from_normal(u[..., 0])
        mean, sd, low, high = self._second(c1)
        inside = _log_between(low, high)
        rising = ndtri_exp(np.minimum(np.logaddexp(log_ndtr(low), inside + log_ndtr(u[..., 1])), 0))
        falling = ndtri_exp(
            np.minimum(np.logaddexp(log_ndtr(-high), inside + log_ndtr(-u[..., 1])), 0)
        )
        c2 = mean + sd * np.where(rising < 0, rising, -falling)
        return np.maximum(np.stack([c1, c2], axis=-1) @ _rotation(self.k["angle"]), 1e-300)

    def to_normal(self, x: Array) -> Array:
        c1, c2 = np.moveaxis(np.maximum(x, 1e-300) @ _rotation(self.k["angle"]), -1, 0)
        mean, sd, low, high = self._second(c1)
        z, inside = np.clip((c2 - mean) / sd, low, high), _log_between(low, high)
        below, above = (
            np.minimum(_log_between(*ends) - inside, 0) for ends in ((low, z), (z, high))
        )
        second = np.where(below < above, ndtri_exp(below), -ndtri_exp(above))
        return np.stack([self._first.to_normal(c1), second], axis=-1)

    def logpdf(self, x: Array) -> Array:
        c1, c2 = np.moveaxis(np.maximum(x, 1e-9) @ _rotation(self.k["angle"]), -1, 0)
        mean, sd, low, high = self._second(c1)
        second = normal_logpdf((c2 - mean) / sd) - np.log(sd) - _log_between(low, high)
        return np.where((x > 0).all(axis=-1), self._first.logpdf(c1) + second, -np.inf)

    def hs_exceeded(self, p: Array) -> Array:
        rays = Rays.through(self, 0.0, 8.0, count=120, radii=81)
        hs = np.broadcast_to(rays.points[..., 0], (np.size(p), *rays.points.shape[:-1]))
        return rays.level(hs, np.ravel(p)).reshape(np.shape(p))

    def terms(self) -> tuple[Term, ...]:
        def term(quantity: str, equation: str, *names: str) -> Term:
            return Term(quantity, equation, prefixed("pca", {name: self.k[name] for name in names}))

        t = self.variables[1].symbol
        return (
            term(
                "Components",
                f"C1 = Hs sin(angle) + {t} cos(angle), C2 = Hs cos(angle) − {t} sin(angle)",
                "angle",
            ),
            term("C1", "inverse Gaussian", "mean", "shape"),
            term(
                "C2 given C1",
                f"normal with mean m0 + m1 C1, cut where Hs or {t} is zero",
                "m0",
                "m1",
            ),
            term("its standard deviation", "s0 + s1 C1 + s2 C1²", "s0", "s1", "s2"),
        )


def _rotation(angle: float) -> Array:
    """Its own inverse."""
    return np.array([[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]])


def checked(k: Mapping[str, float]) -> Mapping[str, float]:
    if not (0 < k["angle"] < np.pi / 2 and k["mean"] > 0 and k["shape"] > 0):
        raise InputError(
            "The angle must be between 0 and π/2, and the mean and shape above zero.", about="fixed"
        )
    return k


def fit_pca(points: Array, fixed: Mapping[str, float]) -> Mapping[str, float]:
    axis = np.abs(np.linalg.eigh(np.cov(points.T))[1][:, -1])
    k = {"angle": float(np.clip(np.arctan2(*axis), 0.01, 1.56)), **fixed}
    c1, c2 = (points @ _rotation(k["angle"])).T
    k.setdefault("mean", float(c1.mean()))
    checked({"shape": 1.0, **k})
    k.setdefault("shape", float(k["mean"] ** 2 / np.mean((c1 - k["mean"]) ** 2 / c1)))
    size = min(_PER_CLASS, len(c1) // 4)
    # Classes fill from the bottom. The highest rows left over are one more, unless they are few.
    count = (len(c1) - min(_FEWEST_IN_LAST, size)) // size + 1
    member = np.minimum(np.argsort(np.argsort(c1)) // size, count - 1)
    counts = np.bincount(member)
    classes = Classes(np.bincount(member, c1) / counts, counts, member)
    x, (means, deviations) = classes.hs, classes.moments(c2)
    for names, y in ((("m0", "m1"), means), (("s0", "s1", "s2"), deviations)):
        known = sum(k[name] * x**power for power, name in enumerate(names) if name in k)
        free = [power for power, name in enumerate(names) if name not in k]
        solution = np.linalg.lstsq(x[:, None] ** free, y - known)[0] if free else []
        k |= {names[power]: float(value) for power, value in zip(free, solution, strict=True)}
    if (
        not {"s0", "s1", "s2"} & set(fixed)
        and min(4 * k["s0"] * k["s2"] - k["s1"] ** 2, k["s2"]) < 0
    ):
        k |= _best_square(x, deviations)
    return checked(k)


def _best_square(x: Array, y: Array) -> dict[str, float]:
    """The method allows only quadratics that are nowhere negative. Where the best of all is not
    one, the best of those is a perfect square."""
    unit = x.mean()

    def scaled(angle: Array) -> tuple[Array, Array]:
        shape = (np.cos(angle)[:, None] + np.sin(angle)[:, None] * x / unit) ** 2
        factor = shape @ y / (shape**2).sum(axis=1)
        return factor, ((factor[:, None] * shape - y) ** 2).sum(axis=1)

    angle = minimise(lambda a: scaled(a)[1], [(0, np.pi)], first=181)
    a, b = np.sqrt(scaled(angle)[0]) * np.r_[np.cos(angle), np.sin(angle) / unit]
    return {"s0": float(a * a), "s1": float(2 * a * b), "s2": float(b * b)}
