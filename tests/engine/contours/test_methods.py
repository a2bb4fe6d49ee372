from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine as e
from engine.contours.methods import METHODS, Inputs
from engine.contours.slices import slices
from engine.joint.spec import MODELS
from engine.steepness import steepness, steepness_limit


def inside(polygon, points):
    """Even-odd rule."""
    a, b, p = polygon[:, None], np.roll(polygon, 1, axis=0)[:, None], points[None]
    spans = (a[..., 0] > p[..., 0]) != (b[..., 0] > p[..., 0])
    rise = np.where(spans, b[..., 0] - a[..., 0], 1)
    return (spans & (p[..., 1] < a[..., 1] + (p[..., 0] - a[..., 0]) * (b - a)[..., 1] / rise)).sum(
        axis=0
    ) % 2 == 1


@pytest.mark.parametrize(
    ("model", "method"),
    [(m, "iform") for m in MODELS]
    + [(m, k) for m in ("recommended", "dnv", "gumbel-copula", "pca") for k in list(METHODS)[1:]],
)
def test_contours_nest(simulated, model, method):
    inputs = Inputs(e.fit_joint(simulated, MODELS[model]), simulated, 0.15)
    small, middle, large = (
        METHODS[method].draw(inputs, years).points for years in (1, 100, 10_000)
    )
    for inner, outer in ((small, middle), (middle, large)):
        # At the very bottom they all meet zero.
        assert inside(outer, inner[inner[:, 0] > 0.5]).all()


@pytest.fixture(scope="module")
def gaussian():
    """Far enough from zero to be a plain bivariate normal, whose contours are ellipses."""
    fixed = {"hs.mean": 20, "hs.sd": 2, "tp.centre.a": 10, "tp.centre.b": 0.5, "tp.spread.a": 1.5}
    spec = e.ModelSpec(
        marginal="normal", conditional="normal", centre="linear", spread="constant", fixed=fixed
    )
    return e.typed_model(spec)


@pytest.mark.parametrize("years", [0.01, 1, 10_000, 342_000])
def test_closed_forms_for_a_normal_model_down_to_1e_minus_9(gaussian, years):
    p = 1 / (2920 * years)
    for method, radius in (
        (e.direct_sampling, stats.norm.isf(p)),
        (e.highest_density, np.sqrt(-2 * np.log(p))),
    ):
        assert np.hypot(*gaussian.to_normal(method(gaussian, years).points).T) == approx(
            radius, rel=3e-3
        )


def test_probabilities_agree_with_monte_carlo(north_sea):
    sample = north_sea.from_normal(np.random.default_rng(0).standard_normal((2_000_000, 2)))
    years, expected = 1 / 2.92, 2000
    density = e.highest_density(north_sea, years).points
    rare = sample[north_sea.logpdf(sample) < north_sea.logpdf(density[0]) + 1]
    assert (~inside(density, rare)).sum() == approx(expected, rel=0.07)
    convex = e.direct_sampling(north_sea, years).points
    for direction in ([1, 0], [1, -0.8], [1, 0.5], [0, 1]):
        assert (sample @ direction > (convex @ direction).max()).sum() == approx(expected, rel=0.08)


def test_direct_iform_agrees_with_a_storm_peak_model(simulated):
    storms = e.fit_joint(simulated, population=e.PopulationSpec(kind="storms"))
    direct = e.direct_iform(storms, 10, record=simulated)
    assert direct.hs.max() == approx(e.iform(storms, 10).hs.max(), rel=0.04)


def test_a_cut_contour_and_its_design_point_keep_to_the_limit(north_sea):
    whole = e.iform(north_sea, 10_000)
    cut = whole.cut_at_steepness_limit()

    def ratio(points):
        return steepness(*points.T) / steepness_limit(points[:, 1], "tp")

    assert ratio(whole.points).max() > 1.5
    assert ratio(cut.points).max() == approx(1, abs=1e-3)
    point = e.design_point(cut, e.HaverQuadratic())
    assert ratio(np.array([[point.hs, point.period]]))[0] < 1.001
    assert point.response < e.design_point(whole, e.HaverQuadratic()).response


def test_listed_sea_states_lie_on_the_contour_and_include_its_top(north_sea):
    contour = e.iform(north_sea, 100)
    states = contour.sea_states(7)
    assert np.hypot(*north_sea.to_normal(states).T) == approx(contour.beta)
    assert (np.diff(states[:, 1]) > 0).all()
    assert states[:, 0].max() == approx(14.505, abs=1e-3)


def test_three_variables(simulated):
    model = e.fit_joint(simulated, e.EMPIRICAL, variables=("tp", "wind_speed"))
    contour, flat = e.iform(model, 100), e.iform(model.pair(), 100)
    # Wind plays no part in this response, so the search of the sphere must find the 2-D answer.
    point, expected = (e.design_point(c, e.HaverQuadratic()) for c in (contour, flat))
    assert point.response == approx(expected.response, rel=1e-6)
    for cut in slices(contour):
        rows = np.vstack(cut.pieces)
        rows = np.column_stack([rows, np.full(len(rows), cut.level)])[rows[:, 0] > 1]
        assert np.linalg.norm(model.to_normal(rows), axis=1) == approx(contour.beta, rel=0.01)
    with pytest.raises(e.InputError, match="two variables"):
        e.highest_density(model, 100)


@pytest.mark.parametrize("hours", [1, 6])
def test_shorter_sea_states_come_more_often(simulated, hours):
    model = e.fit_joint(simulated.take(slice(6000)), e.DNV, hours=hours)
    hs = stats.weibull_min(model.marginal.shape, model.marginal.location, model.marginal.scale)
    assert e.iform(model, 100).hs.max() == approx(hs.isf(hours / (100 * 8760)))


def test_isorm_in_three_variables_is_left_as_often_as_promised(simulated):
    model = e.fit_joint(simulated.take(slice(6000)), e.DNV, variables=("tp", "wind_speed"))
    # The distance of a standard normal point from the origin, in three dimensions, is Maxwell's.
    radius = model.hs_score(e.isorm(model, 100).hs.max())
    assert stats.maxwell.sf(radius) == approx(3 / (100 * 8760), rel=1e-3)


def test_a_typed_model_of_hourly_sea_states_has_8760_a_year():
    fixed = {"hs.scale": 2.5, "hs.shape": 1.4, "hs.location": 0.5}
    fixed |= {"tp.centre.a": 1.5, "tp.centre.b": 0.4, "tp.centre.c": 0.4}
    fixed |= {"tp.spread.a": 0.05, "tp.spread.b": 0.2, "tp.spread.c": -0.2}
    model = e.typed_model(replace(e.DNV, fixed=fixed), hours=1)
    top = stats.weibull_min.isf(1 / (100 * 8760), 1.4, 0.5, 2.5)
    assert e.iform(model, 100).hs.max() == approx(top)
