"""The wave periods that go with a given Hs."""

import numpy as np
from scipy.special import ndtri

from engine.joint.model import JointModel
from engine.joint.storms import with_storm_conditionals
from engine.numerics import Array, lattice
from engine.response.base import SeaStates
from engine.variables import PERIODS

_SCORES = ndtri([0.05, 0.5, 0.95])
_POOLED_WEIGHT = 4  # storms; draws a month's or a sector's periods towards those of the whole


def period_column(model: JointModel) -> int | None:
    return next((i for i, of in enumerate(model.variables) if of.key in PERIODS), None)


def single_sea_state_model(model: JointModel) -> JointModel:
    """Return the model without the stretch of its flanks, which leaves the median unchanged. The
    stretch counts the several independent periods in a storm, and is no part of one sea state."""
    return with_storm_conditionals(model, stretch=(1.0, 1.0))


def given_hs(model: JointModel, hs: Array, scores: Array) -> Array:
    """Return sea states indexed by Hs, row of `scores` and variable. A row holds the normal scores
    of the variables after Hs, and any that it leaves out are zero."""
    u = np.zeros((len(hs), len(scores), len(model.variables)))
    u[..., 0] = model.hs_score(hs)[:, None]
    u[..., 1 : 1 + scores.shape[1]] = scores
    with np.errstate(all="ignore"):
        points = model.from_normal(u)
    points[..., 0] = hs[:, None]
    return points


def period_quantiles(model: JointModel, hs: Array, shift: float = 0.0) -> Array:
    """Return the 5, 50 and 95 % values of the model's period at each Hs, with `shift` added to
    their normal scores. NaN without a period or an Hs."""
    column, known = period_column(model), np.isfinite(hs)
    values = np.full((len(hs), len(_SCORES)), np.nan)
    if column is None or not known.any():
        return values
    if column == 1:
        values[known] = given_hs(model, hs[known], _SCORES[:, None] + shift)[..., 1]
    else:  # the period may depend on the variables before it, which are integrated out
        scores = lattice(4181, column)
        scores = scores + shift * (np.arange(column) == column - 1)
        periods = given_hs(model, hs[known], scores)[..., column]
        values[known] = np.quantile(periods, [0.05, 0.5, 0.95], axis=1).T
    return values


def peak_periods(model: JointModel, hs: Array, periods: Array) -> Array:
    """Convert period quantiles to Tp, adding the scatter of the record's Tp relation."""
    column = period_column(model)
    if column is None or (kind := model.variables[column].key) == "tp":
        return periods
    tp = SeaStates.at(model, {"hs": hs[:, None], kind: periods}).tp()
    if model.peak_period is None:
        return tp
    median = tp[:, 1:2]
    offsets = np.hypot(np.log(tp / median), _SCORES * model.peak_period.spread)
    return median * np.exp(np.sign(_SCORES) * offsets)


def period_shift(model: JointModel, points: Array) -> float:
    """Return the mean normal score of these storm peaks' periods given Hs, shrunk towards zero. A
    sector of short fetch has short periods, and one that is open to swell long ones."""
    column = period_column(model)
    if column is None or not len(points):
        return 0.0
    with np.errstate(all="ignore"):
        scores = np.nan_to_num(model.to_normal(points)[:, column]).clip(-3, 3)
    return float(scores.sum() / (len(scores) + _POOLED_WEIGHT))
