import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import engine as e
from engine.design import heading
from engine.design.reliability import ReliabilitySpec
from engine.extremes import cells, diagnostics, random_set
from engine.extremes.annual import fit_annual
from engine.extremes.pareto import ESTIMATORS, excess_exceeded
from engine.extremes.poisson import TAILS, Observed, level_range
from engine.extremes.seasons import Arcs, find_seasons, find_sectors, year_fraction
from engine.extremes.spec import ExtremesSpec
from engine.extremes.threshold import Series, estimate, fit_peaks
from engine.records.record import Record
from engine.response.waves import JacketShear
from tests.support import cli, cli_json, real

SHAPES = (-0.5, -0.25, 0, 0.25, 0.5)


def daily(hs, start="1990-01-01", **columns):
    time = np.datetime64(start, "s") + np.arange(len(hs)) * np.timedelta64(1, "D")
    return Record(time=time, columns={"hs": np.asarray(hs), **columns}, period_kind=None, hours=24)


def storms(rng, years=20, rate=5, shape=-0.1):
    """Simulated: calm days, and Poisson storms whose excesses over 5 m are Pareto."""
    hs = rng.uniform(1, 2, round(365.25 * years))
    days = 4 * rng.choice(len(hs) // 4, rng.poisson(rate * years), replace=False)
    hs[days] = 5 + stats.genpareto.rvs(shape, scale=1.5, size=len(days), random_state=rng)
    return hs


@pytest.fixture(scope="module")
def nora():
    return e.read_record(real("records/nora10*"))


@pytest.mark.parametrize(
    ("name", "biases"),
    [
        ("mom", (0.1, -2.3, -6.9, -15.7, -26.3)),
        ("pwm", (4.6, 4.2, 3.2, -0.4, -11.1)),
        ("pwm-biased", (2.0, 0.8, -1.3, -4.8, -13.5)),
    ],
)
def test_bias_of_the_99th_percentile_is_that_of_zhangs_table(name, biases):
    for shape, bias in zip(SHAPES, biases, strict=True):
        truth = stats.genpareto(shape, loc=1, scale=2)
        found = 1 + excess_exceeded(
            0.01, *ESTIMATORS[name].fit(truth.rvs((40_000, 20), random_state=1) - 1)
        )
        assert 100 * (found.mean() / truth.ppf(0.99) - 1) == approx(bias, abs=1)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_estimator_finds_the_parameters_of_a_large_sample(name):
    (shape,), (scale,) = ESTIMATORS[name].fit(
        stats.genpareto.rvs(-0.2, scale=2, size=(1, 20_000), random_state=2)
    )
    assert (shape, scale) == approx((-0.2, 2), abs=0.04)


@given(st.floats(-0.4, 0.5), st.floats(0.01, 100), st.integers(0, 999))
def test_no_pareto_fit_is_likelier_than_ours(shape, scale, seed):
    x = stats.genpareto.rvs(shape, scale=scale, size=80, random_state=seed)
    theirs = stats.genpareto.logpdf(x, *stats.genpareto.fit(x, floc=0)).sum()
    grid = Observed.over("gpd", 0, x, 10).fit()
    for k, s in (np.ravel(estimate(x[None], "gpd", "mle")), (grid.shape, grid.scale)):
        assert stats.genpareto.logpdf(x, k, scale=s).sum() > theirs - 1e-3


def test_weibull_tail_agrees_with_scipy():
    x = stats.weibull_min.rvs(1.3, scale=2, size=200, random_state=3)
    shape, _, scale = stats.weibull_min.fit(x, floc=0)
    assert np.ravel(estimate(x[None], "weibull", "mle")) == approx([shape, scale], rel=1e-3)


def test_real_records_give_the_levels_of_pyextremes(nora):
    buoy = e.read_record(real("records/ndbc_44014/*"))
    for record, threshold, count, expected in (
        (nora, 7, 127, (-0.1878, 1.5638, 12.80)),
        (buoy, 5, 97, (-0.2424, 1.2796, 9.04)),
    ):
        peaks = fit_peaks(record, ExtremesSpec(threshold=threshold))
        assert len(peaks.rows) == count
        assert (peaks.model.shape, peaks.model.scale, peaks.level(100)) == approx(expected, 2e-3)
    assert peaks.series.years == approx(24.4, abs=0.05)


def test_annual_maxima_of_nora10_agree_with_scipy(nora):
    fits = fit_annual(Series.of_record(nora, "hs"), ExtremesSpec()).fits
    u = stats.norm.ppf(0.99)
    assert fits["gumbel"].model.from_normal(u) == approx(13.00, abs=0.01)
    assert fits["gev"].model.from_normal(u) == approx(13.49, abs=0.01)
    assert fits["gev"].model.shape == approx(0.066, abs=1e-3)


def test_r_largest_finds_the_simulated_tail():
    series = Series.of_record(daily(storms(np.random.default_rng(4), 200, 12)), "hs")
    model = fit_annual(series, ExtremesSpec(largest=5)).fits["r_largest"].model
    assert model.level(100) == approx(5 + stats.genpareto.isf(1 / 1200, -0.1, scale=1.5), rel=0.04)


def test_a_storm_across_new_year_counts_once_and_a_thin_year_not_at_all():
    hs = np.random.default_rng(5).uniform(1, 3, 3652 + 30)
    hs[364:366], hs[-5] = (9, 8), 12
    annual = fit_annual(Series.of_record(daily(hs), "hs"), ExtremesSpec())
    assert annual.years.tolist() == list(range(1990, 2000))
    assert annual.maxima[0] == 9 and annual.maxima[1] < 3
    assert "2000. They hold the record's highest" in str(annual.notes[0])


def test_intervals_cover_and_fit_tests_reject_at_their_nominal_rates():
    rng, count = np.random.default_rng(6), 200
    truth = 5 + stats.genpareto.isf(1 / 500, -0.1, scale=1.5)
    spec, covered, rejected = ExtremesSpec(threshold=5, confidence=0.9, resamples=200), 0, 0
    for seed in range(count):
        peaks = fit_peaks(daily(storms(rng)), spec, seed=seed)
        low, high = np.transpose([peaks.profile_interval(100), peaks.bootstrap_interval(100)])
        covered += (low <= truth) & (truth <= high)
        rejected += np.array(peaks.p_values) < 0.1
    three_errors = 3 * np.sqrt(0.09 / count)
    assert covered / count == approx([0.9, 0.9], abs=three_errors)
    assert rejected / count == approx([0.1, 0.1], abs=three_errors)


def test_fit_tests_forgive_rounding_but_not_a_wrong_tail():
    rng, spec = np.random.default_rng(7), ExtremesSpec(threshold=5, resamples=200)
    rounded = [fit_peaks(daily(storms(rng, 40).round(1)), spec).p_values[0] for _ in range(20)]
    assert np.mean(np.array(rounded) < 0.05) <= 0.15
    hs = storms(rng)
    hs[hs > 5] = rng.normal(7, 0.5, (hs > 5).sum())
    assert "does not fit" in str(fit_peaks(daily(hs), spec).notes[0])


def test_profile_interval_of_a_level_agrees_with_direct_maximisation():
    from scipy.optimize import minimize

    x = stats.genpareto.rvs(-0.1, scale=1.5, size=100, random_state=8)
    observed = Observed.over("gpd", 0, x, 20)
    best = observed.fit()

    def cost(shape, rate, level):
        scale = level / stats.genpareto.isf(1 / (100 * rate), shape)
        return 20 * rate - (np.log(rate) + stats.genpareto.logpdf(x, shape, scale=scale)).sum()

    for end in level_range(observed.plausible(0.95), 100):
        found = minimize(lambda p, end=end: cost(*p, end), [0.01, 5], method="Nelder-Mead").fun
        assert 2 * (found - cost(best.shape, 5, best.level(100))) == approx(3.84, abs=0.1)


def test_random_set_of_appendix_f():
    found = random_set.RandomSet(np.array([[2, 4], [3, 8], [1, 5]]), np.array([0.2, 0.3, 0.5]))
    x = np.array([0.5, 1.5, 2.5, 3.5, 4.5, 6, 9])
    assert found.plausibility(x) == approx([0, 0.5, 0.7, 1, 0.8, 0.3, 0])
    belief, plausibility = found.box(x)
    assert belief == approx([0, 0, 0, 0, 0.2, 0.7, 1])
    assert plausibility == approx([0, 0.5, 0.7, 1, 1, 1, 1])


def test_sweep_brackets_the_reference_level(nora):
    found = random_set.sweep(Series.of_record(nora, "hs"), 100, 0.95)
    assert 10 < len(found.levels) < found.pareto.size
    assert found.found.plausibility(12.8) > 0.8 and found.found.plausibility(10.5) == 0


def test_diagnostics_agree_with_closed_forms():
    rng = np.random.default_rng(9)
    assert diagnostics.l_moment_ratios(rng.exponential(size=50_000)) == approx(
        (1 / 3, 1 / 6), abs=0.01
    )
    found = diagnostics.stability(Series.of_record(daily(storms(rng, 150, 22, 0)), "hs"), 48)
    assert found.mean_excess[1:5] == approx(1.5, abs=0.15)
    assert found.dispersion_limits[0] < found.dispersion[8] < found.dispersion_limits[1]
    moving = np.convolve(rng.uniform(1, 2, 20_000), np.ones(4), "valid")
    _, correlation = diagnostics.autocorrelation(Series.of_record(daily(moving), "hs"))
    assert correlation[:6] == approx([1, 0.75, 0.5, 0.25, 0, 0], abs=0.04)


@pytest.mark.parametrize("levels", [(3, 1.5), (3, 2.2, 1.2, 2), (2,)])
def test_segmentation_finds_planted_seasons(levels):
    time = daily(np.ones(7305)).time
    planted = Arcs.even(len(levels), 45 / 52, 1)
    noise = np.random.default_rng(10).lognormal(0, 0.3, len(time))
    found, _ = find_seasons(time, np.array(levels)[planted.of(year_fraction(time))] * noise)
    assert len(found) == len(levels)
    assert len(levels) == 1 or found.starts == approx(planted.starts, abs=1.1 / 52)


@pytest.mark.parametrize("shares", [(0.8, 0.2), (0.6, 0.1, 0.3), (1,)])
def test_segmentation_finds_planted_sectors_through_north(shares):
    rng, count = np.random.default_rng(11), len(shares)
    directions = 330 + (rng.choice(count, 800, p=shares) + rng.random(800)) * 360 / count
    found, _ = find_sectors(directions % 360)
    assert len(found) == count
    assert count == 1 or found.starts == approx(Arcs.even(count, 330, 360).starts, abs=6)


@pytest.fixture(scope="module")
def northerly():
    """Simulated storms, nine in ten of them from within 30° of north."""
    rng = np.random.default_rng(12)
    hs = storms(rng, 60, 14)
    spread = np.where(rng.random(len(hs)) < 0.9, 30, 180)
    record = daily(hs, direction=rng.uniform(-1, 1, len(hs)) * spread % 360)
    return fit_peaks(record, ExtremesSpec(seasons=(4, 10), sectors=(45, 170, 190, 315)))


def test_cells_pool_the_thin_and_combine_to_the_simulated_level(northerly):
    found = cells.fit_cells(northerly)
    assert found.seasons.names[1] == "2 Oct to 1 Apr"
    assert found.pooled[:, 1].all() and not found.pooled[:, 3].any()
    assert any("cells have under 15 storms" in str(note) for note in found.notes)
    truth = 5 + stats.genpareto.isf(1 / 1400, -0.1, scale=1.5)
    for model in (found.model, found.smooth_model):
        assert cells.combined_level(model, np.array([100.0])) == approx(truth, rel=0.07)
    centres = np.meshgrid(found.seasons.centres, found.sectors.centres, indexing="ij")
    assert found.smoothed(*centres)[1] == approx(found.model.scale, rel=0.02)


def test_cells_that_outgrow_the_stationary_fit_are_flagged():
    # Four storms a season are fewer than its threshold admits, so calm days distort each tail.
    peaks = fit_peaks(
        daily(storms(np.random.default_rng(12), 60, 8)), ExtremesSpec(seasons=(4, 10))
    )
    assert "outside the stationary fit's interval" in str(cells.fit_cells(peaks).notes[-1])


def test_failure_agrees_with_integration_and_is_least_with_the_strong_side_to_the_storms(northerly):
    found, jacket, spec = (
        cells.fit_cells(northerly),
        JacketShear(c1=0.03, c2=2, c3=5, current=0.5),
        ReliabilitySpec(),
    )
    capacity = float(jacket.shear(1.9 * 14, jacket.current))
    result = heading.failure_by_heading(found, jacket, [capacity], 0, spec)
    u = np.linspace(-8, 8, 4001)
    hs = jacket.height(spec.resistance(capacity).from_normal(u), jacket.current) / 1.9
    exact = np.trapezoid(-np.expm1(-found.cell(0, 3).exceedances(hs)) * stats.norm.pdf(u), u)
    assert result.sampled[0, 3] == approx(exact, rel=0.06)
    assert result.form[0, 3] == approx(exact, rel=0.3)
    uneven = heading.failure_by_heading(found, jacket, [capacity, 0.6 * capacity], 0, spec)
    assert np.cos(np.radians(heading.ORIENTATIONS[uneven.total_sampled.argmin()])) > 0.9
    assert uneven.total_sampled[18] > 3 * uneven.total_sampled[0]


@pytest.mark.parametrize(
    ("hs", "settings", "cause"),
    [
        (np.arange(400) % 7 + 1.0, {"threshold": 20}, "above the record's maximum"),
        (np.arange(400) % 7 + 1.0, {"threshold": 6.5}, "tied"),
        (np.arange(400) / 100 + 1, {}, "Only 1 peaks"),
        (np.ones(400), {}, "too few different values"),
        (np.arange(400) + 1.0, {"variable": "wind_speed"}, "has no wind speed"),
    ],
)
def test_bad_input_names_its_cause(hs, settings, cause):
    with pytest.raises(e.InputError, match=cause):
        fit_peaks(daily(hs), ExtremesSpec(**settings))


def test_annual_maxima_in_a_narrow_range_or_of_few_years():
    rng = np.random.default_rng(13)
    hs = rng.uniform(1, 3, 8766)
    hs[100::365] = rng.uniform(7, 7.05, 24)
    annual = fit_annual(Series.of_record(daily(hs), "hs"), ExtremesSpec())
    assert 7.03 < annual.fits["gev"].model.level(100) < 7.2
    few = fit_annual(Series.of_record(daily(hs[:1500]), "hs"), ExtremesSpec())
    assert not few.fits and "need 8 well-covered years" in str(few.notes[-1])


@pytest.mark.parametrize("tail", TAILS)
def test_command(plain_csv, tail):
    result = cli_json("extremes", plain_csv, "--tail", tail, "--return-periods", 10, 100)
    ten, hundred = result["levels"]
    assert result["threshold"] < ten["lower"] < ten["hs"] < hundred["hs"] < hundred["upper"]


def test_command_without_times_or_directions(plain_csv, tmp_path):
    status, _, error = cli("extremes", plain_csv, "--also", "failure")
    assert status == 2 and "needs wave directions" in error
    bare = tmp_path / "bare.csv"
    bare.write_text("\n".join(line.split(",", 1)[1] for line in plain_csv.read_text().splitlines()))
    status, _, error = cli("extremes", bare)
    assert status == 2 and "times" in error
