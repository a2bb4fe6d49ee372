import plotly.graph_objects as go
from playwright.sync_api import expect
from pytest import approx

from services.study.study import Study
from tests.support import wait_for


def test_diagnostics_and_one_click_comparison(app):
    expect(app.open("/model").page.locator("#dependence-0")).to_contain_text("extrapolated")
    expect(app.page.locator("#dependence-table")).to_contain_text("Kendall")
    app.choose("model", "DNV")
    for figure in ("tail", "dependence-0", "dependence-2", "histograms", "scores", "density"):
        assert go.Figure(app.traces(figure)).data
    app.type("fixed", "hs.shape = 1.25")
    expect(app.page.locator("#model-table")).to_contain_text("hs.shape = 1.25,")
    app.type("fixed", "hs.shap = 1")
    expect(app.error("fixed")).to_contain_text("no coefficient")
    app.type("fixed", "").toggle("rank")
    expect(app.page.locator("#verdict")).to_contain_text("not fitted to", timeout=120_000)
    assert len(app.rows("ranking")) == 15
    app.page.get_by_role("button", name="Use it").click()
    expect(app.control("model")).not_to_have_value("Custom model")


def test_a_model_is_typed_in(app):
    app.open("/model").choose("source", "Ekofisk storms").choose("source", "Typed-in model")
    text = app.control("fixed").input_value()
    app.type("fixed", text.replace("hs.threshold = 6.5", "hs.threshold = 7")).go("Contours")
    assert min(app.traces(meta="contour")[1]["y"]) == approx(7, abs=0.01)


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
    assert len(app.settle().traces(meta="band")) == 2
    expect(app.page.locator(".job")).to_be_hidden()


def test_overlays_and_three_variables(app):
    app.open().choose("compare", "ISORM").choose("compare", "Jun–Aug").type("sea_states", "4")
    isorm, summer = (max(trace["y"]) for trace in app.traces(meta="overlay"))
    assert summer < max(app.traces(meta="contour")[0]["y"]) < isorm
    assert len(app.rows("along-contours")) == 8
    app.choose("variables", "Tp (s)").choose("variables", "Wind speed (m/s)")
    assert len(app.traces("slices")) > 3
    assert go.Figure(app.traces("surface")).data[0].type == "surface"
    expect(app.page.locator("#design-sea-states-table")).to_contain_text("Design Wind speed (m/s)")
