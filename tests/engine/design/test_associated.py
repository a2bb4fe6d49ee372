"""Associated values, against simulated truths that the model does not assume."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from engine.design.associated.checks import check_association, missing_in_storms
from engine.design.associated.heffernan_tawn import ConditionalFit, laplace, laplace_scores
from engine.design.associated.spec import AssociatedSpec
from engine.design.associated.values import SHARES, associate, values_in_storms
from engine.errors import InputError
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.site import Site
from engine.records.record import Record
from engine.variables import variable

RATE = 365.25 / 6  # storms a year


def gaussian(rng, count, rho=0.8):
    """Pairs of probabilities of exceedance, as from the other copulas."""
    first, own = rng.standard_normal((2, count))
    return stats.norm.sf([first, rho * first + np.sqrt(1 - rho**2) * own])


def independent(rng, count):
    return rng.random((2, count))


def logistic(rng, count):
    """Gumbel's copula with a dependence of 1/2, as a mixture over a Lévy variable."""
    stable = 0.5 / rng.standard_normal(count) ** 2
    return -np.expm1(-np.sqrt(rng.exponential(size=(2, count)) / stable))


def true_exceedance(copula, q, share):
    """Of the second variable's conditional quantile, where the first is exceeded with chance q."""
    if copula is independent:
        return 1 - share
    if copula is gaussian:
        return stats.norm.sf(0.8 * stats.norm.isf(q) + 0.6 * stats.norm.ppf(share))
    s = -np.log1p(-q)
    t = optimize.brentq(lambda t: np.exp(s - np.hypot(s, t)) * s / np.hypot(s, t) - share, 0, 50)
    return -np.expm1(-t)


def fitted(copula, share, count=400_000):
    x, y = map(laplace_scores, -copula(np.random.default_rng(1), count))
    above = x > laplace(1 - share)
    return ConditionalFit.fit(x[above], y[above]), x, y


def test_the_coefficients_tend_to_their_limits():
    fit = fitted(gaussian, 0.98)[0]
    assert fit.a == approx(0.8**2, abs=0.08) and 0.25 < fit.b < 0.55
    fit = fitted(independent, 0.8)[0]
    assert (fit.a, fit.b) == approx((0, 0), abs=0.03)
    fit = fitted(logistic, 0.98)[0]
    assert fit.a > 0.95 and abs(fit.b) < 0.2


@pytest.mark.parametrize("copula", [gaussian, independent, logistic])
def test_quantiles_match_those_of_a_long_simulation(copula):
    fit, x, y = fitted(copula, 0.9)
    near = np.abs(x - 5) < 0.4
    found = fit.quantiles(np.array([np.median(x[near])]), SHARES)[0]
    assert found == approx(np.quantile(y[near], SHARES), abs=0.35)


def weibull(q, scale, shape):
    return scale * (-np.log(q)) ** (1 / shape)


def record_of(copula, seed=1, years=60):
    """One storm every sixth day, and calm between."""
    count = round(years * RATE)
    q = copula(np.random.default_rng(seed), count)
    hs, other = np.full((2, 6 * count), 0.1)
    hs[3::6], other[3::6] = 1 + weibull(q[0], 3, 1.5), 5 + weibull(q[1], 9, 2)
    time = np.datetime64("1960-01-01", "s") + np.arange(len(hs)) * np.timedelta64(1, "D")
    columns = {"hs": hs, "wind_speed": other, "current": other / 20, "water_level": other / 10 - 3}
    return Record(time=time, columns=columns, period_kind=None, hours=24.0)


def association(record, key="wind_speed", seed=0):
    storms = fit_storms(record, site=Site(cyclones="no"))
    options = {"separation_hours": 48, "best_estimate": True, "seed": seed}
    return associate(record, record, storms, key, AssociatedSpec(), **options)


@pytest.mark.parametrize(
    ("copula", "count"),
    [
        (gaussian, 3),
        pytest.param(logistic, 8, marks=pytest.mark.slow),
        pytest.param(independent, 32, marks=pytest.mark.slow),
    ],
)
def test_the_hundred_year_values_are_the_true_ones(copula, count):
    """The mean of several records. One gives a median that is uncertain by 3 %, or by 12 % where
    the variables are independent."""
    records = (record_of(copula, seed) for seed in range(count))
    levels = [association(record).levels(np.array([100.0]))[0] for record in records]
    q = 1 / (100 * RATE)
    low, median, high = (5 + weibull(true_exceedance(copula, q, p), 9, 2) for p in SHARES)
    found = np.mean([(one.median, one.marginal, one.low, one.high) for one in levels], axis=0)
    assert found[:2] == approx([median, 5 + weibull(q, 9, 2)], rel=0.07)
    assert found[2:] == approx([low, high], rel=0.15)
    assert sum(one.interval[0] <= median <= one.interval[1] for one in levels) >= 0.625 * count
    assert all(one.median <= one.marginal for one in levels)


def test_a_datum_or_a_scale_changes_nothing_else():
    record, periods = record_of(gaussian, years=20), np.array([100.0])
    wind, current = (association(record, k).levels(periods)[0] for k in ("wind_speed", "current"))
    assert current.median == approx(wind.median / 20, rel=0.01)
    level = association(record, "water_level").levels(periods)[0]
    record.columns["water_level"][:] += 10
    raised = association(record, "water_level").levels(periods)[0]
    assert level.median == approx(wind.median / 10 - 3, abs=0.05)
    assert (raised.median, raised.marginal) == approx((level.median + 10, level.marginal + 10))


def test_it_is_seeded_and_has_no_value_below_its_threshold():
    record, periods = record_of(gaussian, years=3), np.array([0.02, 100.0])
    first, again, other = (association(record, seed=s).levels(periods) for s in (1, 1, 2))
    assert first[1] == again[1] != other[1] and first[1].median == other[1].median
    assert np.isnan(first[0].median)
    notes = check_association(association(record), first, cyclones=True)
    doubts = " ".join(note.text for note in notes if note.severity == "caution")
    assert "rests on only 36 storms" in doubts and "Tropical cyclones" in doubts


def test_an_instrument_that_fails_in_the_worst_storm():
    record = record_of(gaussian, years=5)
    peak = record.hs.argmax()
    record["wind_speed"][peak + 1] = 77
    at = record.time[[peak]]
    assert values_in_storms(record, "wind_speed", at, 24) == 77
    assert values_in_storms(record, "wind_speed", at, 0) == record["wind_speed"][peak]
    record["wind_speed"][peak] = np.nan
    assert np.isnan(values_in_storms(record, "wind_speed", at, 24))
    found = association(record)
    assert missing_in_storms(found.storms, found.values, variable("current")).severity == "caution"
    record["wind_speed"][record.hs > 4] = np.nan
    with pytest.raises(InputError, match="in 0 of the storms"):
        association(record)
