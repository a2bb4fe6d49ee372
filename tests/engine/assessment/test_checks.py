"""The checks of a model and of its contours."""

from dataclasses import replace

import numpy as np
import pytest

import engine as e
from engine.assessment import contour_checks as checks
from engine.assessment.model_checks import highest_storms, one_population
from engine.joint.events import select_events
from tests.support import cli_json, real


def warnings_of(site, model):
    result = cli_json("contour", *real(f"sites/{site}*"), "--model", model, "--return-periods", 20)
    return " ".join(check["text"] for check in result["checks"] if check["level"] == "warning")


@pytest.mark.slow
@pytest.mark.parametrize("site", ["ndbc_42040", "era5_vietnam"])
def test_missed_hurricanes_and_typhoons_raise_warnings(site):
    assert "misses the highest storms" in warnings_of(site, "dnv")
    assert "stand apart" in warnings_of(site, "omae2020")


def test_a_good_fit_raises_none():
    assert warnings_of("nora10", "recommended") == ""


def test_checks_seldom_accuse_the_true_model(north_sea):
    alarms = []
    for seed in range(30):
        record = e.simulate_record(north_sea, years=15, seed=seed)
        events = select_events(record, e.PopulationSpec())
        scores = checks.Scores.from_events(north_sea, events)
        notes = [one_population(record), highest_storms(north_sea, events)]
        notes += [
            checks.outside(draw(north_sea, 20), events, scores)
            for draw in (e.iform, e.direct_sampling)
        ]
        alarms.append([note.level == "warning" for note in notes])
    assert np.mean(alarms, axis=0).max() <= 0.1


def test_each_check_can_fail(simulated, north_sea):
    events = select_events(simulated, e.PopulationSpec())
    low = replace(north_sea, marginal=replace(north_sea.marginal, scale=2.0))
    needle = e.fit_joint(simulated, replace(e.DNV, fixed={"tp.spread.a": 0, "tp.spread.c": -0.5}))
    notes = {
        "misses": highest_storms(low, events),
        "too small": checks.outside(
            e.iform(low, 100), events, checks.Scores.from_events(low, events)
        ),
        "should lie above": checks.top_against_record(e.iform(low, 100), events),
        "is too low": checks.against_storms([e.iform(low, 100)], e.fit_storms(simulated)),
        "cut the contour": checks.steepest(e.iform(north_sea, 10_000)),
        "collapsed": checks.spread(e.iform(needle, 100)),
    }
    for words, note in notes.items():
        assert (note.level, words in note.text) == ("warning", True), note
    assert checks.spread(e.iform(north_sea, 100)).level == "pass"


@pytest.mark.parametrize(("times", "level"), [(1.7, "pass"), (3.5, "warning")])
def test_a_contour_is_too_small_once_it_is_left_over_twice_as_often_as_it_should(
    simulated, north_sea, times, level
):
    """A normal point lies beyond the radius r with the chance exp(-r² / 2), so widening the scores
    puts a known multiple of the sea states outside."""
    events, contour = select_events(simulated, e.PopulationSpec()), e.iform(north_sea, 0.2)
    scores = checks.Scores.from_events(north_sea, events)
    wider = replace(scores, radius=np.sqrt(scores.radius**2 + 2 * np.log(times)))
    assert checks.outside(contour, events, wider).level == level
