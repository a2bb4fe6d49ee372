"""What a study says of single sea states, and of the storms of its record."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from engine.contours.contour import image
from engine.errors import InputError
from engine.extremes.find_storms import SEPARATION_HOURS, highest_within
from engine.numerics import Array
from engine.records.storm_history import StormHistory, storm_history
from engine.response.base import SeaStates
from engine.steepness import steepness, steepness_limit
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.compute.cache import cached, key_of

_STORMS_LISTED = 100


@dataclass(frozen=True)
class SeaState:
    """`responses` are the median and the study's fractile of each, by name. Any further variables
    of the model are at their medians. The steepness is NaN where the plot has no period."""

    hs: float
    second: float
    steepness: float
    steepness_limit: float
    return_period: float  # of the contour through it; 0 inside them all, and infinity outside
    responses: dict[str, tuple[float, float]]


def sea_state(analysis: Analysis, hs: float, second: float) -> SeaState:
    model, point = analysis.model, np.array([hs, second])
    kind, slope, limit = model.variables[1].key, np.nan, np.nan
    if kind in PERIODS:
        slope, limit = float(steepness(hs, second)), float(steepness_limit(second, kind))
    states, levels = SeaStates.of(model, _completed(analysis, point)), {}
    for name, response in analysis.responses.items():
        with suppress(InputError):
            median, upper = response.quantile(states, np.array([0.5, analysis.study.fractile]))
            levels[name] = float(median), float(upper)
    return SeaState(hs, second, slope, limit, analysis.return_period_through(point), levels)


def marked_sea_states(analysis: Analysis) -> list[SeaState]:
    study = analysis.study
    responses = [(name, response.label) for name, response in analysis.responses.items()]
    key = key_of(analysis.method_key, analysis.marks, study.responses, responses, study.fractile)
    files = analysis.attachment_key(*(f for r in study.responses for f in r.files.values()))
    return cached(
        "marks", key + files, lambda: [sea_state(analysis, m.hs, m.period) for m in analysis.marks]
    )


def _completed(analysis: Analysis, point: Array) -> Array:
    model = analysis.model
    if len(model.variables) == 2:
        return point
    with np.errstate(all="ignore"):
        scores = np.nan_to_num(model.pair().to_normal(point[None])).clip(-7, 7)
    return np.r_[point, image(model, scores)[0, 2:]]


def storm_times(analysis: Analysis) -> Array:
    """Of the peaks of the record's highest storms, highest first."""

    def compute() -> Array:
        record = analysis.measured
        rows = highest_within(record.times("A storm's history"), record.hs, SEPARATION_HOURS)
        rows = rows[np.argsort(-record.hs[rows], kind="stable")[:_STORMS_LISTED]]
        return record.times("A storm's history")[rows]

    return cached("storm-times", analysis.record_key, compute)


def storm_at(analysis: Analysis, time: np.datetime64) -> int:
    """The rank, from 0, of the storm whose peak is nearest in time."""
    return int(np.abs(storm_times(analysis) - time).argmin())


def storm(analysis: Analysis, rank: int) -> StormHistory:
    """Unfiltered, since a storm turns through sectors and runs over the end of a month."""
    key = analysis.model.variables[1].key
    return storm_history(analysis.every_row, key, storm_times(analysis)[rank])
