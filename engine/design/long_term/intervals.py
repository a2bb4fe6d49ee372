"""The 90 % interval of a long-term level, from the uncertainty of the storms and of their periods.

Each source of uncertainty is moved in turn to its 5 % and its 95 % point, and the integral is taken
again. The sources are independent, so the changes on each side add in quadrature.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.design.long_term.integral import Integral, Lattices
from engine.design.long_term.storm_duration import WholeStorm
from engine.extremes.storms.curve import INTERVAL
from engine.joint.doubts import SPREAD_DOUBT, hs_in_doubt
from engine.joint.model import JointModel
from engine.joint.storms import with_storm_conditionals
from engine.numerics import Array
from engine.response.base import Response

_ENDS = np.array([-1, 1]) * ndtri((1 + INTERVAL) / 2)
_SCORES = np.linspace(-4, 8.5, 126)
_SIZES = 4181, 10_946  # of the lattice, for two variables and for more


@dataclass(frozen=True)
class _Moved:
    """The integral of a response over a lattice whose points are moved but keep their weights."""

    model: JointModel
    in_event: Response
    weights: Array

    def integral(self, first: Array, others: Array) -> Integral:
        u = np.column_stack([first, others])
        with np.errstate(all="ignore"):
            points = np.clip(self.model.from_normal(u), -1e6, 1e6)
        return Integral.at(self.model, self.in_event, u, points, self.weights)


def _integrals(lattices: Lattices, in_event: Response) -> tuple[Integral, list[list[Integral]]]:
    """Return the best estimate's integral, and a pair for each source of uncertainty: Hs, the
    spread of the other variables, and the median of each of those."""
    model = lattices.model
    assert model.storms
    u, _, weights = lattices.sea_states(_SIZES[len(model.variables) > 2])
    # The model's periods are widened by their own uncertainty, which must not count twice.
    moved = _Moved(with_storm_conditionals(model, doubt=None), in_event, weights)
    best, *ends = (
        np.interp(u[:, 0], _SCORES, model.hs_score(hs))
        for hs in hs_in_doubt(model, _SCORES, np.r_[0, _ENDS])
    )
    others, error = u[:, 1:], model.storms.period_doubt(model.hs_exceeded(ndtr(-best)))[:, None]
    pairs = [
        [moved.integral(first, others) for first in ends],
        [moved.integral(best, others * (1 + SPREAD_DOUBT * end)) for end in _ENDS],
    ]
    for axis in np.eye(others.shape[1]):
        pairs.append([moved.integral(best, others + end * error * axis) for end in _ENDS])
    return moved.integral(best, others), pairs


def level_intervals(
    lattices: Lattices, in_event: Response, return_periods: Sequence[float], levels: Sequence[float]
) -> list[tuple[float, float] | None]:
    """Return the interval of each long-term level, or None if the model has no uncertainty."""
    if not isinstance(in_event, WholeStorm):
        return [None] * len(levels)
    population, correction = lattices.model.population, in_event.correction
    periods = [*return_periods, *([correction.years] if correction else [])]
    chances = [population.exceedance(years) for years in periods]
    central, pairs = _integrals(lattices, in_event)
    best = np.array([central.level(p) for p in chances])
    changes = np.array([[list(map(one.level, chances)) for one in pair] for pair in pairs]) - best
    if correction:
        # As far as a level is the record's, the record's sampling error replaces the error of the
        # model's periods. The part of it that is due to Hs is counted already.
        weight = correction.weight(best)
        changes[1:] -= weight * changes[1:, :, -1:]
        sampled = [
            central.level(min(chances[-1] * np.exp(-z * correction.doubt), 0.9)) for z in _ENDS
        ]
        rest = np.sqrt(max(np.ptp(sampled) ** 2 - np.ptp(changes[0, :, -1]) ** 2, 0)) / 2
        changes = np.r_[changes, [np.outer([-rest, rest], weight)]]
    lower = best - np.linalg.norm(changes.min(axis=1).clip(max=0), axis=0)
    upper = best + np.linalg.norm(changes.max(axis=1).clip(min=0), axis=0)
    return [
        (float(min(low, level)), float(max(high, level)))
        for low, high, level in zip(lower, upper, levels, strict=False)
    ]
