"""The three errands of the tutorial, one after the other, as a new user takes them."""

import re

from playwright.sync_api import expect
from pytest import approx

from tests.browser.driver import Dashboard
from tests.browser.test_sharing import answer, share


def from_files_to_a_report(app, files):
    app.open(example=True).upload(files)
    expect(app.go("Data").page.locator("#data-results")).to_contain_text("Rows dropped")
    app.go("Contours").type("return_periods", "1, 100, 10000")
    design = app.rows("design-sea-states")
    assert app.choose("model", "DNV").rows("design-sea-states") != design
    app.page.locator("header h1").click()
    app.page.keyboard.press("ControlOrMeta+Z")
    assert app.settle().rows("design-sea-states") == design

    app.go("Criteria").type("depth", "120")
    criteria = app.rows("criteria")
    assert [row[1] for row in criteria] == [row[2] for row in design]
    app.choose("criteria_section", "Load cases")
    assert design[1][6].encode() in app.download(app.page.get_by_role("link", name="CSV"))

    app.go("Report").type("project_author", "Metocean")
    answer(app, "Save", "Save", "Design basis")
    report = app.download(app.page.locator("#report-files a").first).decode()
    assert "<h1>Design basis</h1>" in report and "<td>Metocean</td>" in report
    assert all(f">{cell}</td>" in report for cell in criteria[1])


def from_an_rao_to_the_long_term_response(app, rao):
    app.go("Response").type("return_periods", "100").choose("response", "Linear, from an RAO")
    app.upload([rao], "rao_upload")
    level = float(app.rows("levels")[0][1])
    matching = re.search(r"fractile ([\d.]+) %", app.page.locator("#answer").inner_text())[1]
    app.type("fractile", matching).go("Contours")
    assert app.numbers("design-sea-states")[0][-1] == approx(level, rel=0.01)


def can_it_be_trusted(app, browser):
    reader = Dashboard(browser, app.url).open(share(app))
    assert reader.rows("design-sea-states") == app.rows("design-sea-states")
    expect(reader.control("return_periods")).to_be_disabled()
    assert reader.page.locator("#contour-notes li").count() > 3
    for name in ("Data", "Model", "Extremes", "Response"):
        expect(reader.go(name).page.locator(".js-plotly-plot").first).to_be_visible()
    assert reader.problems == []


def take_the_errands(browser, url, files, rao):
    app = Dashboard(browser, url)
    from_files_to_a_report(app, files)
    from_an_rao_to_the_long_term_response(app, rao)
    can_it_be_trusted(app, browser)
    assert app.problems == []
