"""The recommended model: contours that count each storm once."""

import runpy
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.assessment.storm_bands import storm_band
from engine.records.reading.reader import prepare
from engine.steepness import steepness, steepness_limit
from seacontour import checks, largest_hs
from tests.engine.joint.test_empirical import hard_case
from tests.engine.simulated_storms import CLIMATES
from tests.support import SHARED, cli_json, real


@pytest.fixture(scope="module")
def record():
    return CLIMATES["Weibull"].record(3)


@pytest.fixture(scope="module")
def model(record):
    return e.fit_joint(record)


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    ["", "--best-estimate", "--months 6 7 8", "--sector 0 90", "--duration 6", "--cyclones yes"],
)
def test_the_top_of_the_contour_is_the_return_value(options):
    arguments = [*real("records/nora10*"), "--return-periods", 2, 100, 10_000, *options.split()]
    contours = cli_json("contour", *arguments)["contours"]
    levels = cli_json("extremes", *arguments)["levels"]
    for contour, level in zip(contours, levels, strict=True):
        assert max(contour["hs"]) == approx(level["hs"], rel=0.005)
        assert contour["largest_hs"]["best_estimate"] == approx(level["best_estimate"], rel=0.005)


def test_uncertainty_raises_the_contour_most_where_the_record_says_least(record, model):
    best = e.fit_joint(record, best_estimate=True)
    near, far = (e.iform(model, t).hs.max() / e.iform(best, t).hs.max() for t in (10, 10_000))
    assert 0.995 < near < 1.03 < far
    top = largest_hs(e.iform(model, 10_000))
    assert top["best_estimate"] == approx(e.iform(best, 10_000).hs.max(), rel=0.003)
    assert top["lower"] < CLIMATES["Weibull"].level(10_000) < top["upper"]


def test_the_band_carries_the_uncertainty_of_hs_and_of_the_period(model):
    contour, response = e.iform(model, 100), e.CrestHeight()
    band = storm_band(contour, response, 0.5)
    assert [band.inner[:, 0].max(), band.outer[:, 0].max()] == approx(band.top, rel=0.02)
    assert band.inner[:, 1].max() < 0.98 * contour.period.max() < 0.96 * band.outer[:, 1].max()
    hs, period, _ = band.design
    true_period = 2.5 + 3.6 * np.sqrt(CLIMATES["Weibull"].level(100))
    assert period[0] < true_period < period[1] and hs == approx(band.top, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("site", ["nora10", "era5_vietnam", "ndbc_42040", "benchmark_a"])
def test_storms_are_no_steeper_than_the_limit_or_the_data_and_periods_stay_physical(site):
    record = e.read_record(real(f"sites/{site}*"))
    contour, threshold = e.iform(e.fit_joint(record), 10_000), e.fit_storms(record).threshold

    def steepest(hs, period, above):
        ratios = steepness(hs, period) / steepness_limit(period, record.period_kind)
        return ratios[hs > above].max()

    seen = steepest(record.hs, record.period, 0.7 * threshold)
    assert steepest(contour.hs, contour.period, threshold) <= (1.09 * seen if seen > 1 else 1.005)
    assert contour.period.max() < 31


def test_the_model_is_a_distribution(model):
    u = np.random.default_rng(0).uniform(-3, 3, (500, 2))
    assert model.to_normal(model.from_normal(u)) == approx(u, abs=0.01)


@pytest.mark.parametrize("conditional", ["lognormal", "gaussian-copula"])
def test_any_conditional_goes_with_the_storms(record, model, conditional):
    other = e.fit_joint(record, replace(e.RECOMMENDED, conditional=conditional))
    assert e.iform(other, 100).hs.max() == approx(e.iform(model, 100).hs.max(), rel=1e-3)


def test_a_third_variable_leaves_the_top_alone(simulated):
    three, two = e.fit_joint(simulated, variables=("tp", "wind_speed")), e.fit_joint(simulated)
    assert e.iform(three, 100).top[:2] == approx(e.iform(two, 100).top, rel=1e-3)


def test_records_without_times_or_storms_fall_back_and_say_so(simulated):
    for record in (replace(simulated, time=None), simulated.take(slice(2920))):
        model = e.fit_joint(record)
        assert e.iform(model, 10).points == approx(
            e.iform(e.fit_joint(record, e.EMPIRICAL), 10).points
        )
        assert model.name == "Empirical"
        assert any("stands in" in n.text and n.severity == "caution" for n in model.notes)


@pytest.mark.parametrize("name", ["four years", "sheltered", "whole seconds", "swell", "coarse Hs"])
def test_hard_cases_give_a_sound_contour(simulated, name):
    record = prepare(hard_case(simulated, name), e.ReadOptions(), 0)
    contour = e.iform(e.fit_joint(record), 100)
    assert contour.model.storms and 0.9 < contour.hs.max() / record.hs.max() < 1.45
    assert "unsound" not in {note.severity for note in checks(contour, record)}


@pytest.mark.slow
def test_return_periods_hold_on_unseen_years(monkeypatch):
    sites = real("*sites")
    monkeypatch.setattr(sys, "path", [str(SHARED / "tools"), *sys.path])
    tool = runpy.run_path(str(SHARED / "tools/score_return_periods.py"))

    def contourer(frame):
        model = e.fit_joint(e.read_record(frame))
        return [e.iform(model, years).points for years in tool["RETURN_PERIODS"]]

    scores = tool["score"](sites, contourer).loc["all"]
    assert (scores[["loss 5", "loss 20", "loss 100"]] <= [79, 37.5, 11.5]).all(), scores
    assert 0.8 <= scores["times 5"] <= 1.25 and scores["Hs times 100"] <= 2.1, scores


@pytest.mark.parametrize("years", [10, 100])
def test_the_highest_density_contour_is_about_as_high_as_isorm(model, years):
    tops = [draw(model, years).hs.max() for draw in (e.highest_density, e.isorm)]
    assert tops[0] == approx(tops[1], rel=0.1)
