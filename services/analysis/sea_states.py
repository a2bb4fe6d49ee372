"""A study's results for single sea states, and the storms of its record."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.contours.contour import image
from engine.contours.methods import METHODS, Inputs
from engine.contours.through import return_period_through
from engine.errors import InputError
from engine.extremes.find_storms import SEPARATION_HOURS, highest_within
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.records.record import Record
from engine.records.storm_history import StormHistory, storm_history
from engine.response.base import Response, SeaStates
from engine.steepness import steepest_hs, steepness, steepness_limit
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.compute.stages import shared, shared_many

_STORMS_LISTED = 100


@dataclass(frozen=True)
class SeaState:
    """One sea state, with the median and the study's fractile of each response, by name. Further
    variables of the model are at their medians. The steepness is NaN without a period."""

    hs: float
    second: float
    steepness: float
    steepness_limit: float
    return_period: float  # of the contour through it; 0 inside them all, and infinity outside
    responses: dict[str, tuple[float, float]]


def sea_state(analysis: Analysis, hs: float, second: float) -> SeaState:
    study, stage = analysis.study, analysis.stage
    how = study.method, study.cut, stage.responses, study.fractile
    return shared_many(_sea_state, hs, second, stage.inputs, *how).value


def _sea_state(
    hs: float,
    second: float,
    inputs: Inputs,
    method: str,
    cut: bool,
    responses: dict[str, Response],
    fractile: float,
) -> SeaState:
    model, point = inputs.model, np.array([hs, second])
    kind, slope, limit = model.variables[1].key, np.nan, np.nan
    if kind in PERIODS:
        slope, limit = float(steepness(hs, second)), float(steepness_limit(second, kind))
    states, levels = SeaStates.of(model, _completed(model, point)), {}
    for name, response in responses.items():
        with suppress(InputError):
            median, upper = response.quantile(states, np.array([0.5, fractile]))
            levels[name] = float(median), float(upper)
    if cut and kind in PERIODS and hs > steepest_hs(point[1], kind):
        return SeaState(hs, second, slope, limit, np.inf, levels)
    years = return_period_through(model, partial(METHODS[method].draw, inputs), point)
    return SeaState(hs, second, slope, limit, years, levels)


def _completed(model: JointModel, point: Array) -> Array:
    if len(model.variables) == 2:
        return point
    with np.errstate(all="ignore"):
        scores = np.nan_to_num(model.pair().to_normal(point[None])).clip(-7, 7)
    return np.r_[point, image(model, scores)[0, 2:]]


def storm_times(analysis: Analysis) -> Array:
    """Return the times at which the record's highest storms peaked, highest first."""
    return shared(_peak_times, analysis.stage.measured).value


def _peak_times(record: Record) -> Array:
    time = record.times("A storm's history")
    rows = highest_within(time, record.hs, SEPARATION_HOURS)
    return time[rows[np.argsort(-record.hs[rows], kind="stable")[:_STORMS_LISTED]]]


def storm_at(analysis: Analysis, time: np.datetime64) -> int:
    """Return the rank, from 0, of the storm whose peak is nearest in time."""
    return int(np.abs(storm_times(analysis) - time).argmin())


def storm(analysis: Analysis, rank: int) -> StormHistory:
    """Return a storm's history without the filters, since it may cross sectors and months."""
    key = analysis.model.variables[1].key
    return storm_history(analysis.every_row, key, storm_times(analysis)[rank])
