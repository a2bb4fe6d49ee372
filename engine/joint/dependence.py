"""Dependence functions: how a parameter of a conditional distribution varies with Hs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.numerics import GRAVITY, Array, minimise
from engine.registry import Registry


@dataclass(frozen=True)
class Form:
    """A function a + b shape(h, ...), with a search range for each coefficient of `shape`.

    `root` forms describe the parameter's square, such as a variance. `natural` forms describe the
    variable's own median, even where the distribution's parameter is its log. Unless a form is
    `signed`, a and b are kept at or above zero, as in published fits: that stops a curve from
    turning back as it extrapolates.
    """

    formula: str
    shape: Callable[..., Array] | None
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    root: bool = False
    natural: bool = False
    signed: bool = False

    @property
    def label(self) -> str:
        return self.formula

    @property
    def coefficients(self) -> tuple[str, ...]:
        return ("a",) if self.shape is None else ("a", "b", *self.ranges)


FORMS = Registry(
    "dependence function",
    {
        "constant": Form("a", None),
        "linear": Form("a + b h", lambda h: h, signed=True),
        "power": Form("a + b h^c", lambda h, c: h**c, {"c": (0.02, 3)}),
        "logarithmic": Form(
            "a + b ln(h + c)", lambda h, c: np.log(h + c), {"c": (0.01, 20)}, signed=True
        ),
        "square-root": Form("a + b √(h / 9.81)", lambda h: np.sqrt(h / GRAVITY), natural=True),
        "exponential": Form("a + b exp(c h)", lambda h, c: np.exp(c * h), {"c": (-6, 0.5)}),
        "hyperbolic": Form("a + b / (1 + c h)", lambda h, c: 1 / (1 + c * h), {"c": (0, 20)}),
        "saturating": Form(
            "a + b (1 − exp(−c h))", lambda h, c: -np.expm1(-c * h), {"c": (0.01, 6)}
        ),
        "variance-exponential": Form(
            "√(a + b exp(c h))", lambda h, c: np.exp(c * h), {"c": (-6, 0.5)}, root=True
        ),
        "variance-stretched": Form(
            "√(a + b exp(−c h^d))",
            lambda h, c, d: np.exp(-c * h**d),
            {"c": (0, 3), "d": (0.3, 4)},
            root=True,
        ),
    },
    about="conditional",
)


@dataclass(frozen=True)
class Dependence:
    """The form named in `FORMS`, with its coefficients; h is Hs in metres."""

    form: str
    coefficients: Mapping[str, float]

    def __call__(self, hs: Array) -> Array:
        form, given = FORMS[self.form], self.coefficients
        hs = np.maximum(hs, 0.0)
        value = np.full(np.shape(hs), given["a"], dtype=float)
        if form.shape:
            value = value + given["b"] * form.shape(hs, *(given[name] for name in form.ranges))
        return np.sqrt(np.maximum(value, 0.0)) if form.root else value


def fit_dependence(
    name: str, hs: Array, values: Array, *, weights: Array, fixed: Mapping[str, float]
) -> Dependence:
    """Fit a dependence function to class estimates by weighted least squares. a and b have a closed
    form given c and d, so only c and d are searched, and globally."""
    form = FORMS[name]
    target = values**2 if form.root else values
    weights = weights / weights.sum()
    shape = form.shape
    if shape is None:
        return Dependence(name, {"a": fixed.get("a", float(weights @ target))})
    least = -np.inf if form.signed or target.min() < 0 else 0.0

    def slope(curves: Array, rise: Array) -> Array:
        squares = np.maximum(curves**2 @ weights, 1e-300)
        return np.maximum((curves * rise) @ weights / squares, least)

    def solve(*inner: Array) -> tuple[Array, Array, Array]:
        """a, b and the squared error, for each trial of the other coefficients."""
        curves = np.atleast_2d(shape(hs, *(c[:, None] for c in inner)))
        means = curves @ weights
        b = fixed.get("b", slope(curves - means[:, None], target))
        a = np.full(len(curves), fixed.get("a", np.maximum(weights @ target - b * means, least)))
        # b again, since a may have been fixed or held at its limit.
        b = np.full(len(curves), fixed.get("b", slope(curves, target - a[:, None])))
        return a, b, (a[:, None] + b[:, None] * curves - target) ** 2 @ weights

    ranges = [(fixed[c], fixed[c]) if c in fixed else span for c, span in form.ranges.items()]
    inner = minimise(lambda *c: solve(*c)[2], ranges, first=61, rounds=8) if ranges else np.empty(0)
    a, b, _ = solve(*inner[:, None])
    fitted = [float(a[0]), float(b[0]), *inner.tolist()]
    return Dependence(name, dict(zip(form.coefficients, fitted, strict=True)))
