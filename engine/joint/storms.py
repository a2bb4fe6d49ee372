"""The joint model of storms, in which each storm counts once.

A storm spends c sea states above the threshold, so of n sea states a year only n / c are separate
events. Hs has the record's own distribution below the threshold, and above it the rate of the model
of storms over n / c. The top of a T-year contour is then that model's T-year return value.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from engine.distributions.base import Distribution
from engine.distributions.quantile_curve import QuantileCurve
from engine.extremes.find_storms import highest_within
from engine.extremes.storms.model import StormModel
from engine.joint.chain import Conditional, ConditionalModel
from engine.joint.events import Events
from engine.joint.model import JointModel, StormBasis
from engine.joint.quantiles import QuantileConditional
from engine.joint.storm_periods import (
    FLANK_ANGLES,
    PeriodDoubt,
    PeriodLimits,
    StormConditional,
    flank_stretch,
)
from engine.joint.storm_rows import StormRows
from engine.joint.vine import VineModel
from engine.numerics import Array
from engine.records.record import Record
from engine.variables import PERIODS

_BODY_SCORES = np.array([-3, -2, -1, -0.5, 0, 0.5, 1, 1.5, 2])
_RAREST = 1e-9  # per year; the last knot of the tail
_JOIN_RATES = 1.5, 8.0  # storms a year at the join, for a month and for a whole year
_FLANK_STORMS_A_YEAR = 2  # by judgement: severe enough for design, and about 40 in a usual record


@dataclass(frozen=True)
class StormMarginal(QuantileCurve):
    coefficients: tuple[tuple[str, float], ...] = ()

    def describe(self) -> tuple[str, str, dict[str, float]]:
        equation = (
            "the record's own below the threshold; above it, rate (1 + shape (x − threshold) / "
            "scale)^(−1 / shape) storms a year of each kind, with these posterior medians"
        )
        return "Model of storms", equation, dict(self.coefficients)


def counted_by_storms(
    base: JointModel, record: Record, events: Events, storms: StormModel, *, best_estimate: bool
) -> JointModel:
    """Convert `base`, a model of all the sea states in `events`, to count each storm once."""
    hs, time, share = events.points[:, 0], events.time, record.share
    assert time is not None
    marginal, events_per_year = _marginal(hs, storms, best_estimate, share)
    scores = np.nan_to_num(base.rough_scores(events.points, 300)).clip(-7, 7)
    years = storms.selected.years
    count = max(round(_FLANK_STORMS_A_YEAR * years * max(share, 0.5)), 10)
    tops = [_highest_storms(time, scores[:, 0], count)[0]]
    flanks = []
    for second in scores.T[1:]:
        angles = np.r_[-FLANK_ANGLES, FLANK_ANGLES]
        found = [
            _highest_storms(time, np.cos(a) * scores[:, 0] + np.sin(a) * second, count)
            for a in angles
        ]
        tops += [rows for rows, _ in found]
        flanks.append(np.reshape([level for _, level in found], (2, -1)))
    doubt = PeriodDoubt.from_peaks(storms.selected.values, _top_spread(base))
    kept = StormRows.around(np.concatenate(tops), time, events.points, events.row_hours, years)
    severe = StormRows.severe(scores, time, events.points, events.row_hours, events.years)
    basis = StormBasis(
        storms.curve,
        best_estimate,
        storms.selected.values[:1000],
        kept.with_directions(record),
        doubt,
        base,
        storms.decision,
        severe.with_recorded_periods(record, [v.key for v in events.variables]),
    )
    counted = "best estimate" if best_estimate else "with the uncertainty of the fit"
    label = ", ".join(filter(None, ["each storm counted once", counted, record.selection]))
    population = replace(base.population, label=label, events_per_year=events_per_year)
    model = replace(base, population=population, storms=basis, notes=(*base.notes, *storms.notes))
    if isinstance(model, VineModel):
        return replace(model, marginals=(marginal, *model.marginals[1:]))
    assert isinstance(model, ConditionalModel)

    def by_storms(column: int, conditional: Conditional) -> Conditional:
        if not isinstance(conditional, QuantileConditional):
            return conditional
        # The mean of the highest k storms is the level that k / e of them exceed.
        low, high = (
            flank_stretch(side, count / years / np.e, events_per_year)
            for side in flanks[column - 1]
        )
        kind, limits = events.variables[column].key, None
        if kind in PERIODS:
            limits = PeriodLimits.from_data(hs, events.points[:, column], kind, storms.threshold)
        allowed_for = None if best_estimate else doubt
        return StormConditional(conditional, (low, high), allowed_for, limits, marginal)

    conditionals = tuple(by_storms(i, c) for i, c in enumerate(model.conditionals, 1))
    return replace(model, marginal=marginal, conditionals=conditionals)


def with_storm_conditionals(model: JointModel, **changes: Any) -> JointModel:
    """Return the model with these fields of each `StormConditional` replaced."""
    if not isinstance(model, ConditionalModel):
        return model
    conditionals = tuple(
        replace(c, **changes) if isinstance(c, StormConditional) else c for c in model.conditionals
    )
    return replace(model, conditionals=conditionals)


def _marginal(
    hs: Array, storms: StormModel, best: bool, share: float
) -> tuple[Distribution, float]:
    """The distribution of Hs, and the events per year that join its two parts."""
    curve = storms.curve
    wanted = float(np.clip(_JOIN_RATES[1] * share, *_JOIN_RATES))
    join = float(np.nan_to_num(curve.level(1 / wanted, best_estimate=best)))
    join = float(np.clip(join, *np.quantile(hs, [0.7, 0.999])))
    above = max(np.mean(hs > join), 1e-4)
    events_per_year = float(curve.rate(join, best_estimate=best) / above)
    first = -ndtri(above)
    tail_scores = np.linspace(first, -ndtri(_RAREST / events_per_year), 33)
    tail = curve.level(1 / (events_per_year * ndtr(-tail_scores)), best_estimate=best)
    body_scores = _BODY_SCORES[first - 0.25 > _BODY_SCORES]
    values = np.r_[np.quantile(hs, ndtr(body_scores)), join, tail[1:]]
    rise = 1e-5 * np.arange(len(values))  # a flat piece would have no inverse
    logs = np.fmax.accumulate(np.log(values) - rise) + rise
    coefficients = tuple(storms.coefficients.items())
    marginal = StormMarginal(np.r_[body_scores, tail_scores], logs, coefficients=coefficients)
    return marginal, events_per_year


def _highest_storms(time: Array, values: Array, count: int) -> tuple[Array, float]:
    """Return the rows of the `count` highest independent peaks, and their mean."""
    rows = highest_within(time, values, StormRows.SEPARATION_HOURS)
    rows = rows[np.argsort(-values[rows])[:count]]
    return rows, float(values[rows].mean())


def _top_spread(base: JointModel) -> float:
    """The deviation of the log of the second variable, in the record's highest storms."""
    if not base.variables[1].positive:
        return np.inf
    u = np.zeros((2, len(base.variables)))
    u[:, 0], u[:, 1] = -ndtri(min(1 / base.population.events_per_year, 0.1)), (-1, 1)
    return max(float(np.ptp(np.log(base.from_normal(u)[:, 1]))) / 2, 0.03)
