"""Fit a marginal distribution to a sample."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from engine.distributions.base import Distribution, log1mexp
from engine.distributions.empirical import fit_body_and_tail
from engine.distributions.families import ExponentiatedWeibull, Gumbel, Truncated
from engine.distributions.marginals import MARGINALS, Range
from engine.distributions.sample import Sample
from engine.errors import InputError
from engine.numerics import Array, minimise, normal_nodes
from engine.registry import Registry

_SCORES, _WEIGHTS = normal_nodes(48)
_STARTS = ("location", "threshold")
_ANY_SAMPLE = Sample.from_values(np.arange(1.0, 5.0))
_SKEWNESS_WEIGHT = 0.03  # chosen by judgement: small, so that the skewness is what gives way


@dataclass(frozen=True)
class Estimator:
    """A fitting method. `cost` takes a distribution, a sample and the number of free parameters."""

    label: str
    in_sentence: str
    cost: Callable[[Distribution, Sample, int], float]


def _negative_likelihood(fitted: Distribution, sample: Sample, _: int) -> float:
    return -float(sample.weights @ fitted.logpdf(sample.values))


def _tail_error(fitted: Distribution, sample: Sample, _: int) -> float:
    """Log of the squared error of the quantiles, weighted by the squared value."""
    error = fitted.from_normal(sample.scores) - sample.values
    return float(np.log(sample.weights @ (sample.values * error) ** 2))


def _moment_error(fitted: Distribution, sample: Sample, free: int) -> float:
    """Squared error of the mean, deviation and skewness, as many as there are free parameters."""

    def moments(values: Array, weights: Array) -> Array:
        mean = weights @ values
        sd = np.sqrt(weights @ (values - mean) ** 2)
        skewness = _SKEWNESS_WEIGHT * weights @ ((values - mean) / sd) ** 3
        return np.array([mean / sample.sd, sd / sample.sd, skewness])

    error = moments(fitted.from_normal(_SCORES), _WEIGHTS) - moments(sample.values, sample.weights)
    return float(np.sum(error[:free] ** 2))


ESTIMATORS = Registry(
    "estimator",
    {
        "mle": Estimator("Maximum likelihood", "maximum likelihood", _negative_likelihood),
        "moments": Estimator("Method of moments", "method of moments", _moment_error),
        "tail": Estimator(
            "Tail-weighted least squares", "tail-weighted least squares", _tail_error
        ),
    },
)


def parameter_names(marginal: str) -> tuple[str, ...]:
    ranges = MARGINALS[marginal].ranges
    return tuple(ranges(_ANY_SAMPLE)) if ranges else ()


def build_marginal(
    marginal: str, parameters: Mapping[str, float], floor: float | None
) -> Distribution:
    """The named distribution, cut at `floor` if it would reach below."""
    for name, value in parameters.items():
        if value <= 0 and name not in ("location", "threshold", "mu", "mean"):
            raise InputError(f"The {name} of a marginal must be above zero.", about="fixed")
    return _cut(MARGINALS[marginal].build(**parameters), floor)


def _cut(distribution: Distribution, floor: float | None) -> Distribution:
    if floor is None or distribution.to_normal(floor) == -np.inf:
        return distribution
    whole = distribution.base if isinstance(distribution, Truncated) else distribution
    return Truncated(whole, floor)


def fit_marginal(
    values: Array,
    marginal: str,
    estimator: str = "mle",
    *,
    floor: float | None = 0.0,
    fixed: Mapping[str, float] | None = None,
    row_hours: float = 1.0,
) -> Distribution:
    """Fit the distribution named in `MARGINALS` by the method named in `ESTIMATORS`.

    The result covers every value and nothing below `floor`, a threshold or zero.
    """
    family, cost, fixed = MARGINALS[marginal], ESTIMATORS[estimator].cost, dict(fixed or {})
    sample = Sample.from_values(values)
    if family.ranges is None:
        least = sample.smallest - 3 * sample.sd if floor is None else floor
        fitted = fit_body_and_tail(sample, floor=least, row_hours=row_hours)
        return replace(fitted, shape=fixed["shape"]) if fixed.get("shape", 0) > 0 else fitted
    if family.build is ExponentiatedWeibull and estimator == "tail" and not floor and not fixed:
        return _regress_exponentiated_weibull(sample)
    ranges = dict(family.ranges(sample))
    fixed = {name: value for name, value in fixed.items() if name in ranges}
    has_start = family.build is not Gumbel  # whose location is its mode, not its least value
    if has_start and max(fixed.get(name, -1) for name in _STARTS) >= sample.smallest:
        raise InputError(
            "The lower bound of the marginal would lie above the smallest observation, "
            f"{sample.smallest:.3g}. Lower or free that coefficient.",
            about="fixed",
        )
    if floor and has_start:
        fixed = {name: floor for name in ranges if name in _STARTS} | fixed
    starts = {name: limits.start for name, limits in ranges.items()}
    build_marginal(marginal, starts | fixed, floor)  # refuses an impossible fixed value
    free = {name: limits for name, limits in ranges.items() if name not in fixed}

    def build(**parameters: float) -> Distribution:
        return _cut(family.build(**parameters, **fixed), floor)

    best = search(lambda **trial: cost(build(**trial), sample, len(free)), free) if free else {}
    if best is None:
        raise InputError(
            f"The fit of the marginal ({family.label}) did not converge on these data. "
            "Try another marginal or estimator, or fix fewer coefficients.",
            about="marginal",
        )
    return build(**best)


def search(cost: Callable[..., float], ranges: Mapping[str, Range]) -> dict[str, float] | None:
    """Return the parameters of least cost within their ranges, or None if the search fails."""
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
    """Fit as in Haselsteiner et al. (2020): for each exponent, scale and shape follow from a
    weighted regression on probability paper, and the exponent minimises the weighted error in x."""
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
    (intercept,), (slope,), _ = regress(best)
    return ExponentiatedWeibull(float(np.exp(intercept)), float(1 / slope), float(np.exp(best[0])))
