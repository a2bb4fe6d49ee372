"""Fit a marginal distribution to a sample."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from engine.distributions.base import Distribution, log1mexp
from engine.distributions.families import ExponentiatedWeibull
from engine.distributions.marginals import MARGINALS, Range
from engine.distributions.sample import Sample
from engine.errors import InputError
from engine.numerics import Array, minimise
from engine.registry import Registry


@dataclass(frozen=True)
class Estimator:
    label: str
    cost: Callable[[Distribution, Sample], float]


def _negative_likelihood(fitted: Distribution, sample: Sample) -> float:
    return -float(sample.weights @ fitted.logpdf(sample.values))


def _tail_error(fitted: Distribution, sample: Sample) -> float:
    """Log of the squared error of the quantiles, weighted by the squared value."""
    error = fitted.from_normal(sample.scores) - sample.values
    return float(np.log(sample.weights @ (sample.values * error) ** 2))


ESTIMATORS = Registry(
    "estimator",
    {
        "mle": Estimator("Maximum likelihood", _negative_likelihood),
        "tail": Estimator("Tail-weighted least squares", _tail_error),
    },
)


def fit_marginal(values: Array, marginal: str, estimator: str = "mle") -> Distribution:
    """Fit the distribution named in `MARGINALS` by the method named in `ESTIMATORS`."""
    family, cost = MARGINALS[marginal], ESTIMATORS[estimator].cost
    sample = Sample.of(values)
    if family.build is ExponentiatedWeibull and estimator == "tail":
        return _regress_exponentiated_weibull(sample)
    best = search(lambda **p: cost(family.build(**p), sample), family.ranges(sample))
    if best is None:
        raise InputError(
            f"The fit of the marginal ({family.label}) did not converge on these data. "
            "Try another marginal or estimator.",
            about="marginal",
        )
    return family.build(**best)


def search(cost: Callable[..., float], ranges: Mapping[str, Range]) -> dict[str, float] | None:
    """The parameters of least cost within their ranges, or None if the search fails."""
    from scipy.optimize import minimize

    # Positive parameters are searched in logs, which makes the search free of their scale.
    logged = np.array([r.low > 0 for r in ranges.values()])
    limits = np.array([(r.start, r.low, r.high) for r in ranges.values()])
    limits[logged] = np.log(limits[logged])
    low, span = limits[:, 1], limits[:, 2] - limits[:, 1]

    # A sine folds the whole line onto the range, so the simplex cannot stick to a limit.
    def parameters(angles: Array) -> dict[str, float]:
        x = low + span * (1 + np.sin(angles)) / 2
        x[logged] = np.exp(x[logged])
        return dict(zip(ranges, x.tolist(), strict=True))

    def objective(angles: Array) -> float:
        value = cost(**parameters(angles))
        return value if np.isfinite(value) else 1e300

    angles = np.arcsin(np.clip(2 * (limits[:, 0] - low) / span - 1, -1, 1))
    steps = np.vstack([np.zeros(len(span)), np.diag(np.minimum(0.5 / span, 0.5))])
    options = {"initial_simplex": angles + steps, "xatol": 1e-7, "fatol": 1e-10, "maxfev": 4000}
    with np.errstate(all="ignore"):
        result = minimize(objective, angles, method="Nelder-Mead", options=options)
    return parameters(result.x) if result.success and result.fun < 1e300 else None


def _regress_exponentiated_weibull(sample: Sample) -> ExponentiatedWeibull:
    """Haselsteiner et al. (2020): for each exponent, scale and shape follow from a weighted
    regression on probability paper, and the exponent minimises the weighted error in x."""
    weights = sample.weights * sample.values**2
    weights /= weights.sum()
    log_x, minus_log_p = np.log(sample.values), -log_ndtr(sample.scores)

    def regress(log_exponent: Array) -> tuple[Array, Array, Array]:
        paper = np.log(-log1mexp(minus_log_p / np.exp(log_exponent)[:, None]))
        centred = paper - (paper @ weights)[:, None]
        slope = (centred * log_x) @ weights / (centred**2 @ weights)
        intercept = log_x @ weights - slope * (paper @ weights)
        fitted = np.exp(intercept[:, None] + slope[:, None] * paper)
        return intercept, slope, (fitted - sample.values) ** 2 @ weights

    best = minimise(lambda d: regress(d)[2], [(np.log(0.05), np.log(500))], first=17, rounds=7)
    intercept, slope, _ = regress(best)
    return ExponentiatedWeibull(
        float(np.exp(intercept[0])), float(1 / slope[0]), float(np.exp(best[0]))
    )
