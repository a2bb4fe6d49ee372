"""The model of storms at simulated sites: cyclones, months, durations and breaking."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import engine as e
from engine.extremes.storms import posterior
from engine.extremes.storms.months import months_and_seasons
from engine.extremes.storms.peaks import for_duration
from tests.engine.simulated_sites import (
    HURRICANE,
    WINTER,
    record_at,
    storms_at,
    with_columns,
    write_csv,
)
from tests.engine.simulated_storms import CLIMATES

PERIODS = np.array([100.0, 10_000.0])


def true_level(climate, month, years):
    """Return the level of the winter storms alone that peak in one month."""
    edges = 2 * np.pi * np.array([month - 1, month]) / 12
    share = np.diff(stats.vonmises(1, loc=0.25).cdf(edges))[0]
    return climate.storms.isf(1 / (climate.rate * share * years))


def test_the_answer_does_not_depend_on_the_lattice(monkeypatch):
    usual = storms_at(HURRICANE).curve.level(PERIODS)
    monkeypatch.setattr(posterior, "_ROUNDS", (2500, 2500, 2500, 2500, 17_000))
    assert e.fit_storms(record_at(HURRICANE)).curve.level(PERIODS) == approx(usual, rel=0.01)


@pytest.mark.parametrize("site", [WINTER, HURRICANE])
def test_cyclones_are_found_only_where_they_occur_and_the_interval_holds_the_truth(site):
    storms = storms_at(site)
    assert storms.has_cyclones == (site == HURRICANE)
    for years in PERIODS:
        lower, upper = storms.curve.interval(years)
        assert lower < CLIMATES[site].level(years) < upper < 1.7 * lower


def test_without_cyclones_the_growth_of_levels_is_limited():
    hundred, ten_thousand = storms_at(WINTER).curve.level(PERIODS)
    assert max(hundred, record_at(WINTER).hs.max()) < ten_thousand <= 1.6 * hundred


def test_hurricanes_are_named_and_keep_to_their_season():
    record, storms = record_at(HURRICANE), storms_at(HURRICANE)
    assert str(record.time[record.hs.argmax()])[:10] in storms.decision.text
    months = {part.name: part.curve for part in months_and_seasons(storms)["months"]}
    assert months["Feb"].level(100) == approx(true_level(CLIMATES[HURRICANE], 2, 100), rel=0.15)
    assert months["Sep"].level(100) > 2 * true_level(CLIMATES[HURRICANE], 9, 100)


def test_the_user_overrules_the_record_and_is_told_if_it_objects():
    denied = e.fit_storms(record_at(HURRICANE), site=e.Site(cyclones="no"))
    assert not denied.has_cyclones and denied.decision.severity == "caution"
    assumed = e.fit_storms(record_at(WINTER), site=e.Site(cyclones="yes"))
    assert assumed.has_cyclones and assumed.decision.severity == "note"
    assert assumed.curve.level(10_000) > storms_at(WINTER).curve.level(10_000)
    # With none on record, they are expected in late summer rather than in spring.
    _, spring, _, autumn = months_and_seasons(assumed)["seasons"]
    assert autumn.curve.level(10_000) > 1.2 * spring.curve.level(10_000)


@pytest.mark.parametrize("site", [WINTER, HURRICANE])
def test_months_and_seasons_add_up_to_the_whole(site):
    storms = storms_at(site)
    levels = storms.curve.level(np.array([1, 100, 10_000]))
    for kind, parts in months_and_seasons(storms).items():
        curves = [part.curve for part in parts]
        assert sum(c.rate(levels) for c in curves) == approx([1, 1e-2, 1e-4], rel=0.01), kind
        for curve in curves:
            assert (curve.level(PERIODS) <= levels[1:] + 1e-9).all()
            assert (np.diff(curve.interval(PERIODS)) > 0).all()


def test_calm_months_have_their_true_levels():
    months = months_and_seasons(storms_at(WINTER))["months"]
    ratios = [
        months[month - 1].curve.level(10, best_estimate=True)
        / true_level(CLIMATES[WINTER], month, 10)
        for month in (5, 6, 7, 8)
    ]
    assert np.mean(ratios) == approx(1, abs=0.08)


def test_a_month_that_was_seldom_observed_keeps_its_share_of_the_storms():
    record = record_at(WINTER)
    dates = pd.DatetimeIndex(record.time)
    gappy = record.take((dates.month != 1) | (dates.year % 3 == 0))
    rates = [part.curve.rate(3.0) for part in months_and_seasons(e.fit_storms(gappy))["months"]]
    # January is as stormy as its neighbours. Uncorrected, it would have a third of their storms.
    assert rates[0] == approx((rates[11] + rates[1]) / 2, rel=0.25)


def test_a_filter_of_months_gives_the_row_of_the_table():
    summer = e.fit_storms(e.apply_filters(record_at(WINTER), e.Filters(months=(6, 7, 8))))
    row = months_and_seasons(storms_at(WINTER))["seasons"][2]
    assert summer.curve.level(PERIODS) == approx(row.curve.level(PERIODS))


def test_years_without_wind_do_not_count_as_calm():
    record = record_at(WINTER)
    is_late = record.time > np.datetime64("2006")
    windy = with_columns(record, wind_speed=np.where(is_late, 2.5 * record.hs, np.nan))
    whole, late = (e.fit_storms(r, key="wind_speed") for r in (windy, windy.take(is_late)))
    assert whole.peaks.years == approx(10, abs=0.02)
    assert whole.curve.level(PERIODS) == approx(late.curve.level(PERIODS))


def test_peaks_come_from_the_record_before_thinning(tmp_path):
    record = CLIMATES[WINTER].record(0, years=3, hours=1)
    rows = np.arange(len(record))
    between = 3 * (int(record.hs[9000:].argmax() + 9000) // 3) + 1
    record.hs[between] = highest = round(1.1 * record.hs.max(), 2)
    # Every third hour in the first year, and then every hour.
    uneven = record.take((rows % 3 == 0) | (rows > 8760))
    read = e.read_record(write_csv(uneven, tmp_path / "uneven.csv"))
    assert read.hours == 3 and read.hs.max() < highest
    assert e.fit_storms(read).peaks.values[0] == approx(highest)


def spikes(*heights):
    """Return a record of 3-hour calms, with these three heights in a row every ten days."""
    hs = np.tile(np.r_[np.ones(40), heights, np.ones(37)], 30)
    time = np.datetime64("2000-01-01", "s") + 10_800 * np.arange(len(hs))
    return e.Record(time=time, columns={"hs": hs}, period_kind=None, hours=3)


def test_longer_sea_states_keep_the_energy():
    # The mean of 1, 49 and 25 is 25.
    assert for_duration(spikes(1, 7, 5), 9, 48).hs.max() == approx(5)


def test_shorter_sea_states_are_raised_as_the_manual_says():
    """The peak is 7 / 5 of its mean over three steps, and the duration is a third of a step."""
    assert for_duration(spikes(1, 7, 5), 1, 48).hs.max() == approx(7 * (7 / 5) ** 0.69)


@pytest.mark.parametrize("hours", [1, 3])
def test_an_hourly_record_and_its_averages_agree(hours):
    smooth = CLIMATES[WINTER].record(0, years=12, hours=1)
    # A buoy's hourly Hs has a sampling scatter of about 5 %.
    hs = smooth.hs * np.random.default_rng(0).lognormal(0, 0.05, len(smooth))
    hourly = replace(smooth, columns={"hs": hs}, period_kind=None)
    means = np.sqrt(np.square(hs).reshape(-1, 3).mean(axis=1))
    averaged = replace(hourly, time=hourly.time[1::3], columns={"hs": means}, hours=3)
    one, other = (e.fit_storms(r, hours=hours).curve.level([10, 100]) for r in (hourly, averaged))
    assert one == approx(other, rel=0.035)


def test_breaking_bounds_hs():
    """The highest Hs is 10.4 m: 0.47, 0.69 and 0.87 times these depths."""
    deep = storms_at(WINTER).curve
    fits = [e.fit_storms(record_at(WINTER), site=e.Site(depth=depth)) for depth in (22, 15, 12)]
    on_depth = [note for storms in fits for note in storms.notes if "m of water" in note.text]
    assert [note.severity for note in on_depth] == ["note", "caution", "unsound"]
    shallow = fits[0].curve
    assert shallow.level(10_000) < shallow.interval(10_000)[1] < 0.6 * 22 < deep.level(10_000)
    assert shallow.level(10) == approx(deep.level(10))
    assert fits[1].curve.level(10_000) == approx(record_at(WINTER).hs.max(), rel=0.01)
