"""The long-term response by storms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import engine as e
from engine.design.long_term.recorded import RecordedStorms
from engine.design.long_term.storm_duration import uncalibrated
from engine.joint.storm_rows import StormRows
from engine.response.base import SeaStates
from seacontour import build_response
from tests.engine.design.random_maxima import levels_by_random_maxima
from tests.support import real


@pytest.fixture(scope="module")
def storms(nora):
    return e.fit_joint(nora, best_estimate=True)


@pytest.mark.slow
def test_one_storm_by_borgmans_rule(storms):
    """Hs = 6, 7 … 10 … 6 m, with 1,080 waves in each sea state, and Forristall's wave heights."""
    hs = np.r_[6:11, 9:5:-1].astype(float)
    time = np.datetime64("2000-01-01", "s") + 10_800 * np.arange(9)
    rows = StormRows(time, np.c_[hs, np.full(9, 10.0)], 3, 1)
    variables = storms.variables[0], replace(storms.variables[1], key="tz")
    model = replace(storms, variables=variables, storms=replace(storms.storms, rows=rows))
    response = build_response("wave-height")

    def level(p):
        storm = RecordedStorms.from_rows(model, response, rows)
        return optimize.brentq(lambda x: storm.hazards(x).sum() + np.log(p), 9, 30)

    assert list(map(level, (np.exp(-1), 0.5, 0.9))) == approx([17.328, 17.707, 19.552], rel=1e-3)
    # The whole storm is its worst sea state, lasting longer.
    whole = uncalibrated(model, response).quantile(SeaStates.of(model, rows.points[4]), 0.9)
    assert whole == approx(19.552, rel=0.003)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "period"), [("crest", None), ("oscillator", 6), ("oscillator", 12), ("oscillator", 22)]
)
def test_against_random_maxima(nora, storms, kind, period):
    response = build_response(kind, **({"natural_period": period} if period else {}))
    expected = levels_by_random_maxima(nora, response, [1, 10], repeats=8)
    assert [e.long_term(storms, response, years) for years in (1, 10)] == approx(expected, rel=0.06)


@pytest.mark.slow
def test_it_sees_swell_that_storm_peaks_of_hs_miss(nora, storms):
    response = build_response("oscillator", natural_period=22)
    peaks = e.fit_joint(nora, e.EMPIRICAL, population=e.PopulationSpec(kind="storms"))
    (row,) = e.compare_levels([e.iform(storms, 100)], response).levels
    assert row.long_term > 1.3 * e.long_term(peaks, response, 100)
    assert row.all_sea_states == approx(e.long_term(e.fit_joint(nora, e.EMPIRICAL), response, 100))
    assert row.long_term == approx(row.all_sea_states, rel=0.1)


@pytest.mark.slow
def test_hs_as_the_response_is_the_return_value():
    record = e.read_record(real("sites/ndbc_42040*"))
    response = build_response("formula", formula="hs")
    level = e.long_term(e.fit_joint(record), response, 100)
    assert level == approx(e.fit_storms(record).curve.level(100), rel=0.01)
