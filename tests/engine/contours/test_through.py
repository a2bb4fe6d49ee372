"""The return period of the contour through a point, against the contours themselves."""

from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine as e
from engine.contours.methods import METHODS, Inputs
from engine.contours.outline import simplified
from engine.contours.through import return_period_through

SITE = e.site_model("northern-north-sea")


def through(model, method, point, record=None):
    draw = partial(METHODS[method].draw, Inputs(model, record, 0.15))
    return return_period_through(model, draw, np.array(point))


def test_iform_is_the_closed_form():
    beta = np.hypot(*SITE.to_normal(np.array([12.0, 12.0])))
    expected = 1 / (SITE.population.events_per_year * stats.norm.sf(beta))
    assert through(SITE, "iform", [12, 12]) == approx(expected, rel=0.01)


@pytest.fixture(scope="module")
def record():
    return e.simulate_record(SITE, years=12, seed=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("years", [2, 500])
def test_a_point_of_a_contour_has_its_return_period(record, method, years):
    model = e.fit_joint(record, e.DNV)
    inputs = Inputs(model, record, 0.15)
    draw = partial(METHODS[method].draw, inputs)
    for point in draw(years).sea_states(3):
        assert return_period_through(model, draw, point) == approx(years, rel=0.05)


def test_on_the_contour_of_storms(record):
    model = e.fit_joint(record)
    for point in e.iform(model, 100).sea_states(7):
        assert through(model, "iform", point) == approx(100, rel=0.05)


@pytest.mark.parametrize("method", ["iform", "isorm", "highest-density", "direct-sampling"])
def test_inside_and_outside_every_contour(method):
    assert through(SITE, method, [2.4, 8.7]) == 0
    assert through(SITE, method, [30, 6]) == np.inf


def test_a_simplified_outline_keeps_its_top_and_its_area():
    points = e.iform(SITE, 100).points
    few = simplified(points, 60)

    def area(rows):
        return abs(
            np.sum(rows[:, 0] * np.roll(rows[:, 1], 1) - rows[:, 1] * np.roll(rows[:, 0], 1))
        )

    assert len(few) == 60 and few[:, 0].max() == points[:, 0].max()
    assert area(few) == approx(area(points), rel=0.005)
