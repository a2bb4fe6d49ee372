"""The long-term level against the record's own storms, and what must not move it."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.assessment.model_checks import response_in_record
from engine.design.criteria.values import SingleWaves, design_values
from engine.design.long_term import campaign
from engine.design.long_term.correction import LevelCorrection
from engine.design.long_term.integral import Lattices, converge
from engine.design.long_term.intervals import level_intervals
from engine.design.long_term.storm_duration import per_event
from engine.records.sampling import spread_bins
from engine.response.base import SeaStates
from seacontour import build_response
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.engine.design.counted_levels import SEAS, counted_levels
from tests.support import cli_json, real


def oscillator(period, damping=0.1):
    return build_response("oscillator", natural_period=period, damping=damping)


@pytest.fixture(scope="module")
def record():
    return SEAS["buoy with swell"](3, 12)


@pytest.fixture(scope="module")
def model(record):
    return e.fit_joint(record)


@pytest.mark.parametrize("period", [8, 14, 22])
def test_the_one_year_level_is_the_records(record, model, period):
    counted = counted_levels([record], [period], [1]).item()
    assert e.long_term(model, oscillator(period), 1) == approx(counted, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sites/ndbc_44014*", "sites/ndbc_42040*", "more_sites/*44013*"])
def test_the_one_year_level_of_real_buoys(name):
    as_recorded = e.read_record(real(name), e.ReadOptions(skip=("bins",)))
    model, counted = (
        e.fit_joint(e.read_record(real(name))),
        counted_levels([as_recorded], [8, 14], [1]),
    )
    assert [e.long_term(model, oscillator(t), 1) for t in (8, 14)] == approx(
        counted[:, 0], rel=0.03
    )


def test_binned_periods_are_read_as_recorded():
    exact = SEAS["Weibull cyclones"](1, 12)
    binned = replace(exact, columns={**exact.columns, "tp": 1 / np.round(1 / exact["tp"], 2)})
    level = e.long_term(e.fit_joint(spread_bins(binned, 0)), oscillator(18), 1)
    assert level == approx(counted_levels([binned], [18], [1]).item(), rel=0.02)


def test_levels_rise_and_ignore_the_other_return_periods(model):
    in_event, periods = per_event(model, oscillator(14)), [0.2, 0.9, 1, 1.1, 100, 1e4, 1e5]
    levels = converge(model, in_event, periods).levels
    assert (np.diff(levels) > 0).all()
    assert e.long_term(model, oscillator(14), 100) == approx(levels[4], rel=1e-3)


@pytest.mark.parametrize("levels", [(5, 6, 9), (5, 3, 9), (5, 12, 9), (-5, -4, -1), (1, -1, 4)])
def test_a_correction_is_increasing_and_can_be_undone(levels):
    correction, x = LevelCorrection(1, *levels, doubt=0.2), np.linspace(-30, 30, 601)
    assert correction(levels[0]) == approx(levels[1])
    assert (np.diff(correction(x)) > 0).all() and correction.undone(correction(x)) == approx(x)


def test_the_interval_of_hs_as_a_response_is_that_of_its_return_value(record, model):
    in_event, curve = per_event(model, build_response("formula", formula="hs")), model.storms.curve
    (interval,) = level_intervals(Lattices(model), in_event, [100], [curve.level(100)])
    assert interval == approx(curve.interval(100), rel=0.02)
    plain = e.fit_joint(record, e.EMPIRICAL)
    assert level_intervals(Lattices(plain), oscillator(8), [100], [20]) == [None]


@pytest.mark.slow
def test_the_interval_holds_a_simulated_truth():
    from benchmarks.long_term import NATURAL_PERIODS, PERIODS, trials

    rows = []
    for sea in ("Weibull", "exponential", "lasting periods"):
        years = (SEAS[sea](10**6 + i, 200) for i in range(20))
        rows += trials(sea, 10, counted_levels(years, NATURAL_PERIODS, PERIODS))
    assert 80 < np.mean([row[-1] for row in rows if row[2] == 100]) < 98


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ("none", "pass"),
        ("top", "too low"),
        ("capped", "too high"),
        ("shifted", "suits this response"),
    ],
)
def test_the_check_against_the_record_fails_on_either_side(model, change, verdict):
    rows = model.storms.severe_rows
    hs = rows.points[:, 0]
    high = np.quantile(hs, 0.99)
    hs = {
        "none": hs,
        "top": np.where(hs > 0.9 * hs.max(), 2 * hs, hs),
        "capped": np.minimum(hs, 0.8 * high),
        "shifted": np.where(hs > np.sort(hs)[-12], hs, 0.6 * hs),
    }[change]
    other = replace(rows, points=np.column_stack([hs, rows.points[:, 1]]))
    model = replace(model, storms=replace(model.storms, severe_rows=other))
    note = response_in_record(e.compare_levels([e.iform(model, 100)], e.CrestHeight()))
    assert note.level == "pass" if verdict == "pass" else note.level == "warning"
    assert verdict == "pass" or verdict in note.text


def test_a_campaign_finds_a_resonance_on_the_flank(model):
    lattices, in_event = Lattices(model), per_event(model, oscillator(18, 0.02))
    plain, factor = campaign.without_correction(lattices, in_event, 1)
    rounds = campaign.subdivide(model, 1, campaign.from_response(model, plain), factor).rounds
    (exact,) = converge(model, in_event, [1], lattices).levels
    assert rounds[-1].level == approx(exact, rel=0.03)
    assert not campaign.check_trial(rounds, exact, 1)
    assert "below the full integral" in campaign.check_trial(rounds, 1.1 * exact, 1)[0].text


@pytest.fixture(scope="module")
def path(tmp_path_factory, north_sea):
    record = e.simulate_record(north_sea, years=6, seed=2)
    columns = [record.time.astype(str), *(record[k].round(2) for k in ("hs", "tp", "wind_speed"))]
    path = tmp_path_factory.mktemp("record") / "record.csv"
    np.savetxt(path, np.transpose(columns), "%s", ",", header="time,hs,tp,wind_speed", comments="")
    return path


@pytest.mark.parametrize("hours", [1, 9])
def test_a_duration_changes_hs_but_not_the_sea(path, hours):
    study = Study(return_periods=(100,)).updated({"associated.wind_height": 10})
    own, stated = (Analysis(replace(study, hours=each), [path]) for each in (None, hours))
    (row,), (other,) = own.criteria.values, stated.criteria.values
    assert (other.hs / row.hs - 1) * np.sign(3 - hours) > 0.005
    assert [other.hmax, other.crest] == approx([row.hmax, row.crest])
    assert stated.long_term.levels == approx(own.long_term.levels)
    normal = [[each.normal_hs for each in one.turbines.bins] for one in (own, stated)]
    assert normal[1] == approx(normal[0], nan_ok=True)


def test_waves_break_alike_in_the_criteria_and_as_responses(path):
    model = e.fit_joint(e.read_record(path), site=e.Site(depth=21))
    height, crest = (build_response(kind, depth=21) for kind in ("wave-height", "forristall"))
    (row,) = design_values(model, SingleWaves.for_model(model, crest, 21), [10_000], 0.9)
    assert [row.hmax, row.crest] == approx([e.long_term(model, r, 10_000) for r in (height, crest)])
    assert 0.7 * 21 < row.hmax < 0.78 * 21 and row.crest < 0.91 * row.hmax


@pytest.mark.slow
def test_the_json_of_a_response_agrees_with_the_criteria(path):
    common = path, "--depth", 21, "--return-periods", 1, 10_000
    rows = cli_json("criteria", *common)["levels"]
    for key, kind in (("hmax", "wave-height"), ("crest", "forristall")):
        levels = cli_json("response", *common, "--response", kind)["levels"]
        assert [x["design_response"] for x in levels] == approx([row[key] for row in rows])
        assert all(x["long_term_lower"] < x["long_term"] < x["long_term_upper"] for x in levels)
    assert rows[0]["hmax"] < rows[1]["hmax"] < 0.78 * 21
    assert rows[1]["crest"] < 0.91 * rows[1]["hmax"]


def test_breaking_is_smooth_and_leaves_lower_waves_alone():
    states, scores = SeaStates({"hs": 5.0, "tz": 8.0}, breaking=True), np.linspace(-3, 6, 200)
    deep, shallow = (
        build_response("wave-height", depth=depth).short_term(states) for depth in (500, 13)
    )
    free, broken = deep.from_normal(scores), shallow.from_normal(scores)
    assert broken[free < 9.1] == approx(free[free < 9.1]) and broken.max() < 0.78 * 13 < free.max()
    assert np.abs(np.diff(np.diff(broken) / np.diff(free))).max() < 0.06
    assert shallow.to_normal(broken) == approx(scores, abs=1e-6)
