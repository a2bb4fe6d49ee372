"""Computed values hold to 0.2 %, and printed ones to their last digit."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.contours.iform import inflated_return_period
from engine.joint.model import Population
from tests.engine.published import CLOSE
from tests.support import real


def top(site, years):
    contour = e.iform(e.site_model(site), years)
    return tuple(contour.points[contour.hs.argmax()])


@pytest.mark.parametrize(
    ("years", "beta", "hs", "tp", "crest", "printed"),
    [
        (10, 3.9815, 12.728, 15.176, 12.067, 12.1),
        (100, 4.4983, 14.505, 15.919, 13.705, 13.7),
        (1000, 4.9656, 16.169, 16.575, 15.235, 15.2),
        (10_000, 5.3951, 17.744, 17.164, 16.679, None),
    ],
)
def test_winterstein_1993(north_sea, years, beta, hs, tp, crest, printed):
    contour = e.iform(north_sea, years)
    median = e.design_point(contour, e.CrestHeight(gamma=3.3)).response
    assert (contour.beta, *top("northern-north-sea", years), median) == approx(
        (beta, hs, tp, crest), rel=CLOSE
    )
    assert printed in (None, round(median, 1))


def test_winterstein_engebretsen_table_1(north_sea):
    betas = [e.iform(north_sea, years).beta for years in (30, 100, 300, 1000, 3000, 10_000)]
    assert np.round(betas, 2).tolist() == [4.24, 4.50, 4.73, 4.97, 5.17, 5.40]


@pytest.mark.parametrize(
    ("site", "years", "hs", "tp", "printed"),
    [
        ("gulf-of-mexico", 100, 11.706, 13.795, 11.7),
        ("gulf-of-mexico", 1000, 14.302, 14.892, 14.3),
        ("statfjord", 100, 13.978, 16.008, 14.0),
        ("statfjord", 1000, 15.611, 16.781, 15.6),
        ("ekofisk", 100, 13.466, 15.132, 13.5),
        ("ekofisk", 1000, 15.750, 16.225, 15.8),
        ("northern-north-sea-storms", 100, 13.712, 7.639 + 0.6027 * 13.712, 13.7),
        ("northern-north-sea-storms", 10_000, 17.085, 7.639 + 0.6027 * 17.085, 17.1),
    ],
)
def test_storm_sites(site, years, hs, tp, printed):
    assert top(site, years) == approx((hs, tp), rel=CLOSE)
    assert top(site, years)[0] == approx(printed, abs=0.051)


@pytest.mark.parametrize("years", [5, 20])
def test_no_contour_when_storms_are_too_rare(years):
    with pytest.raises(e.InputError, match="longer than 20 years"):
        top("gulf-of-mexico", years)


def test_omae2020_on_benchmark_a():
    model = e.fit_joint(e.read_record(real("records/benchmark_a*")), e.OMAE2020)
    fitted = model.marginal
    assert (fitted.scale, fitted.shape, fitted.exponent) == approx(
        (0.2069, 0.6844, 7.786), rel=0.01
    )
    tops = [e.iform(model, years).hs.max() for years in (1, 20, 100)]
    assert tops == approx([7.00, 9.91, 11.60], rel=0.01)
    assert model.variables[1].symbol == "Tz"


def test_isorm_and_highest_density():
    gulf = e.site_model("gulf-of-mexico")
    assert e.highest_density(gulf, 100).hs.max() == approx(12.86, rel=CLOSE)
    assert e.isorm(gulf, 100).hs.max() == approx(13.83, rel=CLOSE)
    model = e.fit_joint(e.read_record(real("records/benchmark_a*")), e.OMAE2020)
    assert e.isorm(model, 20).hs.max() == approx(12.63, rel=0.01)
    assert e.highest_density(model, 20).hs.max() == approx(11.7, rel=0.01)


@pytest.mark.parametrize(
    ("omission", "states", "annual", "crest"),
    [(0.1, 323.1, 140.9, 14.496), (0.2, 1391, 215.1, 15.447)],
)
def test_inflated_contours(north_sea, omission, states, annual, crest):
    yearly = replace(north_sea, population=Population("annual maxima", 1, 3))
    periods = [inflated_return_period(model, 100, omission) for model in (north_sea, yearly)]
    assert periods == approx([states, annual], rel=CLOSE)
    contour = e.inflated(north_sea, 100, omission=omission)
    assert e.design_point(contour, e.CrestHeight()).response == approx(crest, rel=CLOSE)
    assert f"{states:,.0f} years" in contour.notes[0].text
