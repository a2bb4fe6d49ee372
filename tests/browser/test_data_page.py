import csv

import plotly.graph_objects as go
from playwright.sync_api import expect

from tests.engine.records.files import HS, ROWS, TIMES, dirty, text


def facts(app):
    pairs = "all => all.map(fact => [...fact.children].map(part => part.textContent))"
    return dict(app.page.locator(".data-facts > div").evaluate_all(pairs))


def test_the_summary_leads_and_the_dataset_is_renamed(app, tmp_path):
    paths = [tmp_path / "buoy_2003.csv", tmp_path / "buoy_2004.csv"]
    paths[0].write_text(text())
    paths[1].write_text(text(rows=[(t.replace(year=2004), h, p) for t, h, p in ROWS]))
    page = app.open("/data").page
    app.upload(paths)
    expect(page.locator("main h2").first).to_have_text("buoy, 2003 to 2004")
    wanted = {
        "Period covered": "2003-01-25 to 2004-02-13",
        "Years of data": "0.11",  # 320 rows of 3 h
        "Time step": "3 h",
        "Highest Hs": f"{HS.max():.2f} m on {TIMES[HS.argmax()]:%Y-%m-%d}",
        "Rows dropped": "None",
        "Cautions": str(page.locator("#data-notes li.caution").count()),
        "Variables": "Hs, Tp",
    }
    assert wanted.items() <= facts(app).items()

    def rename(name):
        page.locator("main").get_by_role("button", name="Rename").click()
        page.get_by_role("dialog").get_by_label("Name").fill(name)
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_be_hidden()

    rename("<b>North</b> buoy")
    expect(page.locator("main h2").first).to_have_text("<b>North</b> buoy")
    expect(app.control("source")).to_have_value("<b>North</b> buoy")
    expect(page.locator("#data-summary")).to_contain_text("buoy_2003.csv, buoy_2004.csv")
    app.go("Studies")
    rename("South buoy")
    expect(page.locator("#my-data td").first).to_have_text("South buoy")


def test_a_question_is_answered_on_the_data_page(app, tmp_path):
    path = tmp_path / "small.csv"
    path.write_text(text("time,<i>hs</i>,hs,tp", lambda t, h, p: f"{t},0,{100 * h:.0f},{p}"))
    expect(app.open().upload([path])).to_contain_text("centimetres")
    expect(app.control("source")).to_have_value("Simulated example, 30 years")
    app.page.get_by_role("link", name="Answer on the Data page").click()
    expect(app.page.locator("#preview-table th").nth(1)).to_have_text("<i>hs</i>")
    expect(app.settle().error("unit_hs")).to_contain_text("centimetres")
    app.choose("unit_hs", "cm")
    assert ["Significant wave height", "hs", "cm"] in app.rows("columns")
    assert facts(app)["Sea states used"] == "160"


def test_dropped_rows_are_listed_and_a_rule_can_be_switched_off(app, tmp_path):
    (tmp_path / "dirty.csv").write_text(dirty())
    app.open("/data").upload([tmp_path / "dirty.csv"])
    assert ["Dropped: isolated spike", "1", "0.62"] in app.rows("dropped")
    listing = app.download(app.page.get_by_role("link", name="List of dropped rows"))
    rows = list(csv.reader(listing.decode("utf-8-sig").splitlines()))
    assert ["dirty.csv", "31", "2003-01-28T18:00:00", "12", "14", "isolated spike"] in rows
    app.toggle("rule_spikes")
    assert max(filter(None, app.traces("time-series")[0]["y"])) == 12


def test_figures_and_filters(app):
    app.open("/data")
    for figure in ("time-series", "coverage", "monthly", "scatter", "rose"):
        assert go.Figure(app.traces(figure)).data
    app.type("sector", "200 to 300").choose("months", "Jan")
    assert app.traces("monthly")[0]["x"] == ["Jan"]
    app.type("start", "yesterday")
    expect(app.error("start")).to_contain_text("2004-09")
    app.type("start", "2000").go("Contours")
    expect(app.page.locator(".basis").first).to_contain_text(
        "from 2000, Jan, waves from 200° to 300°"
    )
