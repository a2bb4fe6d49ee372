"""The long-term response by storms, at simulated sites."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import engine as e
from engine.design.long_term.storm_duration import per_event
from engine.joint.storm_rows import StormRows
from seacontour import build_response
from tests.engine.design.random_maxima import level_by_counting, levels_by_random_maxima
from tests.engine.simulated_sites import (
    HURRICANE,
    WINTER,
    best_model_at,
    record_at,
    storms_at,
    with_columns,
)
from tests.engine.simulated_storms import CLIMATES


@pytest.fixture(scope="module")
def three_more_centuries():
    return [CLIMATES[WINTER].record(seed=seed) for seed in range(100, 112)]


@pytest.mark.parametrize(("row_hours", "hours"), [(3, 3), (1, 3), (3, 1)])
def test_a_storm_has_as_many_waves_whatever_the_duration_of_a_sea_state(row_hours, hours):
    """Hs is 6, 7 … 10 … 6 m for three hours each, with a wave every 10 s. The storm's largest wave
    is found by multiplying the chances of all its 9,720 waves."""
    heights = np.r_[6:11, 9:5:-1].astype(float)

    def chance_of_none_above(height):
        return np.prod((1 - np.exp(-2.26 * (height / heights) ** 2.13)) ** 1080)

    expected = optimize.brentq(lambda height: chance_of_none_above(height) - 0.9, 10, 30)
    hs = heights.repeat(3 // row_hours)
    time = np.datetime64("2000-01-01", "s") + 3600 * row_hours * np.arange(len(hs))
    rows = StormRows(time, np.c_[hs, np.full(len(hs), 10.0)], row_hours, 1)
    model = best_model_at(WINTER)
    model = replace(
        model,
        variables=(model.variables[0], replace(model.variables[1], key="tz")),
        population=replace(model.population, hours=hours),
        storms=replace(model.storms, rows=rows),
    )
    worst = e.SeaStates({"hs": 10.0, "tz": 10.0}, hours=hours)
    found = per_event(model, build_response("wave-height")).quantile(worst, 0.9)
    # A longer sea state only approximates the storm. A wrong duration would be off by over 4 %.
    assert found == approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("kind", "period", "hours"),
    [("wave-height", None, 1), ("crest", None, 3), ("oscillator", 6, 3), ("oscillator", 16, 3)],
)
def test_against_random_maxima(kind, period, hours, three_more_centuries):
    """The record's 25 years settle the 1-year level, and are too few for the 10-year one."""
    record, model = record_at(WINTER), best_model_at(WINTER)
    if hours != record.hours:
        model = e.fit_joint(record, hours=hours, best_estimate=True)
    response = build_response(kind, **({"natural_period": period} if period else {}))
    expected = [
        *levels_by_random_maxima(record, response, [1], repeats=4),
        level_by_counting(three_more_centuries, response, 10),
    ]
    assert [e.long_term(model, response, years) for years in (1, 10)] == approx(expected, rel=0.06)


def test_it_sees_swell_that_storm_peaks_of_hs_miss():
    record = record_at(WINTER)
    is_swell = (np.arange(len(record)) % 500 < 4) & (record.hs < 3)
    swell = np.random.default_rng(0).normal(22, 1.5, len(record))
    record = with_columns(record, tp=np.where(is_swell, swell, record.period))
    response = build_response("oscillator", natural_period=22)
    peaks = e.fit_joint(record, e.EMPIRICAL, population=e.PopulationSpec(kind="storms"))
    (row,) = e.compare_levels([e.iform(e.fit_joint(record), 10)], response).levels
    assert row.long_term > 1.3 * e.long_term(peaks, response, 10)
    assert row.all_sea_states == approx(e.long_term(e.fit_joint(record, e.EMPIRICAL), response, 10))


def test_hs_as_the_response_is_the_return_value():
    level = e.long_term(best_model_at(HURRICANE), build_response("formula", formula="hs"), 100)
    assert level == approx(storms_at(HURRICANE).curve.level(100, best_estimate=True), rel=0.01)
