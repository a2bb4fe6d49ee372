"""The marginal distributions a user can pick, and what fitting must know about each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.families import ExponentiatedWeibull, Lognormal, Weibull
from engine.distributions.sample import Sample
from engine.registry import Registry


@dataclass(frozen=True)
class Range:
    """Where the search for a parameter starts, and the limits it keeps to."""

    start: float
    low: float
    high: float


@dataclass(frozen=True)
class Marginal:
    label: str
    build: Callable[..., Distribution]
    ranges: Callable[[Sample], Mapping[str, Range]]


def _around(start: float, factor: float = 1e4) -> Range:
    return Range(start, start / factor, start * factor)


def _weibull(sample: Sample) -> dict[str, Range]:
    shape = float(np.clip((sample.sd / sample.mean) ** -1.086, 0.3, 50))
    return {"scale": _around(sample.mean), "shape": Range(shape, 0.1, 200)}


def _weibull3(sample: Sample) -> dict[str, Range]:
    # The location stays between zero and the smallest value: no negative Hs, no impossible data.
    location = Range(0.5 * sample.smallest, 0.0, 0.999 * sample.smallest)
    return {**_weibull(sample), "location": location}


def _exponentiated_weibull(sample: Sample) -> dict[str, Range]:
    return {**_weibull(sample), "exponent": Range(1.0, 0.05, 500)}


def _lognormal(sample: Sample) -> dict[str, Range]:
    mu, sigma = np.log(sample.mean), np.sqrt(np.log1p((sample.sd / sample.mean) ** 2))
    return {"mu": Range(mu - sigma**2 / 2, -20, 20), "sigma": _around(sigma, 100)}


MARGINALS = Registry(
    "marginal",
    {
        "weibull2": Marginal("Weibull, 2 parameters", Weibull, _weibull),
        "weibull3": Marginal("Weibull, 3 parameters", Weibull, _weibull3),
        "exponentiated-weibull": Marginal(
            "Exponentiated Weibull", ExponentiatedWeibull, _exponentiated_weibull
        ),
        "lognormal": Marginal("Lognormal", Lognormal, _lognormal),
    },
)
