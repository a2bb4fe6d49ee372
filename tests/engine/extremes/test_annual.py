import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.extremes.classical.annual import fit_annual
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import Series
from tests.engine.extremes.daily_records import daily, storms


@pytest.mark.slow
def test_annual_maxima_of_nora10_agree_with_scipy(nora):
    fits = fit_annual(Series.from_record(nora, "hs"), ExtremesSpec()).fits
    u = stats.norm.ppf(0.99)
    assert fits["gumbel"].model.from_normal(u) == approx(13.00, abs=0.01)
    assert fits["gev"].model.from_normal(u) == approx(13.49, abs=0.01)
    assert fits["gev"].model.shape == approx(0.066, abs=1e-3)


def test_r_largest_finds_the_simulated_tail():
    series = Series.from_record(daily(storms(np.random.default_rng(4), 200, 12)), "hs")
    model = fit_annual(series, ExtremesSpec(largest=5)).fits["r_largest"].model
    assert model.level(100) == approx(5 + stats.genpareto.isf(1 / 1200, -0.1, scale=1.5), rel=0.04)


def test_a_storm_across_new_year_counts_once_and_a_thin_year_not_at_all():
    hs = np.random.default_rng(5).uniform(1, 3, 3652 + 30)
    hs[364:366], hs[-5] = (9, 8), 12
    annual = fit_annual(Series.from_record(daily(hs), "hs"), ExtremesSpec())
    assert annual.years.tolist() == list(range(1990, 2000))
    assert annual.maxima[0] == 9 and annual.maxima[1] < 3
    assert "2000. They include the record's highest" in str(annual.notes[0])


def test_annual_maxima_in_a_narrow_range_or_of_few_years():
    rng = np.random.default_rng(13)
    hs = rng.uniform(1, 3, 8766)
    hs[100::365] = rng.uniform(7, 7.05, 24)
    annual = fit_annual(Series.from_record(daily(hs), "hs"), ExtremesSpec())
    assert 7.03 < annual.fits["gev"].model.level(100) < 7.2
    few = fit_annual(Series.from_record(daily(hs[:1500]), "hs"), ExtremesSpec())
    assert not few.fits and "need 8 years of sufficient coverage" in str(few.notes[-1])


def test_simulated_annual_maxima_agree_with_scipy():
    record = daily(storms(np.random.default_rng(6), 40, 8))
    maxima = record.to_frame().hs.resample("YE").max()
    fits = fit_annual(Series.from_record(record, "hs"), ExtremesSpec()).fits
    for name, family in (("gumbel", stats.gumbel_r), ("gev", stats.genextreme)):
        expected = family.ppf(0.99, *family.fit(maxima))
        assert fits[name].model.quantile(0.99) == approx(expected, rel=1e-3)
