"""Sea states for wind turbines, against joint models in closed form."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.design.associated.spec import AssociatedSpec
from engine.design.associated.turbines import WindBin, bin_centres, check_wind_bins, wind_bins
from engine.errors import InputError

WIND = stats.weibull_min(2.1, scale=11.5)
SPEEDS = bin_centres(3, 25)


def weibull(v):
    return stats.weibull_min(2 + 0.1 * v, scale=1.5 + 0.06 * v**1.35)


def lognormal(v):
    return stats.lognorm(0.36 - 0.008 * v, scale=0.9 + 0.007 * v**2)


def median_tp(hs):
    return 5 * hs**0.4


def bins_of(given, speeds=SPEEDS, extreme_hs=30.0, count=25 * 8766, share=1.0):
    rng = np.random.default_rng(1)
    wind = WIND.rvs(count, random_state=rng)
    hs = given(wind).rvs(random_state=rng)
    tp = median_tp(hs) * np.exp(0.05 * rng.standard_normal(count) + 0.01 * (15 - wind))
    options = {"extreme_hs": extreme_hs, "median_tp": median_tp, "share": share}
    return wind_bins(wind, hs, tp, speeds, hours=1, row_hours=1, **options)


@pytest.mark.parametrize("given", [weibull, lognormal])
def test_normal_and_severe_sea_states_are_the_true_ones(given):
    bins, beta = bins_of(given), stats.norm.isf(1 / (50 * 8766))
    score = np.sqrt(beta**2 - stats.norm.ppf(WIND.cdf(SPEEDS)) ** 2)
    normal, severe = given(SPEEDS).mean(), given(SPEEDS).isf(stats.norm.sf(score))
    assert [b.normal_hs for b in bins] == approx(normal, rel=0.025)
    assert [b.severe_hs for b in bins] == approx(severe, rel=0.07)
    longer = np.exp(0.01 * (15 - SPEEDS))
    assert [b.normal_tp for b in bins] == approx(longer * median_tp(normal), rel=0.02)
    assert [b.severe_tp for b in bins] == approx(longer * median_tp(severe), rel=0.05)
    assert [b.share for b in bins] == approx(WIND.cdf(SPEEDS + 1) - WIND.cdf(SPEEDS - 1), abs=0.002)


def test_limits_and_empty_bins():
    bins = bins_of(weibull, bin_centres(3, 40), extreme_hs=6.0, count=30_000)
    assert [b.speed for b in bins[-2:]] == [39, 40] and np.isnan(bins[-1].severe_hs)
    assert max(b.severe_hs for b in bins if b.normal_hs < 6) == 6
    assert not any(b.severe_hs < b.normal_hs for b in bins)
    text = " ".join(note.text for note in check_wind_bins(bins))
    assert "held to the 50-year Hs" in text and "39, 40 m/s the record has under 30" in text


def test_a_leap_in_the_severe_sea_state_raises_a_caution():
    def cautions(*heights):
        bins = [WindBin(19 + 2 * i, 500, 0.1, severe_hs=hs) for i, hs in enumerate(heights)]
        return [note.text for note in check_wind_bins(bins) if note.level == "warning"]

    assert not cautions(1, 2, 2.7, 3.7, 5, 6.5)
    (text,) = cautions(7.75, 9.47, 16.04)
    assert text.startswith("At 23 m/s")


def test_the_wind_at_the_hub():
    assert AssociatedSpec(wind_height=10, hub_height=100).hub_factor == approx(1.38038, abs=1e-5)
    with pytest.raises(InputError, match="height of the record's wind"):
        _ = AssociatedSpec().hub_factor
    with pytest.raises(InputError, match="above the cut-in"):
        AssociatedSpec(cut_in=12, cut_out=8)


def test_a_season_has_fewer_sea_states_in_fifty_years():
    speeds, beta = SPEEDS[3:8], stats.norm.isf(1 / (50 * 8760 / 12))
    score = np.sqrt(beta**2 - stats.norm.ppf(WIND.cdf(speeds)) ** 2)
    found = [b.severe_hs for b in bins_of(lognormal, speeds, share=1 / 12)]
    assert found == approx(lognormal(speeds).isf(stats.norm.sf(score)), rel=0.07)
