"""Distributions of a variable given Hs, with two parameters that follow dependence functions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.families import Lognormal, PositiveNormal
from engine.errors import InputError
from engine.joint.classes import Classes
from engine.joint.dependence import FORMS, Dependence, fit_dependence
from engine.joint.model import Term
from engine.numerics import Array
from engine.registry import Registry
from engine.variables import Variable

# A spread that a dependence function takes to zero stops here; the contour checks report it.
_LEAST = 1e-6


@dataclass(frozen=True)
class Family:
    """`parameters` names the centre and the spread, with {} for the variable's symbol."""

    label: str
    parameters: tuple[str, str]
    build: Callable[[Array, Array], Distribution]
    estimate: Callable[[Classes, Array], tuple[Array, Array]]
    log_centre: bool = False


def _lognormal_by_moments(mean: Array, cov: Array) -> Lognormal:
    variance = np.log1p(cov**2)
    return Lognormal(np.log(mean) - variance / 2, np.sqrt(variance))


def _mean_and_cov(classes: Classes, y: Array) -> tuple[Array, Array]:
    mean, sd = classes.moments(y)
    return mean, sd / mean


CONDITIONALS = Registry(
    "conditional",
    {
        "lognormal": Family(
            "Lognormal",
            ("mean of ln {}", "standard deviation of ln {}"),
            Lognormal,
            lambda classes, y: classes.moments(np.log(y)),
            log_centre=True,
        ),
        "normal": Family(
            "Normal",
            ("mean of {}", "standard deviation of {}"),
            PositiveNormal,
            Classes.moments,
        ),
        "lognormal-cov": Family(
            "Lognormal, by mean and COV",
            ("mean of {}", "coefficient of variation of {}"),
            _lognormal_by_moments,
            _mean_and_cov,
        ),
        "normal-cov": Family(
            "Normal, by mean and COV",
            ("mean of {}", "coefficient of variation of {}"),
            lambda mean, cov: PositiveNormal(mean, mean * cov),
            _mean_and_cov,
        ),
    },
)


@dataclass(frozen=True)
class ParametricConditional:
    """The family named in `CONDITIONALS`, with a function of Hs for each of its parameters."""

    family: str
    centre: Dependence
    spread: Dependence

    def parameters(self, hs: Array) -> tuple[Array, Array]:
        centre = self.centre(hs)
        if not CONDITIONALS[self.family].log_centre:
            centre = np.maximum(centre, _LEAST)
        elif FORMS[self.centre.form].natural:
            centre = np.log(np.maximum(centre, _LEAST))
        return centre, np.maximum(self.spread(hs), _LEAST)

    def given(self, hs: Array) -> Distribution:
        return CONDITIONALS[self.family].build(*self.parameters(hs))

    def terms(self, of: Variable) -> tuple[Term, ...]:
        family = CONDITIONALS[self.family]
        centre, spread = (name.format(of.symbol) for name in family.parameters)
        if family.log_centre and FORMS[self.centre.form].natural:
            centre = f"median of {of.symbol}"
        return (
            Term(f"{of.symbol} given Hs = h", family.label),
            Term(centre, FORMS[self.centre.form].formula, self.centre.coefficients),
            Term(spread, FORMS[self.spread.form].formula, self.spread.coefficients),
        )


def fit_conditional(
    classes: Classes, y: Array, *, family: str, centre: str, spread: str
) -> ParametricConditional:
    """Estimate both parameters in each Hs class, and fit a dependence function through each."""
    needed = max(len(FORMS[form].coefficients) for form in (centre, spread))
    if len(classes.hs) < needed:
        raise InputError(
            f"The record fills {len(classes.hs)} Hs classes, and the dependence functions need "
            f"{needed}. Use a longer record, or functions with fewer coefficients.",
            about="conditional",
        )
    centres, spreads = CONDITIONALS[family].estimate(classes, y)
    equal = weights = np.ones(len(centres))
    if CONDITIONALS[family].log_centre and FORMS[centre].natural:
        # These weights keep the errors those of the logs, as for the other forms.
        centres, weights = np.exp(centres), np.exp(-2 * centres)
    # Published fits keep a and b non-negative, which stops a curve turning back as it extrapolates.
    # A straight line, a logarithm or a negative centre would be crippled by that.
    return ParametricConditional(
        family,
        fit_dependence(
            centre,
            classes.hs,
            centres,
            weights=weights,
            positive=centre in ("power", "square-root") and bool(centres.min() > 0),
        ),
        fit_dependence(spread, classes.hs, spreads, weights=equal, positive=spread != "linear"),
    )
