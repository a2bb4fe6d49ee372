"""A model gets one verdict, whichever return periods are asked of it and in whatever order."""

from dataclasses import replace

import pytest

from engine.assessment.soundness import condemns
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.support import real

TOO_LIGHT = {
    "model_spec.marginal": "weibull2",
    "model_spec.fixed": {"hs.scale": 2.5, "hs.shape": 2.2},
}


def notes(changes, *periods, files=()):
    return Analysis(replace(Study().updated(changes), return_periods=periods), files).curve_notes


@pytest.mark.parametrize("periods", [(1,), (100,), (100, 10_000)])
def test_a_model_that_the_record_refutes_is_unsound_at_every_return_period(plain_csv, periods):
    found = notes(TOO_LIGHT, *periods, files=[plain_csv])
    assert condemns(found, periods[0])
    assert sum(note.severity == "unsound" for note in found) == 1


def test_dnv_off_virginia_is_unsound_without_10000_years():
    assert condemns(notes({"model": "dnv"}, 100, files=real("sites/ndbc_44014*")), 100)


@pytest.mark.parametrize("model", ["recommended", "empirical"])
def test_the_order_of_the_return_periods_changes_no_check(plain_csv, model):
    up, down = (
        notes({"model": model}, *p, files=[plain_csv]) for p in ((1, 10, 100), (100, 10, 1))
    )
    assert up == down
    assert not [note for note in up if "1-year contour reaches" in note.text]


def test_an_impossible_value_far_out_is_doubted_even_when_it_is_not_in_view(plain_csv):
    heavy = {
        "model_spec.marginal": "weibull2",
        "model_spec.fixed": {"hs.scale": 1.9, "hs.shape": 0.98},
    }
    near, far = (notes(heavy, *periods, files=[plain_csv]) for periods in ((1,), (1, 10_000)))
    assert not condemns(near) and not condemns(far, 1) and condemns(far, 10_000)
    said = [
        [n.severity for n in found if "Hs = " in n.text and "impossible" in n.text]
        for found in (near, far)
    ]
    assert said == [["caution"], ["unsound"]]
