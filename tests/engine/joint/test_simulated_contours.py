"""The contours of the recommended model at simulated sites."""

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.joint.storm_periods import FLANK_ANGLES, flank_stretch
from engine.steepness import steepness
from tests.engine.simulated_sites import (
    HURRICANE,
    WINTER,
    best_model_at,
    count_storms,
    record_at,
    storms_at,
    with_columns,
)
from tests.engine.simulated_storms import CLIMATES
from tests.support import cli_json


@pytest.mark.parametrize(
    "options",
    ["", "--best-estimate", "--months 6 7 8", "--sector 0 90", "--duration 6", "--cyclones yes"],
)
def test_the_top_of_the_contour_is_the_return_value(winter_csv, options):
    arguments = [winter_csv, "--return-periods", 2, 100, 10_000, *options.split()]
    contours = cli_json("contour", *arguments)["contours"]
    levels = cli_json("extremes", *arguments)["levels"]
    for contour, level in zip(contours, levels, strict=True):
        assert max(contour["hs"]) == approx(level["hs"], rel=0.005)
        assert contour["largest_hs"]["best_estimate"] == approx(level["best_estimate"], rel=0.005)


def over_the_limit(hs, tp):
    """Return the steepness over the limit of DNV-RP-C205."""
    return steepness(hs, tp) / np.interp(tp, [8, 15], [1 / 15, 1 / 25])


@pytest.mark.parametrize(("site", "factor"), [(WINTER, 1), (WINTER, 0.9), (HURRICANE, 1)])
def test_storms_are_no_steeper_than_the_limit_or_the_data_and_periods_stay_physical(site, factor):
    """The simulated seas keep just within the limit. With shorter periods, they pass it."""
    record, threshold = record_at(site), storms_at(site).threshold
    record = with_columns(record, tp=factor * record.period)
    seen = over_the_limit(record.hs, record.period)[record.hs > 0.7 * threshold].max()
    assert (seen > 1) == (factor < 1)
    contour = e.iform(e.fit_joint(record), 10_000)
    steepest = over_the_limit(contour.hs, contour.period)[contour.hs > threshold].max()
    assert steepest <= (1.09 * seen if seen > 1 else 1.005)
    assert contour.period.max() < 31


def test_the_stretch_of_a_flank_is_that_of_an_ellipse():
    """An ellipse with half-axes of β and s β has its tangents at these distances."""
    turn = np.linspace(0, np.pi, 2000)[:, None]
    ellipse = np.cos(turn) * np.cos(FLANK_ANGLES) + 1.2 * np.sin(turn) * np.sin(FLANK_ANGLES)
    levels = 3.09023 * ellipse.max(axis=0)  # the β of a chance of 1 in 1,000
    assert flank_stretch(levels, 0.5, 500) == approx(1.2, rel=1e-5)


def test_storms_pass_the_flanks_as_often_as_promised():
    """Tp varies faster than Hs here, so unstretched flanks would be passed far too often."""
    record = record_at(WINTER)
    scores = np.random.default_rng(0).standard_normal(len(record))
    tp = 5 * record.hs**0.5 * np.exp(0.05 * scores)
    contour = e.iform(e.fit_joint(with_columns(record, tp=tp), best_estimate=True), 0.5)
    passes = []
    for power in (-20, -8, 8, 20):
        responses = record.hs * (tp / np.sqrt(record.hs)) ** power
        on_contour = contour.hs * (contour.period / np.sqrt(contour.hs)) ** power
        passes.append(count_storms(record.time, responses, on_contour.max()))
    assert np.mean(passes) == approx(25 / 0.5, rel=0.25)


def test_the_spread_of_the_period_takes_in_the_uncertainty_of_the_fit():
    """Ten storms give the median period an error of 1 / √10 of its spread. The spread is then
    smoothed along Hs, so it lies between what five storms and twenty would give."""
    tenth, design = storms_at(WINTER).peaks.values[9], e.fit_joint(record_at(WINTER))
    assert design.storms.period_doubt(np.array(tenth)) == approx(1 / np.sqrt(10), rel=0.005)

    def spread(model):
        periods = model.conditionals[0].given(np.array(tenth)).from_normal(np.array([-0.5, 0.5]))
        return np.ptp(np.log(periods))

    assert 1 + 1 / 20 < (spread(design) / spread(best_model_at(WINTER))) ** 2 < 1 + 1 / 5


@pytest.mark.parametrize(("spec", "within"), [(e.EMPIRICAL, 0.05), (e.OMAE2020, 0.12)])
def test_a_model_of_all_sea_states_holds_in_unseen_years(spec, within):
    """The 0.1-year Hs, against the level that as many sea states of another record exceed."""
    unseen = CLIMATES[WINTER].record(seed=2)
    top = e.iform(e.fit_joint(record_at(WINTER), spec), 0.1).hs.max()
    assert top == approx(np.sort(unseen.hs)[-250], rel=within)
