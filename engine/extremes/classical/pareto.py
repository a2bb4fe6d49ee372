"""The generalised Pareto distribution of excesses. A positive shape is a heavy tail.

Estimators take one sample per row, so a thousand resamples cost one array call.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import exprel

from engine.numerics import Array, Values, minimise_each
from engine.registry import Registry


def excess_exceeded(p: Values, shape: Values, scale: Values) -> Array:
    """The excess that is exceeded with probability p."""
    return scale * -np.log(p) * exprel(-shape * np.log(p))


def excess_hazard(excess: Values, shape: Values, scale: Values) -> Array:
    """Return the cumulative hazard, -ln P(X > excess), which is infinite beyond an end point. It
    continues below zero, so it is also the reduced variate of the GEV."""
    shape = np.where(np.abs(shape) < 1e-12, 1e-12, shape)
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(shape / scale * excess, -1)) / shape


def maximum_likelihood(
    excess: Array, shapes: tuple[float, float] = (-1.0, 1.5)
) -> tuple[Array, Array]:
    """Return the maximum-likelihood shape and scale. Given their ratio, the shape has a closed form
    (Grimshaw 1993), which leaves a search in one variable. Below -1 there is no maximum."""
    largest = excess.max(axis=1)
    relative = excess / largest[:, None]

    def fit(position: Array) -> tuple[Array, Array, Array]:
        """Return shape, scale and cost at `position` = ln(1 + ratio * largest), any real."""
        ratio = np.expm1(np.where(np.abs(position) < 1e-9, -1e-9, position))
        mean = np.log1p(ratio[:, None] * relative).mean(axis=1)
        shape = np.clip(mean, shapes[0], max(shapes[1], 1e-300))
        return shape, shape / ratio, np.log(shape / ratio) + mean * (1 + 1 / shape)

    highest = 8.0 if shapes[1] > 0 else -1e-6
    shape, scale, _ = fit(minimise_each(lambda x: fit(x)[2], np.full(len(excess), -12.0), highest))
    return shape, scale * largest


def moments(excess: Array) -> tuple[Array, Array]:
    """Shape and scale from the mean and variance: Zhang (2014), Eq. 3.15."""
    mean = excess.mean(axis=1)
    ratio = mean**2 / np.maximum(excess.var(axis=1, ddof=1), 1e-300)
    return (1 - ratio) / 2, mean * (ratio + 1) / 2


def weighted_moments(excess: Array, *, biased: bool = False) -> tuple[Array, Array]:
    """Shape and scale by probability-weighted moments: Eq. 3.20. The biased form is Hosking's."""
    n = excess.shape[1]
    rank = np.arange(1, n + 1)
    first = excess.mean(axis=1)
    weights = 1 - (rank - 0.35) / n if biased else (n - rank) / (n - 1)
    second = np.sort(excess, axis=1) @ weights / n
    gap = np.maximum(first - 2 * second, 1e-12 * first)
    return 2 - first / gap, 2 * first * second / gap


def unrounded(excess: Array) -> Array:
    """Return the sorted excesses, jittered over any rounding step so that ties fail no test."""
    distinct = np.unique(excess.round(6))
    if not 1 < len(distinct) < 0.9 * len(excess):
        return np.sort(excess)
    spread = np.diff(distinct).min() * np.random.default_rng(0).random(len(excess))
    return np.sort(excess - excess.min() + spread)


def anderson_darling(hazards: Array, most_hazard: float = 50) -> Array:
    """The statistic A² (Eq. 3.23), from the fitted hazards of each row's sorted sample. Hazards are
    capped at `most_hazard`, since a peak beyond the end of the tail would make it infinite."""
    n, hazards = hazards.shape[-1], np.clip(hazards, 1e-12, most_hazard)
    return -(np.log(-np.expm1(-hazards)) - hazards[..., ::-1]) @ (2 * np.arange(n) + 1) / n - n


def kolmogorov_smirnov(hazards: Array) -> Array:
    """The statistic D (Eq. 3.22), from the fitted hazards of each row's sorted sample."""
    n = hazards.shape[-1]
    return np.abs(-np.expm1(-hazards) - (np.arange(n) + 0.5) / n).max(axis=-1) + 0.5 / n


def closest(excess: Array, distance: Callable[[Array], Array]) -> tuple[Array, Array]:
    """Return the shape and scale that minimise a goodness-of-fit statistic (Luceño 2006)."""
    ordered, rows = np.sort(excess, axis=1), len(excess)
    middle = np.median(ordered, axis=1)
    first, rounds = (15, 20) if rows == 1 else (5, 8)  # resamples need less precision
    search = partial(minimise_each, first=first, rounds=rounds)

    def best_scale(shape: Array) -> tuple[Array, Array]:
        usual = middle / excess_exceeded(0.5, shape, 1.0)

        def cost(log_ratio: Array) -> Array:
            scale = usual * np.exp(log_ratio)
            return distance(excess_hazard(ordered, shape[:, None], scale[:, None]))

        best = search(cost, np.full(rows, -0.6), 0.6)
        return usual * np.exp(best), cost(best)

    shape = search(lambda trial: best_scale(trial)[1], np.full(rows, -1.0), 1.0)
    return shape, best_scale(shape)[0]


@dataclass(frozen=True)
class Estimator:
    label: str
    fit: Callable[[Array], tuple[Array, Array]]
    most_resamples: int = 10_000


ESTIMATORS = Registry(
    "estimator",
    {
        "mle": Estimator("Maximum likelihood", maximum_likelihood),
        "mom": Estimator("Method of moments", moments),
        "pwm": Estimator("Probability-weighted moments, unbiased", weighted_moments),
        "pwm-biased": Estimator(
            "Probability-weighted moments, biased", partial(weighted_moments, biased=True)
        ),
        "ad": Estimator(
            "Minimum Anderson–Darling distance",
            partial(closest, distance=partial(anderson_darling, most_hazard=1e9)),
            300,
        ),
        "ks": Estimator(
            "Minimum Kolmogorov–Smirnov distance",
            partial(closest, distance=kolmogorov_smirnov),
            300,
        ),
    },
)
