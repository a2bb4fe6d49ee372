"""Failure probabilities, and the factors that keep them at a target."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.design.long_term.integral import Integral
from engine.distributions.base import NormalMap, normal_logpdf
from engine.distributions.families import Lognormal, Normal
from engine.errors import InputError, Note, check
from engine.joint.model import JointModel
from engine.numerics import Array, Values, minimise
from engine.response.short_term import Certain
from engine.settings import Spec, setting

CAPACITIES = {"lognormal": "Lognormal", "normal": "Normal"}
_SAMPLES = 40_000
RAREST = 1e-8


@dataclass(frozen=True, kw_only=True)
class ReliabilitySpec(Spec):
    target: float = setting(
        1e-4,
        "Target failure probability",
        "Annual probability to which the load and resistance factors are calibrated.",
        limits=(1e-7, 0.01),
    )
    capacity: float | None = setting(
        None,
        "Median capacity",
        "In the unit of the response.",
        limits=(1e-12, 1e15),
        automatic="From the calibrated factors",
    )
    cov: float = setting(
        0.1,
        "Capacity COV",
        "Coefficient of variation of the capacity.",
        limits=(0, 0.5),
        flag="capacity-cov",
    )
    distribution: str = setting(
        "lognormal",
        "Capacity distribution",
        "Used for the failure probability.",
        choices=CAPACITIES,
        flag="capacity-distribution",
        rare=True,
    )
    load_factor: float = setting(
        1.3,
        "ULS load factor",
        "The factored 100-year load is compared with the 10,000-year (ALS) load.",
        limits=(1, 5),
        rare=True,
    )

    @property
    def sigma(self) -> float:
        """The standard deviation of the log of the resistance."""
        return float(np.sqrt(np.log1p(self.cov**2)))

    def resistance(self, median: float) -> NormalMap:
        if not self.cov:
            return Certain(median)
        return (
            Lognormal(np.log(median), self.sigma)
            if self.distribution == "lognormal"
            else Normal(median, self.cov * median)
        )


def partial_factors(ratio: float, sigma_resistance: Values, target: Values) -> tuple[Array, Array]:
    """Return the factors on the 100-year load and the median resistance, given the `ratio` of the
    1,000- to the 100-year load: Winterstein, Jha and Kumar (1999), Eqs. 7 to 11."""
    hundred, thousand, beta = -ndtri(0.01), -ndtri(0.001), -ndtri(target)
    sigma_load = np.log(ratio) / (thousand - hundred)
    total = np.maximum(np.hypot(sigma_load, sigma_resistance), 1e-12)
    on_load = np.exp(sigma_load * (sigma_load / total * beta - hundred))
    return on_load, np.exp(-(sigma_resistance**2) / total * beta)


@dataclass(frozen=True)
class Failure:
    """Failure probabilities by FORM and sampling. `load_share` is the load's importance factor."""

    beta: float
    form: float
    sampled: float
    error: float
    load_share: float


def failure(
    load: NormalMap, capacity: NormalMap, *, seed: int = 0, samples: int = _SAMPLES
) -> Failure:
    """Solve by FORM, and by importance sampling at its design point: Zhang (2014), Eq. 4.23."""

    def load_score(r: Array) -> Array:
        return np.clip(load.to_normal(capacity.from_normal(r)), -38, 38)

    r = minimise(lambda r: r**2 + load_score(r) ** 2, [(-12, 12)], first=241, rounds=8)
    point = np.array([load_score(r)[0], r[0]])
    beta = float(np.linalg.norm(point)) * (1 if load_score(np.zeros(1))[0] > 0 else -1)
    centre = point if beta > 0 else np.zeros(2)
    u = centre + np.random.default_rng(seed).standard_normal((max(samples, 2), 2))
    failed = u[:, 0] > load_score(u[:, 1])
    terms = failed * np.exp((normal_logpdf(u) - normal_logpdf(u - centre)).sum(axis=1))
    share = float(point[0] ** 2 / max(point @ point, 1e-300))
    error = float(terms.std() / np.sqrt(len(terms)))
    return Failure(beta, float(ndtr(-beta)), float(terms.mean()), error, share)


@dataclass(frozen=True)
class Reliability:
    """A reliability result. `loads` are by return period, and `annual` is the annual maximum."""

    loads: dict[int, float]
    load_factor: float
    resistance_factor: float
    capacity: float
    failure: Failure
    annual: NormalMap
    notes: tuple[Note, ...]

    @property
    def ratio(self) -> float:
        return self.loads[1000] / self.loads[100]


def assess(
    model: JointModel, integral: Integral, spec: ReliabilitySpec, *, seed: int = 0
) -> Reliability:
    """Assess reliability against the annual maximum load, as the capacity is constant all year."""
    rate = model.population.events_per_year
    loads = {
        years: integral.level(model.population.exceedance(years)) for years in (100, 1000, 10_000)
    }
    if not 0 < loads[100] < loads[1000]:
        raise InputError(
            "Load factors need a positive response that grows with the return period.",
            about="response",
        )
    ends = integral.level(min(5 / rate, 0.9)), integral.level(max(0.1 * RAREST / rate, 1e-13))
    annual = integral.annual_maximum(rate, *ends)
    on_load, on_resistance = map(
        float, partial_factors(loads[1000] / loads[100], spec.sigma, spec.target)
    )
    capacity = spec.capacity or on_load * loads[100] / on_resistance
    result = failure(annual, spec.resistance(capacity), seed=seed)
    notes = _havers_check(loads, annual, spec.load_factor)
    return Reliability(loads, on_load, on_resistance, capacity, result, annual, notes)


def _havers_check(loads: dict[int, float], annual: NormalMap, factor: float) -> tuple[Note, ...]:
    """Check that the factored 100-year load covers the 10,000-year one, and the tail's growth."""
    factored = factor * loads[100]
    fact = (
        f"{factor:g} times the 100-year load is {factored:.4g}, with an annual exceedance "
        f"probability of {annual.sf(factored):.1e}; the 10,000-year load is {loads[10_000]:.4g}"
    )
    # A well-behaved load grows by about as much in each decade of return period.
    steps = np.diff([annual.isf(0.05), *loads.values()]) / np.log10([5, 10, 10])
    growth = float(steps[2] / max(steps[0], 1e-300))
    tail = (
        f"Per decade of return period, the load grows {growth:.2g} times as fast near 10,000 "
        "years as below 100"
    )
    return (
        # A factor of 1.3 seldom covers it at any site, which is why codes have the ALS.
        Note(f"{fact}, so the factored load covers it.", "pass")
        if factored >= loads[10_000]
        else Note(
            f"{fact}, so the factored load does not cover it. Check the accidental limit state "
            "(ALS) as well."
        ),
        check(
            growth < 2,
            f"{tail}: the tail is well behaved.",
            f"{tail}: the tail is badly behaved, and no load factor on the 100-year load is safe.",
        ),
    )
