"""Edits by buttons and forms, and what the workbench shows after them."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from components.figures.style import period_colours
from components.forms.commands import carried_out
from components.forms.form import Form
from components.results.contours.plot import ContourPlot
from components.results.index import TABLES
from engine.errors import InputError
from engine.response.waves import WaveHeight
from seacontour import run_study
from services.analysis.analysis import Analysis
from services.study.basis import Pin
from services.study.remedies import remedies
from services.study.study import Study, example

SITE = Study(source="site:northern-north-sea")


def do(study, name, /, **arguments):
    return carried_out(study, {"do": name, **arguments})


def traces(study, meta):
    return [t for t in ContourPlot(Analysis(study)).figure()["data"] if t.get("meta") == meta]


def test_a_pin_outlives_its_site_and_can_be_gone_back_to():
    study = do(do(SITE, "pin"), "source", source="site:ekofisk")
    own, pinned = TABLES["overlays"](Analysis(study)).rows
    assert (own[1], pinned[1]) == approx((13.5, 14.5), abs=0.06)  # as the papers print them
    assert pinned[-1] == approx(100 * (pinned[1] / own[1] - 1))
    assert do(study, "use-pin", index=0).basis == SITE.basis
    with pytest.raises(InputError, match="already pinned"):
        do(do(SITE, "pin"), "pin")


def test_a_pin_that_cannot_be_drawn_is_kept_and_named_and_hides_no_other():
    old = Pin(name="Old", points=((4, 5), (9, 10), (4, 14)), variable="tz")
    study = do(replace(SITE, pins=(old,)), "pin")
    (note,) = Analysis(study).left_off_the_plot
    assert "“Old”" in note.text and "Tz" in note.text and note in Analysis(study).notes
    assert len(traces(study, "overlay")) == 1 and len(study.pins) == 2


def test_a_pin_of_an_unsound_model_stays_unsound():
    unsound = Study(return_periods=(10_000,)).updated({"model_spec.marginal": "normal"})
    assert Analysis(unsound).is_unsound(10_000)
    study = do(unsound, "pin").updated({"model": "recommended"})
    assert len(traces(study, "unsound")) == 1 and not traces(study, "overlay")


def test_no_edit_makes_an_address_that_a_server_would_refuse():
    rng, study, outcome = np.random.default_rng(0), SITE, ""
    for number in range(1, 60):
        rows = "\n".join(f"{hs:.3f} {tp:.3f}" for hs, tp in rng.uniform([1, 12], [9, 20], (90, 2)))
        command = {"do": "paste-pin", "name": "", "years": "", "points": rows}
        if number > 8:
            command = {
                "do": "keep",
                "name": rng.bytes(50).hex(),
                "hs": 5,
                "period": 9,
                "variable": "tp",
            }
        edit = Form("page", []).apply(study, [], [command | {"number": number}], locked=False)
        study, outcome = edit.study, outcome or edit.outcomes[number]
    assert "too long" in outcome and len(study.token()) <= 7000


def test_a_read_only_study_takes_no_command():
    edit = Form("page", []).apply(SITE, [], [{"do": "pin", "number": 1}], locked=True)
    assert edit.study == SITE and "read-only" in edit.outcomes[1]


def test_a_duration_does_not_stick_to_the_next_record():
    assert Study(hours=6).with_source("site:ekofisk").hours is None


def test_marked_sea_states_get_every_response_and_their_contour():
    model = e.site_model("northern-north-sea")
    hs, tp = e.iform(model, 1000).sea_states(3)[0].tolist()
    study = SITE.updated({"responses": [{"kind": "crest"}, {"kind": "wave-height"}]})
    study = do(study, "keep", name="", hs=hs, period=tp, variable="tp")
    (row,) = TABLES["marked-sea-states"](Analysis(study)).rows
    state = e.SeaStates({"hs": np.array(hs), "tp": tp})
    assert row[3] == approx(e.CrestHeight().quantile(state))
    assert row[5] == approx(WaveHeight().quantile(state))
    assert row[-2:] == [f"1/{9.81 * tp**2 / (2 * np.pi * hs):.1f}", "1,000"]


def test_each_remedy_removes_its_caution():
    study = Study(model="dnv")
    offered = {
        label: (note, changes)
        for note in Analysis(study).notes
        for label, changes in remedies(note, study).items()
    }
    assert set(offered) == {"Use the recommended model", "Cut at the steepness limit"}
    for note, changes in offered.values():
        after = Analysis(study.updated(changes))
        assert not [n for n in after.notes if n.remedy == note.remedy and n.level == "warning"]
        assert not remedies(note, after.study)


def test_the_example_is_clean_and_its_design_sea_state_is_not_the_highest():
    analysis = Analysis(example())
    assert not [note for note in analysis.long_term_notes if note.level == "warning"]
    assert analysis.design_points[0].period > analysis.contours[0].top[1] + 1.5


def test_a_return_period_keeps_its_colour():
    alone, among = period_colours([100]), period_colours([10_000, 30, 100, 1, 20, 2, 3, 7, 8, 9])
    assert alone[100] == among[100] and len(set(among.values())) == 10
    assert period_colours([30, 20]) == period_colours([20, 30])


def test_one_band_and_isolines_only_inside_the_outer_contour():
    study = example().updated({"return_periods": [10_000, 1, 100, 10], "figure.headline": 10})
    assert [band["name"] for band in traces(study, "band")] == ["10 yr, 90 % band"]
    (lines,), analysis = traces(study, "isolines"), Analysis(study)
    points = np.array([lines["y"], lines["x"]], dtype=float).T
    radii = np.hypot(*analysis.model.to_normal(points[np.isfinite(points[:, 0])]).T)
    assert np.quantile(radii, 0.98) < analysis.contours[0].beta
    assert lines["name"] == "Oscillator, 20 s, median (m)"


def test_title_axes_and_layers_of_the_figure():
    spec = {"title": "<b>Site</b>", "hs_axis": [5, 15], "hidden": ["density", "isolines", "basis"]}
    figure = ContourPlot(Analysis(Study().updated({"figure": spec}))).figure()
    assert figure["layout"]["title"] == {"text": "&lt;b&gt;Site&lt;/b&gt;"}
    assert figure["layout"]["yaxis"]["autorangeoptions"] == {"minallowed": 5, "maxallowed": 15}
    assert not [
        t for t in figure["data"] if t["type"] == "heatmap" or t.get("legendgroup") == "isolines"
    ]
    with pytest.raises(InputError, match="lower value to a higher"):
        Study().updated({"figure.hs_axis": [15, 5]})


def test_a_pasted_contour_has_no_beta_in_the_json():
    pasted = {"name": "Old", "points": [[2, 5], [9, 11], [2, 20]]}
    settings = {"source": "site:ekofisk", "compare": ["method:isorm"], "pins": [pasted]}
    assert run_study({"version": 2, **settings}).to_dict()["overlays"]["Old"]["beta"] is None
