import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect
from pytest import approx

from services.study.study import Study
from tests.support import wait_for


def test_diagnostics_and_coefficients(app):
    expect(app.open("/model").page.locator("#dependence-0")).to_contain_text("extrapolated")
    expect(app.page.locator("#dependence-table")).to_contain_text("Kendall")
    app.choose("model", "DNV")
    for figure in ("tail", "dependence-0", "dependence-2", "histograms", "scores", "density"):
        assert go.Figure(app.traces(figure)).data
    app.type("fixed", "hs.shape = 1.25")
    assert ["hs.shape", "1.25"] in [row[2:] for row in app.rows("model")]
    expect(app.page.locator("#model-answer h2")).to_contain_text(
        "Weibull, 3 parameters (maximum likelihood) with lognormal Tp, 1 coefficient fixed"
    )
    app.type("fixed", "hs.shap = 1")
    expect(app.error("fixed")).to_contain_text("no coefficient")


@pytest.mark.slow
def test_a_row_of_the_comparison_is_used_by_mouse_or_keyboard(app):
    study = Study().updated({"filters.end": "1996", "model_spec.marginal": "gamma"})
    app.open("/model", study).page.get_by_role("button", name="Compare all models").click()
    card = app.page.locator("#ranking-table")
    expect(card).to_contain_text("not fitted to", timeout=120_000)
    assert len(app.settle().rows("ranking")) == 15
    in_use = card.locator("tr[aria-current]")
    expect(in_use).to_contain_text("Gamma (maximum likelihood)")

    cell = card.locator("tr", has_text="OMAE2020").locator("td").first
    cell.click(force=True)  # the row's button lies over it
    expect(app.control("model")).to_have_value("OMAE2020")
    expect(in_use).to_contain_text("OMAE2020")
    expect(app.page.locator("#model-answer strong")).to_have_text(f"{cell.text_content()} m")
    expect(app.page.locator(".job")).to_be_hidden()

    card.get_by_role("button", name="DNV").press("Enter")
    expect(app.control("model")).to_have_value("DNV")
    assert b"100-year loss (%)" in app.settle().download(card.get_by_role("link", name="CSV"))


def test_a_model_is_typed_in(app):
    app.open("/model").choose("source", "Ekofisk storms").choose("source", "Typed-in model")
    text = app.control("fixed").input_value()
    app.type("fixed", text.replace("hs.threshold = 6.5", "hs.threshold = 7")).go("Contours")
    assert min(app.traces(meta="contour")[1]["y"]) == approx(7, abs=0.01)


@pytest.mark.slow
def test_bands_run_in_the_background_and_can_be_cancelled(app, server):
    app.open(study=Study(model="empirical", resamples=2000)).toggle("band")
    expect(app.page.locator(".job progress")).to_be_visible()
    assert wait_for(lambda: server.jobs())
    assert len(app.traces(meta="contour")) == 2
    app.page.get_by_role("button", name="Cancel").click()
    expect(app.page.locator(".job")).to_be_hidden()
    wait_for(lambda: not server.jobs(), seconds=12)

    app.open(study=Study(model="empirical", resamples=30)).toggle("band")
    expect(app.page.locator("#bands-table")).to_be_visible(timeout=120_000)
    assert len(app.settle().traces(meta="band")) == 1
    expect(app.page.locator(".job")).to_be_hidden()


@pytest.mark.slow
def test_overlays_and_three_variables(app):
    app.open().choose("compare", "ISORM").choose("compare", "Jun–Aug").type("sea_states", "4")
    isorm, summer = (max(trace["y"]) for trace in app.traces(meta="overlay"))
    assert summer < max(app.traces(meta="contour")[0]["y"]) < isorm
    assert len(app.rows("along-contours")) == 8
    app.choose("variables", "Tp (s)").choose("variables", "Wind speed (m/s)")
    assert len(app.traces("slices")) > 3
    assert go.Figure(app.traces("surface")).data[0].type == "surface"
    expect(app.page.locator("#design-sea-states-table")).to_contain_text("Design Wind speed (m/s)")
