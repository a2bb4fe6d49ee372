from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.design.isolines import Extent, isolines
from engine.design.points import peak_inside
from engine.joint.spec import MODELS
from engine.response.catalogue import RESPONSES, Surroundings
from engine.response.formula import Formula
from engine.settings import settings_of
from tests.engine.published import CLOSE
from tests.engine.response.examples import FILES


@pytest.mark.parametrize(
    ("years", "hs", "tp", "median", "upper"),
    [
        (10, 10.96, 12.43, 169.1, 212.0),
        (100, 12.16, 12.43, 208.5, 261.4),
        (1000, 13.21, 12.42, 246.1, 308.6),
        (10_000, 14.14, 12.41, 282.6, 354.3),
    ],
)
def test_havers_design_points(years, hs, tp, median, upper):
    contour = e.iform(e.site_model("northern-north-sea-storms"), years)
    point = e.design_point(contour, e.HaverQuadratic(), fractile=0.9)
    assert (point.hs, point.period) == approx((hs, tp), abs=0.01)
    assert (point.response, point.response_at_fractile) == approx((median, upper), rel=CLOSE)


def test_design_point_beats_a_dense_search_and_its_isoline_only_touches(north_sea):
    contour, response = e.iform(north_sea, 100), e.HaverQuadratic()
    point = e.design_point(contour, response)
    dense = response.quantile(e.SeaStates.of(north_sea, contour.at(np.linspace(0, 1, 200_001))))
    assert dense.max() <= point.response * (1 + 1e-12) < dense.max() * (1 + 1e-8)
    lines = isolines(north_sea, response, [point], Extent.around([contour], None))
    radius = np.hypot(*north_sea.to_normal(np.vstack(lines.touching[0].pieces)).T)
    assert radius.min() == approx(contour.beta, abs=2e-3)


def test_a_response_that_peaks_inside_is_warned_of(north_sea):
    contour = e.iform(north_sea, 100)
    bump, crest = Formula.parse("exp(-(hs - 6)^2 / 9 - (tp - 12)^2 / 9)"), e.CrestHeight()
    assert "peaks inside" in peak_inside(contour, bump, e.design_point(contour, bump)).text
    assert peak_inside(contour, crest, e.design_point(contour, crest)) is None


@pytest.fixture(scope="module")
def models(simulated):
    as_tz = replace(
        simulated, columns={"hs": simulated.hs, "tz": 0.78 * simulated.period}, period_kind="tz"
    )
    return [
        *(e.fit_joint(simulated, MODELS[model]) for model in ("gumbel-copula", "pca")),
        e.fit_joint(as_tz),
        e.fit_joint(simulated, variables=("tp", "wind_speed")),
        e.site_model("gulf-of-mexico"),
    ]


@pytest.mark.parametrize("name", RESPONSES)
def test_every_response_works_with_every_kind_of_model(models, name):
    given = {"scatter": 0.1} | {key: key for key in FILES}
    spec = RESPONSES[name](**{k: v for k, v in given.items() if k in settings_of(RESPONSES[name])})
    response = spec.build(Surroundings(lambda name, _: FILES[name]))
    for model in models:
        contour = e.iform(model, 100)
        point = e.design_point(contour, response)
        assert (
            isolines(model, response, [point], Extent.around([contour], None, [point]))
            .touching[0]
            .pieces
        )
        assert 0.8 < e.long_term(model, response, 100) / point.response < 1.6
