from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from engine import EMPIRICAL, fit_joint
from engine.design.criteria.part_rules import RULES, Exceedance, combined_return_periods
from engine.design.criteria.parts import StormMaxima
from engine.design.criteria.periods import period_quantiles
from engine.design.criteria.values import SingleWaves, design_values
from engine.distributions.families import Weibull
from engine.records.climate import climate
from engine.records.record import Record, months_of
from engine.response.base import Response, SeaStates
from engine.response.short_term import LargestPeak, gaussian_maximum
from engine.response.waves import ForristallCrest, WaveHeight

FRACTILES = np.exp(-1), 0.5, 0.9
STORM = [6, 7, 8, 9, 10, 9, 8, 7, 6]


def rayleigh(hs):
    return gaussian_maximum(hs / 2, 1080)  # a wave is twice its amplitude


def forristall(hs):
    return WaveHeight().short_term(SeaStates({"hs": hs, "tz": 10.0}, hours=3))


@pytest.mark.parametrize(
    ("waves", "hs", "expected", "tolerance"),
    [
        (rayleigh, [10], [18.688, 19.172, 21.489], 1e-4),
        (rayleigh, STORM, [19.127, 19.568, 21.727], 1e-4),
        # The check values have Forristall's exponent as 2.126, which the product rounds to 2.13.
        (forristall, [10], [16.992, 17.406, 19.377], 1e-3),
        (forristall, STORM, [17.328, 17.707, 19.552], 1e-3),
    ],
)
def test_largest_wave_of_a_sea_state_and_of_a_storm(waves, hs, expected, tolerance):
    each = waves(np.array(hs, dtype=float))
    found = [brentq(lambda h, p=p: np.prod(1 - each.sf(h)) - p, 10, 40) for p in FRACTILES]
    assert found == approx(expected, rel=tolerance)


@dataclass(frozen=True)
class AboutItsMode(Response):
    """F(x | m) = exp(-exp(-8 ((x / m)² - 1))), with m in the place of Hs."""

    def short_term(self, states):
        return LargestPeak(Weibull(states.hs / np.sqrt(8), 2.0), np.exp(8))


def test_tromans_and_vanderschuren(north_sea):
    modes = np.linspace(12, 50, 300)
    storms = Exceedance(modes, 5 * np.exp(-(modes - 12) / 1.5))
    waves = StormMaxima.from_peaks(north_sea, AboutItsMode(), modes).exceedance(storms)
    assert waves.level(np.array([100, 10_000])) == approx([22.846, 30.780], rel=2e-4)


@pytest.mark.parametrize(
    ("rule", "expected", "combined"),
    [
        ("each", [12.845, 10.787, 9.275, 7.797], 25.0),
        ("scaled", [12.997, 10.916, 9.386, 7.890], 28.7),
        ("capped", [12.997, 11.481, 9.830, 8.213], 42.0),
        ("exact", [14.508, 12.174, 10.385, 8.629], 100.0),
    ],
)
def test_rules_for_sectors(rule, expected, combined):
    x, years = np.linspace(6, 20, 300), np.array([100.0])
    tails = (3, 1.2), (1.2, 1.0), (0.6, 0.8), (0.2, 0.6)
    parts = [Exceedance(x, rate * np.exp(-(x - 6) / scale)) for rate, scale in tails]
    whole = Exceedance(x, sum(part.rates for part in parts)).level(years)
    assert whole == approx([12.997], abs=6e-4)
    levels = RULES[rule].levels(parts, years, whole)
    assert levels.ravel() == approx(expected, abs=6e-4)
    assert combined_return_periods(parts, levels) == approx([combined], abs=0.05)


def test_associated_periods_are_those_of_simulated_sea_states(north_sea, simulated):
    near = simulated.period[np.abs(simulated.hs - 5) < 0.2]
    found = period_quantiles(north_sea, np.array([5.0, np.nan]))
    assert found[0] == approx(np.quantile(near, [0.05, 0.5, 0.95]), rel=0.03)
    assert np.isnan(found[1]).all()


def rough_januaries(keep):
    """Four years of 5 m from the north in January, and else 1 m from the east."""
    time = np.arange("2001", "2005", 3, dtype="datetime64[h]").astype("datetime64[s]")
    time = time[(months_of(time) > 1) | keep(time)]
    rough = months_of(time) == 1
    columns = {"hs": (5.0, 1.0), "tp": (11.0, 6.0), "direction": (350.0, 90.0)}
    columns = {key: np.where(rough, *values) for key, values in columns.items()}
    return Record(time=time, columns=columns, period_kind="tp", hours=3)


def test_missing_winters_do_not_calm_the_climate():
    found = climate(rough_januaries(lambda time: time > np.datetime64("2003")), 4)
    january, at = 100 * 31 / 365.25, np.searchsorted(found.levels, 4.99)
    assert found.whole.exceeded[[0, at]] == approx([100, january])
    assert found.months[0].exceeded[at] == approx(100)
    assert [s.cells.sum() for s in found.sectors] == approx([january, 100 - january, 0, 0])
    assert found.whole.statistics == approx([1 + 4 * january / 100, 1, 1, 5, 5])


def test_a_month_with_almost_no_data_is_not_blown_up():
    record = rough_januaries(lambda time: time < np.datetime64("2001-01-03"))
    found = climate(record, 4)
    assert found.whole.exceeded[-1] == approx(100 * 16 / len(record))
    assert found.notes[0].severity == "caution"


def test_a_model_of_tz_gives_the_tp_of_the_high_seas(simulated):
    """In this simulated record Tp / Tz is 1.3 in high seas and 1.8 in low ones, with a scatter of
    its own."""
    hs, tz = simulated.hs, simulated.period / 1.3
    scatter = np.exp(0.1 * np.random.default_rng(0).standard_normal(len(hs)))
    tp = tz * np.where(hs > 3, 1.3, 1.8) * scatter
    record = replace(simulated, columns={"hs": hs, "tz": tz, "tp": tp}, period_kind="tz")
    model = fit_joint(record, EMPIRICAL)
    waves = SingleWaves.for_model(model, ForristallCrest(depth=100), None)
    (row,) = design_values(model, waves, [0.01], 0.9)
    low, median, high = np.quantile(tp[np.abs(hs - row.hs) < 0.2], [0.05, 0.5, 0.95])
    assert (row.tp_low, row.tp, row.tp_high) == approx((low, median, high), rel=0.03)
    assert row.hmax_period == approx(0.9 * median, rel=0.03)


def test_a_model_without_a_period_still_has_heights(simulated):
    model = fit_joint(simulated, variables=("wind_speed",))
    waves = SingleWaves.for_model(model, ForristallCrest(depth=100), None)
    (row,) = design_values(model, waves, [100], 0.9)
    assert 1.7 < row.hmax / row.hs < 2 and np.isnan([row.tp, row.crest]).all()
