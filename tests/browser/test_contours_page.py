import csv

import plotly.graph_objects as go
from playwright.sync_api import expect
from pytest import approx

import engine as e
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.support import real


def tops(app):
    return [max(trace["y"]) for trace in app.traces(meta="contour")]


def test_opens_on_a_simulated_example(app):
    app.open()
    expect(app.page.locator(".basis").first).to_contain_text("Simulated example")
    expect(app.page.locator("#contour-notes")).to_contain_text("Simulated data")
    assert tops(app) == approx([c.hs.max() for c in Analysis(Study()).contours], abs=1e-3)
    assert len(app.traces(meta="touching")) == 2
    assert app.traces(name="Highest sea states")[0]["text"][0][:2] in ("19", "20")
    assert len(go.Figure(app.traces()).data) > 6


def test_upload_ndbc_and_change_model_and_return_periods(app):
    files = real("records/ndbc_44014/*")
    expect(app.open().upload(files)).to_contain_text("sea states from “44014, 1990 to 2018”")
    record = e.read_record(files)
    models = [("Empirical", e.EMPIRICAL, (1, 50)), ("OMAE2020", e.OMAE2020, (20, 100, 500))]
    for label, spec, periods in models:
        app.choose("model", label).type("return_periods", ", ".join(map(str, periods)))
        contours = [e.iform(e.fit_joint(record, spec), years) for years in periods]
        points = [e.design_point(contour, e.CrestHeight()) for contour in contours]
        assert tops(app) == approx([contour.hs.max() for contour in contours], abs=1e-3)
        assert app.traces(name="Design sea states")[0]["x"] == approx(
            [p.period for p in points], abs=1e-3
        )
        for row, p in zip(app.numbers("design-sea-states"), points, strict=True):
            expected = [p.return_period, p.hs, p.period, p.response, p.response_at_fractile]
            assert row[:1] + row[3:] == approx(expected, abs=0.0051)
    assert max(app.traces(name="Highest sea states")[0]["y"]) == 9.2


def test_a_published_site_with_its_source_and_downloads(app):
    app.open().choose("source", "Northern North Sea storms")
    app.choose("response", "Haver's quadratic response").type("return_periods", "100")
    assert app.rows("design-sea-states") == [
        ["100", "2.867", "13.71", "12.16", "12.43", "208.5", "261.4"]
    ]
    expect(app.page.locator("#model-table")).to_contain_text("0.6027")
    expect(app.page.locator("#contour-notes")).to_contain_text("Source: Haver")
    link = app.page.get_by_role("link", name="Contour CSV")
    rows = list(csv.DictReader(app.download(link).decode("utf-8-sig").splitlines()))
    assert max(float(row["Hs (m)"]) for row in rows) == approx(13.712, abs=1e-3)
    assert app.download(app.page.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    assert b"100 yr" in app.download(app.page.get_by_role("button", name="SVG"))


def test_the_study_survives_pages_back_and_reload(app):
    app.open().type("return_periods", "25").go("Model").choose("marginal", "Lognormal")
    expect(app.control("model")).to_have_value("Custom model")
    for move in (app.page.go_back, app.page.reload):
        move()
        expect(app.page.locator("#contours-return_periods")).to_have_value("25")
        expect(app.settle().control("marginal")).to_have_value("Lognormal")
    app.choose("model", "DNV")
    expect(app.control("marginal")).to_have_value("Weibull, 3 parameters")
    app.choose("model", "Custom model")
    expect(app.control("marginal")).to_have_value("Lognormal")


def test_zoom_survives_a_redraw(app):
    plot = app.open().page.locator("#contour-figure .js-plotly-plot")
    app.traces()
    app.page.mouse.move(600, 200)
    app.page.mouse.down()
    app.page.mouse.move(800, 350, steps=4)
    app.page.mouse.up()
    zoomed = plot.evaluate("plot => plot.layout.xaxis.range")
    assert zoomed[0] > 3
    app.type("return_periods", "50")
    assert plot.evaluate("plot => plot.layout.xaxis.range") == zoomed


def test_bad_input_is_explained_beside_its_control_and_loses_nothing(app, tmp_path, plain_csv):
    app.open().upload([plain_csv])
    good = tops(app)
    (tmp_path / "<b>empty.csv").write_text("")
    expect(app.upload([tmp_path / "<b>empty.csv"])).to_contain_text("<b>empty.csv is empty")
    expect(app.control("source")).to_have_value("plain.csv")

    app.type("return_periods", "soon")
    expect(app.error("return_periods")).to_contain_text("“soon”")
    expect(app.page.locator(".results.stale")).to_be_visible()
    assert tops(app) == good
    app.type("return_periods", "10, 100").choose("source", "Gulf of Mexico hurricanes")
    expect(app.error("return_periods")).to_contain_text("longer than 20 years")
    assert tops(app) == approx([11.706], abs=1e-3)
    app.choose("source", "plain.csv")
    expect(app.error("return_periods")).to_have_count(0)


def test_links_that_cannot_be_opened_say_why(app):
    app.open(study=Study(source="dataset:../../etc"))
    expect(app.error("source")).to_contain_text("not on this server")
    app.open("/?s=broken")
    expect(app.page.get_by_role("alert").first).to_contain_text("damaged")


def test_leaving_the_page_just_after_a_redraw_raises_no_error(app):
    app.open().traces()
    app.page.locator("#contour-figure .js-plotly-plot").evaluate(
        "plot => { plot.emit('plotly_afterplot'); Plotly.purge(plot); }"
    )
    app.page.wait_for_timeout(200)
    assert app.problems == []
