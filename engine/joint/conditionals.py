"""Distributions of a variable given Hs, with two parameters that follow dependence functions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.families import (
    ExponentiatedWeibull,
    Lognormal,
    Normal,
    Truncated,
    Weibull,
)
from engine.errors import InputError
from engine.joint.classes import Classes
from engine.joint.dependence import FORMS, Dependence, fit_dependence
from engine.joint.model import Term, prefixed, under
from engine.numerics import GRAVITY, Array, Values, normal_nodes
from engine.registry import Registry
from engine.steepness import steepness
from engine.variables import Variable

# The floor on a spread that a dependence function takes to zero. The contour checks report it.
_LEAST = 1e-4
_STEEPNESS_EXPONENT = 2.35  # as in virocon's presets after Windmeier (2022)


@dataclass(frozen=True)
class PeriodOfSteepness(Distribution):
    """The distribution of the period at a given `hs`, where `of` is that of the steepness."""

    of: Distribution
    hs: Array

    def from_normal(self, u: Values) -> Array:
        return np.sqrt(2 * np.pi * self.hs / (GRAVITY * self.of.from_normal(-np.asarray(u))))

    def to_normal(self, x: Values) -> Array:
        return -self.of.to_normal(steepness(self.hs, np.maximum(x, 1e-9)))

    def logpdf(self, x: Values) -> Array:
        x = np.maximum(x, 1e-9)
        s = np.maximum(steepness(self.hs, x), 1e-300)
        with np.errstate(over="ignore"):
            return self.of.logpdf(s) + np.log(2 * s / x)


@dataclass(frozen=True)
class Family:
    """A kind of conditional distribution. `parameters` names the centre and the spread, with {}
    for the variable's symbol. `build` takes them and Hs; `estimate` gives them for each class, from
    Hs and the variable. `forms` are the dependence functions that suit them."""

    label: str
    in_sentence: str  # with {} for the variable
    parameters: tuple[str, str]
    build: Callable[[Array, Array, Array], Distribution]
    estimate: Callable[[Classes, Array, Array], tuple[Array, Array]]
    forms: tuple[str, str] = ("power", "exponential")
    log_centre: bool = False
    has_unit: tuple[bool, bool] = (True, False)  # which parameters are in the variable's unit


def _lognormal_by_moments(mean: Array, cov: Array, _: Array) -> Lognormal:
    variance = np.log1p(cov**2)
    return Lognormal(np.log(mean) - variance / 2, np.sqrt(variance))


def _mean_and_cov(classes: Classes, _: Array, y: Array) -> tuple[Array, Array]:
    mean, sd = classes.moments(y)
    return mean, sd / mean


def _scale_and_shape(classes: Classes, y: Array, exponent: float) -> tuple[Array, Array]:
    """Scale and shape of an exponentiated Weibull, from the mean and deviation of ln y."""
    scores, weights = normal_nodes(48)
    standard = np.log(ExponentiatedWeibull(1, 1, exponent).from_normal(scores))
    mean, sd = classes.moments(np.log(y))
    shape = np.sqrt(weights @ (standard - weights @ standard) ** 2) / np.maximum(sd, 0.01)
    return np.exp(mean - weights @ standard / shape), shape


CONDITIONALS = Registry(
    "conditional",
    {
        "lognormal": Family(
            "Lognormal",
            "lognormal {}",
            ("mean of ln {}", "standard deviation of ln {}"),
            lambda mu, sigma, _: Lognormal(mu, sigma),
            lambda classes, _, y: classes.moments(np.log(y)),
            log_centre=True,
            has_unit=(False, False),
        ),
        "normal": Family(
            "Normal",
            "normal {}",
            ("mean of {}", "standard deviation of {}"),
            lambda mean, sd, _: Normal(mean, sd),
            lambda classes, _, y: classes.moments(y),
            has_unit=(True, True),
        ),
        "lognormal-cov": Family(
            "Lognormal, by mean and COV",
            "lognormal {} by mean and COV",
            ("mean of {}", "coefficient of variation of {}"),
            _lognormal_by_moments,
            _mean_and_cov,
        ),
        "normal-cov": Family(
            "Normal, by mean and COV",
            "normal {} by mean and COV",
            ("mean of {}", "coefficient of variation of {}"),
            lambda mean, cov, _: Normal(mean, mean * cov),
            _mean_and_cov,
        ),
        "weibull": Family(
            "Weibull",
            "Weibull {}",
            ("scale of {}", "shape of {}"),
            lambda scale, shape, _: Weibull(scale, shape),
            lambda classes, _, y: _scale_and_shape(classes, y, 1.0),
            ("power", "power"),
        ),
        "steepness": Family(
            "Exponentiated Weibull of steepness",
            "{} from exponentiated Weibull of steepness",
            ("scale of 2π h / (g {}²)", f"its shape (the exponent is {_STEEPNESS_EXPONENT})"),
            lambda scale, shape, hs: PeriodOfSteepness(
                ExponentiatedWeibull(scale, shape, _STEEPNESS_EXPONENT), np.maximum(hs, 1e-300)
            ),
            lambda classes, hs, y: _scale_and_shape(classes, steepness(hs, y), _STEEPNESS_EXPONENT),
            ("saturating", "power"),
            has_unit=(False, False),
        ),
    },
)


@dataclass(frozen=True)
class ParametricConditional:
    """A family from `CONDITIONALS`, with a function of Hs for each parameter. For a `positive`
    variable a normal distribution is truncated at zero."""

    family: str
    centre: Dependence
    spread: Dependence
    positive: bool = True

    def parameters(self, hs: Array) -> tuple[Array, Array]:
        centre = self.centre(hs)
        if not CONDITIONALS[self.family].log_centre:
            centre = np.maximum(centre, _LEAST) if self.positive else centre
        elif FORMS[self.centre.form].natural:
            centre = np.log(np.maximum(centre, _LEAST))
        return centre, np.maximum(self.spread(hs), _LEAST)

    def given(self, hs: Array) -> Distribution:
        distribution = CONDITIONALS[self.family].build(*self.parameters(hs), hs)
        if self.positive and isinstance(distribution, Normal):
            return Truncated(distribution)
        return distribution

    def terms(self, of: Variable) -> tuple[Term, ...]:
        family = CONDITIONALS[self.family]
        centre, spread = (name.format(of.symbol) for name in family.parameters)
        if family.log_centre and FORMS[self.centre.form].natural:
            centre = f"median of {of.symbol}"
        terms = [Term(f"{of.symbol} given Hs = h", family.label)]
        for name, part, curve in (centre, "centre", self.centre), (spread, "spread", self.spread):
            coefficients = prefixed(f"{of.key}.{part}", curve.coefficients)
            terms.append(Term(name, FORMS[curve.form].formula, coefficients))
        return tuple(terms)


def fit_conditional(
    classes: Classes,
    hs: Array,
    y: Array,
    of: Variable,
    *,
    family: str,
    forms: tuple[str, str],
    fixed: Mapping[str, float],
) -> ParametricConditional:
    """Estimate both parameters in each Hs class, and fit a dependence function through each."""
    given = [under(f"{of.key}.{part}", fixed) for part in ("centre", "spread")]
    needed = max(1, *(len(FORMS[forms[i]].coefficients) - len(given[i]) for i in (0, 1)))
    if len(classes.hs) < needed:
        raise InputError(
            f"The record fills {len(classes.hs)} Hs classes, and the dependence functions need "
            f"{needed}. Use a longer record, other classes, or functions with fewer coefficients.",
            about="conditional",
        )
    centres, spreads = CONDITIONALS[family].estimate(classes, hs, y)
    equal = weights = np.ones(len(centres))
    if CONDITIONALS[family].log_centre and FORMS[forms[0]].natural:
        # These weights make the errors relative, like the errors in logs of the other forms.
        centres, weights = np.exp(centres), np.exp(-2 * centres)
    centre = fit_dependence(forms[0], classes.hs, centres, weights=weights, fixed=given[0])
    spread = fit_dependence(forms[1], classes.hs, spreads, weights=equal, fixed=given[1])
    return ParametricConditional(family, centre, spread, of.positive)
