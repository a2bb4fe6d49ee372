"""The model of storms is smooth, so its contours have no dents."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

import engine as e
from engine.assessment.contour_checks import steepest
from engine.extremes.storms.fit import Site
from engine.joint.smoothing import HEIGHTS, SCORES, smooth_bound, smooth_offsets
from engine.steepness import shortest_period
from tests.engine.simulated_storms import CLIMATES
from tests.support import real


def sharpest_dent(contour):
    """The sharpest inward turn above a third of the top, in degrees over 5 % of the size."""
    unit = contour.points / contour.points.max(axis=0) @ [1, 1j]
    unit = np.r_[unit, unit[0]]
    along = np.r_[0, np.abs(np.diff(unit)).cumsum()]
    even = np.interp(np.arange(0, along[-1], 0.005), along, unit)
    turn = np.angle((np.roll(even, -5) - even) / (even - np.roll(even, 5)), deg=True)
    return -(turn * np.sign(turn.sum()))[even.real > 1 / 3].min()


@pytest.fixture(scope="module")
def model():
    """Steep storms and cyclones, so that contours run along the limit and past its corner."""
    record = CLIMATES["Weibull"].record(3)
    shortest = shortest_period(record.hs, "tp")
    periods = shortest * np.exp(np.random.default_rng(0).gamma(4, 0.04, len(shortest)))
    frame = record.to_frame().assign(tp=periods)
    return e.fit_joint(e.read_record(frame), site=Site(cyclones="yes"))


@pytest.mark.parametrize("years", [100, 10_000])
def test_a_contour_along_the_steepness_limit_has_no_dent(model, years):
    contour = e.iform(model, years)
    storms = contour.hs > contour.hs.max() / 3
    room = (contour.period / shortest_period(contour.hs, "tp"))[storms]
    assert 0.9999 < room.min() < 1.02
    assert sharpest_dent(contour) < 10


@pytest.mark.slow
@pytest.mark.parametrize("cyclones", ["no", "yes"])
@pytest.mark.parametrize("site", ["sites/nora10", "sites/benchmark_a", "cyclones/*/ndbc_51003"])
def test_real_contours_have_no_dent(site, cyclones):
    model = e.fit_joint(e.read_record(real(f"{site}*")), site=Site(cyclones=cyclones))
    assert max(sharpest_dent(e.iform(model, years)) for years in (100, 10_000)) < 10


def test_the_inverse_and_the_density_agree_with_the_quantiles(model):
    given = model.conditionals[0].given(np.geomspace(0.3, 25, 40)[:, None])
    scores = np.linspace(-2, 4, 61) + 0.013
    periods = given.from_normal(scores)
    assert given.to_normal(periods) == approx(scores + 0 * periods, abs=1e-6)
    width = given.from_normal(scores + 1e-4) - given.from_normal(scores - 1e-4)
    chance = ndtr(scores + 1e-4) - ndtr(scores - 1e-4)
    assert np.exp(given.logpdf(periods)) == approx(chance / width, rel=0.01)


@pytest.mark.parametrize("kind", ["tp", "tz"])
def test_the_smooth_bound_lies_just_within_the_steepness_limit(kind):
    limit = np.log(shortest_period(HEIGHTS, kind))[:, None]
    above = (smooth_bound(limit) - limit)[(HEIGHTS > 0.1) & (HEIGHTS < 35)]
    assert above.min() > -1e-4 and above.max() < 0.035


def test_a_lognormal_period_is_left_as_it_is():
    offsets, hs_scores = np.tile(0.1 * SCORES, (len(HEIGHTS), 1)), np.log(HEIGHTS)[:, None] / 0.6
    within = (HEIGHTS > 0.1) & (HEIGHTS < 20)
    assert smooth_offsets(offsets, hs_scores)[within] == approx(offsets[within], rel=0.02)


def test_steepness_is_a_note_where_the_model_bounds_it_and_a_check_elsewhere(model):
    contour = e.iform(model, 100)
    assert steepest(contour).severity == "note"
    assert steepest(replace(contour, from_model=False)).severity == "pass"
    assert steepest(replace(contour, points=contour.points * [1, 0.8])).severity == "caution"
