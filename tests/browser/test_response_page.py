import re

import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect
from pytest import approx

from services.study.study import Study
from tests.engine.response.examples import FILES
from tests.support import real

SITE = Study(source="site:northern-north-sea", return_periods=(100,))


def levels(app):
    return {name: float(value) for name, value in app.rows("levels") if value != "–"}


def test_upload_an_rao_and_read_the_levels(app, tmp_path):
    app.open("/response", SITE)
    assert levels(app)["Long-term level, all sea states (m)"] == approx(14.883, abs=0.01)
    app.choose("response", "Linear, from an RAO")
    expect(app.error("rao")).to_contain_text("needs an RAO")
    app.upload(real("rao/wamit_semisub.4"), "rao_upload")
    app.choose("mode", "3 heave").choose("heading", "180")
    heave = levels(app)
    assert (heave["Contour, median (m)"], heave["Long-term level, all sea states (m)"]) == approx(
        (5.462, 5.845), rel=0.01
    )
    first = app.page.locator("#response-content > :first-child")
    expect(first).to_contain_text(re.compile(r"Heave, heading 180°5.8 m.*fractile 78 %", re.S))
    assert app.rows("levels")[0][0].startswith("Long-term level")
    expect(app.page.locator(".cross-checks")).to_contain_text("Lognormal correction")
    expect(app.page.locator("#files-read-table")).to_contain_text("WAMIT")
    assert app.traces("transfer", name="Values in the file") and not app.rows("reliability")
    app.toggle("is_load")
    for figure in ("exceedance", "contributions", "transfer", "factors", "capacity", "trial"):
        assert go.Figure(app.traces(figure)).data

    (tmp_path / "bad.4").write_text("period,rao\n5,1\n6,oops\n7,1\n")
    expect(app.upload([tmp_path / "bad.4"], "rao_upload")).to_contain_text("Line 3 of bad.4")
    assert levels(app) == heave
    app.choose("mode", "5 pitch")
    assert "Long-term level, all sea states (deg)" in levels(app)
    assert len(app.go("Contours").traces(meta="touching")) == 1


@pytest.mark.slow
def test_sliders_formulas_and_tables_on_the_contours_page(app, tmp_path):
    app.open(study=SITE).choose("response", "Linear, from period and damping")
    before = app.numbers("design-sea-states")[0][4]
    app.page.get_by_role("slider", name="Natural period (s)").press("End")
    expect(app.page.locator(".basis").first).to_contain_text("Oscillator, 30 s")
    assert app.settle().numbers("design-sea-states")[0][4] > before + 3

    app.choose("response", "Formula").type("formula", "open('x')")
    expect(app.error("formula")).to_contain_text("is not allowed")
    assert len(app.traces(meta="contour")) == 1

    (tmp_path / "tests.csv").write_bytes(FILES["table"].data)
    app.choose("response", "Model tests or simulations").upload(
        [tmp_path / "tests.csv"], "table_upload"
    )
    assert len(app.traces(name="Tested sea states")[0]["x"]) == 20
    assert go.Figure(app.go("Response").traces("residuals")).data


def test_a_round_of_simulations_and_a_wave_series(app, tmp_path):
    app.open("/response", SITE)
    header, *lines = (
        app.download(app.page.get_by_role("link", name="Next sea states"))
        .decode("utf-8-sig")
        .splitlines()
    )
    rows = [
        line.rstrip(",")
        + "".join(f",{float(line.split(',')[0]) * (0.8 + k / 30)}" for k in range(10))
        for line in lines
    ]
    (tmp_path / "runs.csv").write_text("\n".join([header, *rows]))
    app.upload([tmp_path / "runs.csv"], "campaign_upload")
    assert [row[:2] for row in app.rows("campaign")] == [["1", "16"]]
    waves = app.download(app.page.locator("#wave-series a")).decode("utf-8-sig").splitlines()
    assert (waves[0], len(waves)) == ("Time (s),Simulated elevation (m)", 21_601)


@pytest.mark.slow
def test_a_whole_structure(app):
    app.open("/response", Study(return_periods=(100,))).choose("response", "Linear, from an RAO")
    app.upload(real("rao/wamit_semisub.4"), "rao_upload")
    app.choose("more_modes", "All of them")
    rows = {row[0]: row for row in app.rows("responses")}
    assert len(rows) == 6 and rows["Roll (deg)"][2] == "90"
    expect(app.page.locator("#answer tbody tr")).to_have_count(6)
    assert len(app.traces("by-heading")[0]["r"]) > 18

    app.choose("responses", "Roll").type("name", "<b>Roll</b>").type("bearing", "265")
    expect(app.page.locator("#responses-table")).to_contain_text("<b>Roll</b> (deg)")
    assert levels(app)["Long-term level, storm-based (deg)"] < 0.95 * float(rows["Roll (deg)"][-1])
    assert app.traces("by-bearing", name="Optimum")[0]["x"][0] % 180 == approx(85, abs=20)

    app.choose("responses", "Remove <b>Roll</b>").go("Contours")
    assert len(app.rows("responses")) == 5 and len(app.traces(meta="other-response")) == 4
    app.choose("responses", "Add another").choose("response", "Crest height")
    assert app.rows("responses")[-1][0] == "Crest height (m)"
    assert app.problems == []


def test_the_page_asks_for_a_response_and_the_count_of_cautions_leads_to_them(app):
    app.open("/response", SITE.updated({"response.kind": "none"}))
    expect(app.page.locator("#response-content")).to_contain_text("Choose a kind of response")
    app.choose("response", "Crest height")
    app.page.locator("#answer").get_by_role("button", name="1 caution").click()
    expect(app.page.locator("#response-notes")).to_be_focused()
