"""The wind associated with Hs, where cyclones and winter storms have different dependences."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from engine.design.associated.checks import check_association
from engine.design.associated.spec import AssociatedSpec
from engine.design.associated.values import associate
from engine.extremes.storms.fit import Site, fit_storms
from engine.records.record import Record
from tests.engine.simulated_storms import CLIMATES

CLIMATE, CENTURY = CLIMATES["lognormal cyclones"], np.array([100.0])
# The median wind in a cyclone, by its Hs. Neither is a power law, and the scatter is uniform.
TRUTHS = {"linear": lambda hs: 8 + 1.9 * hs, "saturating": lambda hs: 40 * np.tanh(hs / 17)}


def two_kinds(truth, seed, years=25):
    """One storm every sixth day, and calm between. A winter storm's wind barely follows its Hs."""
    rng = np.random.default_rng(seed)
    count = round(years * 365.25 / 6)
    season = np.arange(count) * 6 / 365.25 % 1
    peaks = CLIMATE.storms.rvs(count, rng) * (0.85 + 0.15 * np.cos(2 * np.pi * season))
    winds = 8 + peaks + rng.uniform(-4, 4, count)
    is_cyclone = (np.abs(season - 0.69) < 0.14) & (rng.random(count) < 0.04)
    peaks[is_cyclone] = CLIMATE.cyclones.rvs(is_cyclone.sum(), rng)
    winds[is_cyclone] = truth(peaks[is_cyclone]) * rng.uniform(0.75, 1.25, is_cyclone.sum())
    hs, wind = np.full((2, 6 * count), 0.1)
    hs[3::6], wind[3::6] = peaks, winds
    time = np.datetime64("1990-01-01", "s") + np.arange(len(hs)) * np.timedelta64(1, "D")
    return Record(time=time, columns={"hs": hs, "wind_speed": wind}, period_kind=None, hours=24.0)


def association(record, storms=None):
    storms = storms or fit_storms(record, site=Site(cyclones="yes"))
    return associate(record, record, storms, "wind_speed", AssociatedSpec(), separation_hours=48)


def warnings_of(found):
    notes = check_association(found, found.levels(CENTURY), cyclones=True)
    return " ".join(str(note) for note in notes if note.level == "warning")


@cache
def example():
    record = two_kinds(TRUTHS["linear"], 0)
    return record, fit_storms(record, site=Site(cyclones="yes"))


def test_cyclones_set_the_long_return_periods_and_winter_storms_the_short():
    found = association(*example())
    often, century = found.levels(np.array([0.3, 100.0]))
    assert often.median == approx(8 + often.hs, rel=0.07)
    assert century.median == approx(TRUTHS["linear"](century.hs), rel=0.15)
    assert century.low < century.interval[0] < century.median < century.interval[1] < century.high
    assert "cyclones" not in warnings_of(found)


@pytest.mark.slow
@pytest.mark.parametrize("name", TRUTHS)
def test_the_hundred_year_median_is_the_true_one(name):
    levels = [association(two_kinds(TRUTHS[name], seed)).levels(CENTURY)[0] for seed in range(10)]
    truths = TRUTHS[name](np.array([level.hs for level in levels]))
    assert np.mean([level.median for level in levels] / truths) == approx(1, abs=0.07)
    assert sum(x.interval[0] < t < x.interval[1] for x, t in zip(levels, truths, strict=True)) >= 7


@pytest.mark.parametrize(
    ("changed", "said"),
    [
        (lambda hs, wind: 0.5 * wind, "too weak to have raised"),
        (lambda hs, wind: np.where(hs > 6, 150 / hs, wind), "much more slowly"),
        (lambda hs, wind: np.where(hs > 5, np.nan, wind), "largely assumed"),
        (lambda hs, wind: np.where(hs >= np.sort(hs)[-3], 70, wind), "unsound"),
    ],
)
def test_the_checks_fail_on_winds_that_the_law_cannot_follow(changed, said):
    record, storms = example()
    wind = changed(record.hs, record["wind_speed"])
    altered = replace(record, columns=record.columns | {"wind_speed": wind})
    assert said in warnings_of(association(altered, storms))
