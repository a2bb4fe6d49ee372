"""The marginal distributions a user can pick, and the range in which each parameter is sought.

Most starts are moment estimates. The limits are chosen by judgement, wide enough for any sea.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.empirical import BodyAndTail
from engine.distributions.families import (
    ExponentiatedWeibull,
    GeneralisedGamma,
    Gumbel,
    Lognormal,
    LognormalWeibull,
    Normal,
    Truncated,
    Weibull,
)
from engine.distributions.sample import Sample
from engine.registry import Registry


@dataclass(frozen=True)
class Range:
    """The starting value and the limits of the search for a parameter."""

    start: float
    low: float
    high: float


@dataclass(frozen=True)
class Marginal:
    """A family of distributions. `ranges` gives the parameters to fit; None if it is empirical."""

    label: str
    build: Callable[..., Distribution]
    ranges: Callable[[Sample], Mapping[str, Range]] | None
    in_sentence: str = ""  # its name within a sentence, if that is not the label


def _around(start: float, factor: float = 1e4) -> Range:
    return Range(start, start / factor, start * factor)


def _weibull(sample: Sample) -> dict[str, Range]:
    # The standard approximation of a Weibull's shape from its coefficient of variation.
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


def _hybrid(sample: Sample) -> dict[str, Range]:
    low, start, high = np.interp([-1, 0.5, 2], sample.scores, sample.values)
    return {**_weibull(sample), "joint": Range(start, 0.999 * low, 1.001 * high)}


def _gamma(sample: Sample) -> dict[str, Range]:
    shape = (sample.mean / sample.sd) ** 2
    return {"scale": _around(sample.mean / shape, 1e12), "shape": _around(shape, 100)}


def _generalised_gamma(sample: Sample) -> dict[str, Range]:
    # Towards a power of zero it becomes the lognormal, and its scale vanishes.
    return {**_gamma(sample), "power": Range(1.0, 0.25, 10)}


def _gumbel(sample: Sample) -> dict[str, Range]:
    # By moments, scale = sd √6 / π = 0.78 sd, and location = mean - 0.5772 scale = mean - 0.45 sd.
    start, reach = sample.mean - 0.45 * sample.sd, 10 * sample.sd
    location = Range(start, min(start - reach, 0), start + reach)
    return {"location": location, "scale": _around(0.78 * sample.sd, 100)}


def _normal(sample: Sample) -> dict[str, Range]:
    reach = 20 * sample.sd
    mean = Range(sample.mean, min(sample.mean - reach, 0), sample.mean + reach)
    return {"mean": mean, "sd": _around(sample.sd, 100)}


def _truncated_weibull(sample: Sample) -> dict[str, Range]:
    threshold = Range(0.9 * sample.smallest, 0.0, 0.999 * sample.smallest)
    return {**_weibull(sample), "threshold": threshold}


MARGINALS = Registry(
    "marginal",
    {
        "empirical": Marginal("Empirical body, Weibull tail", BodyAndTail, None, "empirical"),
        "weibull2": Marginal("Weibull, 2 parameters", Weibull, _weibull),
        "weibull3": Marginal("Weibull, 3 parameters", Weibull, _weibull3),
        "exponentiated-weibull": Marginal(
            "Exponentiated Weibull",
            ExponentiatedWeibull,
            _exponentiated_weibull,
            "exponentiated Weibull",
        ),
        "truncated-weibull": Marginal(
            "Truncated Weibull",
            lambda scale, shape, threshold: Truncated(Weibull(scale, shape), threshold),
            _truncated_weibull,
            "truncated Weibull",
        ),
        "lognormal": Marginal("Lognormal", Lognormal, _lognormal, "lognormal"),
        "hybrid": Marginal(
            "Lognormal–Weibull hybrid", LognormalWeibull, _hybrid, "lognormal–Weibull hybrid"
        ),
        "gamma": Marginal("Gamma", GeneralisedGamma, _gamma, "gamma"),
        "generalised-gamma": Marginal(
            "Generalised gamma", GeneralisedGamma, _generalised_gamma, "generalised gamma"
        ),
        "gumbel": Marginal("Gumbel", Gumbel, _gumbel),
        "normal": Marginal("Normal", Normal, _normal, "normal"),
    },
)
