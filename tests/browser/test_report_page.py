"""The Report page: its title block and sections, the zip, and pasting a table."""

import csv
import io
import zipfile
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from services.study.study import Study

SITE = Study(source="site:northern-north-sea", return_periods=(100,))


@pytest.mark.slow
def test_the_title_block_and_the_sections_reach_the_zip(app):
    app.open("/report", SITE).type("project_author", "Åse").toggle("with_responses")
    expect(app.page.locator("#contents-table")).to_contain_text("Left out by choice: “Long-term")
    content = app.download(app.page.get_by_role("button", name="Figures and tables"))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert archive.testzip() is None
        files = {name: archive.read(name) for name in archive.namelist()}
    assert "Author,Åse" in files["title-block.csv"].decode()
    figures = ["01-contour-figure", "02-density"]
    assert sorted(name for name in files if name.startswith("figures/")) == [
        f"figures/figure-{name}.{kind}" for name in figures for kind in ("png", "svg")
    ]
    assert files["figures/figure-02-density.png"].startswith(b"\x89PNG")
    drawing = ElementTree.fromstring(files["figures/figure-01-contour-figure.svg"])
    assert "100 yr" in "".join(drawing.itertext())
    rows = list(csv.reader(io.StringIO(files["tables/table-02-design-sea-states.csv"].decode())))
    assert f"{float(rows[1][2]):.2f}" == app.rows("design-sea-states")[0][2]


def test_a_copied_table_pastes_as_a_table_and_as_text(app):
    page = app.open("/report", SITE.updated({"project.site": "<i>A</i>"})).page
    page.evaluate("Object.defineProperty(navigator, 'clipboard', {value: undefined})")  # no HTTPS
    targets = '<div id="rich" contenteditable>&nbsp;</div><textarea id="plain"></textarea>'
    page.locator("main").evaluate("(to, html) => to.insertAdjacentHTML('beforeend', html)", targets)
    page.locator("#title-block-table").get_by_role("button", name="Copy").click()
    for target in ("#rich", "#plain"):
        page.locator(target).focus()
        page.keyboard.press("ControlOrMeta+V")
    rows = app.rows("title-block")
    assert ["Site", "<i>A</i>"] in rows
    expect(page.locator("#rich table[border] caption")).to_have_text("Title block")
    assert page.locator("#rich td").all_text_contents() == [cell for row in rows for cell in row]
    lines = page.locator("#plain").input_value().split("\n")
    assert [line.split("\t") for line in lines] == [["Item", "Entry"], *rows]
