"""The model of storms: its return values, its cyclones, and its months and sectors."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import engine as e
from engine.extremes.find_storms import highest_within
from engine.extremes.storms import posterior
from engine.extremes.storms.model import NoStormModel
from engine.extremes.storms.months import months_and_seasons
from tests.engine.simulated_storms import CLIMATES
from tests.support import real

PERIODS = np.array([100.0, 10_000.0])
NO_CYCLONES = ["sites/nora10*", "sites/benchmark_a*", "sites/ndbc_44014*", "more_sites/*46029*"]


@cache
def read(pattern):
    return e.read_record(real(pattern))


@cache
def storms_at(pattern):
    return e.fit_storms(read(pattern))


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(0, 10**6)), min_size=1, max_size=60))
def test_a_peak_is_the_highest_value_within_reach(rows):
    hours, values = np.cumsum([step for step, _ in rows]), np.array([x for _, x in rows], float)
    values += 1e-4 * np.arange(len(values))
    expected = [i for i, h in enumerate(hours) if values[i] == values[abs(hours - h) <= 48].max()]
    time = np.datetime64("2000-01-01", "s") + 3600 * hours
    assert highest_within(time, values, 48).tolist() == expected


def test_the_posterior_is_that_of_a_plain_grid():
    """Written from the manual's page on the model, with SciPy's densities."""
    storms = e.fit_storms(CLIMATES["gamma"].record(1), site=e.Site(cyclones="no"))
    excess, years, base = storms.evidence.excess, storms.peaks.years, storms.threshold
    usual_rate, usual_scale = len(excess) / years, np.median(excess) / np.log(2)
    rate, scale, shape = np.meshgrid(
        usual_rate * np.exp(np.linspace(-0.35, 0.35, 25)),
        usual_scale * np.exp(np.linspace(-0.5, 0.5, 41)),
        np.linspace(-0.3, 0.15, 46),
        sparse=True,
    )
    density = stats.genpareto.logpdf(excess, shape[..., None], scale=scale[..., None]).sum(axis=-1)
    log_weights = 0.75 * (density + len(excess) * np.log(rate) - years * rate)
    log_weights -= 2 * (np.log(rate / usual_rate) ** 2 + np.log(scale / usual_scale) ** 2)
    log_weights -= 0.5 * (shape / np.where(shape < 0, 0.115, 0.04)) ** 2
    low, high = (base + stats.genpareto.isf(1 / (t * rate), shape, scale=scale) for t in PERIODS)
    log_weights -= 0.5 * (np.maximum(high / low - 1.6, 0) / 0.02) ** 2
    weights = np.exp(log_weights - log_weights.max())
    for years, levels in zip(PERIODS, (low, high), strict=True):
        expected = np.quantile(levels, [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")
        lower, upper = storms.curve.interval(years)
        best = storms.curve.level(years, best_estimate=True)
        assert [lower, best, upper] == approx(expected, rel=0.015)
        rates = rate * stats.genpareto.sf(storms.curve.level(years) - base, shape, scale=scale)
        assert np.average(rates, weights=weights) == approx(1 / years, rel=0.08)


@pytest.mark.slow
def test_the_answer_does_not_hang_on_the_lattice(monkeypatch):
    record = read("sites/ndbc_42040*")
    usual = storms_at("sites/ndbc_42040*").curve.level(PERIODS)
    monkeypatch.setattr(posterior, "_ROUNDS", (2500, 2500, 2500, 2500, 17_000))
    assert e.fit_storms(record).curve.level(PERIODS) == approx(usual, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", NO_CYCLONES)
def test_without_cyclones_levels_grow_as_seas_do(pattern):
    storms = storms_at(pattern)
    hundred, ten_thousand = storms.curve.level(PERIODS)
    assert not storms.has_cyclones
    assert max(hundred, storms.peaks.values[0]) < ten_thousand <= 1.6 * hundred


def test_hurricanes_are_found_and_keep_to_their_season():
    storms = storms_at("sites/ndbc_42040*")
    hundred, ten_thousand = storms.curve.level(PERIODS)
    assert storms.has_cyclones and 14 < hundred < 20 and ten_thousand < 28
    assert "2005-08-29" in storms.decision.text  # Katrina
    months = {part.name: part.curve.level(PERIODS) for part in months_and_seasons(storms)["months"]}
    assert (months["Jan"] < [7.5, 11]).all() and (months["Sep"] > [12, 20]).all()


@pytest.mark.slow
def test_the_user_overrules_the_record_and_is_told_if_it_objects():
    gulf = e.fit_storms(read("sites/ndbc_42040*"), site=e.Site(cyclones="no"))
    assert not gulf.has_cyclones and gulf.decision.severity == "caution"
    atlantic = e.fit_storms(read("sites/ndbc_44014*"), site=e.Site(cyclones="yes"))
    assert atlantic.has_cyclones and "as specified" in atlantic.decision.text
    assert atlantic.curve.level(10_000) > storms_at("sites/ndbc_44014*").curve.level(10_000)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["records/ndbc_42040/*", "records/nora10*"])
def test_months_and_seasons_add_up_to_the_whole(pattern):
    storms = storms_at(pattern)
    levels = storms.curve.level(np.array([1, 100, 10_000]))
    for kind, parts in months_and_seasons(storms).items():
        curves = [part.curve for part in parts if part.curve]
        assert sum(c.rate(levels) for c in curves) == approx([1, 1e-2, 1e-4], rel=0.01), kind
        for curve in curves:
            assert (curve.level(PERIODS) <= levels[1:] + 1e-9).all()
            assert (np.diff(curve.interval(PERIODS)) > 0).all()


def test_a_month_has_the_level_of_the_simulated_truth():
    climate = CLIMATES["gamma"]
    season = stats.vonmises(1, loc=0.25)
    ratios = []
    for seed in range(4):
        seasons = months_and_seasons(e.fit_storms(climate.record(seed)))["seasons"]
        for part, first in zip(seasons, (-1, 2, 5, 8), strict=True):
            share = np.diff(season.cdf(2 * np.pi * np.array([first, first + 3]) / 12))[0]
            ratios.append(part.curve.level(20, best_estimate=True) / climate.level(20 * share))
    assert np.reshape(ratios, (4, 4)).mean(axis=0) == approx(1, abs=0.06)


@pytest.mark.slow
def test_calm_months_are_exceeded_no_more_often_than_promised():
    observed = promised = 0
    for storms in map(storms_at, NO_CYCLONES):
        month = pd.DatetimeIndex(storms.peaks.time).month
        for number, part in enumerate(months_and_seasons(storms)["months"][4:8], 5):
            level = part.curve.level(30)
            observed += (storms.peaks.values[month == number] > level).sum()
            promised += storms.peaks.years / 30
    assert 0.5 < observed / promised < 1.6


@pytest.mark.slow
def test_a_filter_of_months_gives_the_row_of_the_table():
    record = read("records/nora10*")
    summer = e.fit_storms(e.apply_filters(record, e.Filters(months=(6, 7, 8))))
    row = months_and_seasons(storms_at("records/nora10*"))["seasons"][2]
    assert summer.curve.level(PERIODS) == approx(row.curve.level(PERIODS))


@pytest.mark.slow
def test_peaks_come_from_the_record_before_thinning():
    record = read("more_sites/puertos_bilbao*")
    assert record.hs.max() == 12.1 and e.fit_storms(record).peaks.values[0] == 13.7


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["sites/ndbc_44014*", "more_sites/ndbc_46029*"])
@pytest.mark.parametrize("hours", [1, 3])
def test_an_hourly_record_and_its_averages_agree(pattern, hours):
    hourly = read(pattern)
    frame = pd.DataFrame({"hs": hourly.hs**2, "tp": hourly.period}, hourly.time)
    means = frame.resample("3h").mean().dropna().assign(hs=lambda f: np.sqrt(f.hs))
    averaged = e.read_record(means.rename_axis("time").reset_index())
    assert (hourly.hours, averaged.hours) == (1, 3)
    one, other = (e.fit_storms(r, hours=hours).curve.level([10, 100]) for r in (hourly, averaged))
    assert one == approx(other, rel=0.035)


@pytest.mark.slow
def test_breaking_bounds_hs():
    record, deep = read("sites/ndbc_44014*"), storms_at("sites/ndbc_44014*").curve
    shallow = e.fit_storms(record, site=e.Site(depth=20)).curve
    assert shallow.interval(10_000)[1] < 0.6 * 20 < deep.level(10_000)
    assert shallow.level(10) == approx(deep.level(10))
    tops = [e.fit_storms(record, site=e.Site(depth=depth)) for depth in (20, 14, 10)]
    on_depth = [note for storms in tops for note in storms.notes if "m of water" in note.text]
    assert [note.severity for note in on_depth] == ["note", "caution", "unsound"]
    assert tops[0].curve.level(1e4) > tops[1].curve.level(1e4) >= tops[2].curve.level(1e4)


def test_what_cannot_have_a_model_of_storms_says_why(simulated):
    for record, cause in [
        (replace(simulated, time=None), "no times"),
        (simulated.take(slice(2920)), "too few storms"),
    ]:
        with pytest.raises(NoStormModel, match=cause):
            e.fit_storms(record)


@pytest.mark.slow
def test_accuracy_and_coverage_on_simulated_storms():
    from benchmarks.contour_accuracy import trials

    found = trials(25)
    heavy, others = (found[(found["tail"] == "heavy") == is_heavy] for is_heavy in (True, False))
    errors = others.groupby(["tail", "years"])["best error"].median().abs().unstack()
    assert (errors < [8, 13]).all(axis=None), errors
    assert 85 <= others.held.mean() <= 95
    # The prior rules out heavy tails, so there the caution has to do the work.
    assert heavy.doubted.mean() > 5 * found[found["tail"] == "bounded"].doubted.mean() + 20
