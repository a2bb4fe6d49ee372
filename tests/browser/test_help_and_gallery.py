import re

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.support import ROOT

TOO_WIDE = "document.documentElement.scrollWidth > innerWidth"
EVERY_PAGE = ["", "readme", *sorted(path.stem for path in ROOT.glob("docs/*.md"))]


def test_axe_finds_planted_faults_and_only_the_serious_ones(app):
    app.page.set_content(
        '<html lang="en"><title>T</title><main><h1>T</h1><h4>A moderate fault</h4></main>'
        '<button id="mute"></button><p id="pale" style="color: #ccc">Pale words</p>'
    )
    faults = serious_faults(app.page)
    assert [line.partition(":")[0] for line in faults] == [
        "button-name at #mute",
        "color-contrast at #pale",
    ]
    assert "insufficient color contrast" in faults[1]
    assert serious_faults(app.page, "main") == []


@pytest.mark.parametrize(
    "names",
    [["", "?q=steepness", "scripting"], pytest.param(EVERY_PAGE, marks=pytest.mark.slow)],
    ids=["each layout", "every page"],
)
def test_help_is_accessible_and_fits_a_narrow_window(app, names):
    app.page.set_viewport_size({"width": 800, "height": 700})
    for name in names:
        app.page.goto(f"{app.url}/help/{name}")
        assert serious_faults(app.page) == [], name
        assert not app.page.evaluate(TOO_WIDE), name


def test_search_by_keyboard_leads_to_the_section(app):
    page = app.page
    page.goto(f"{app.url}/help/for/data")
    page.get_by_role("searchbox").fill("backup upgrade")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Deployment › Backup and upgrade").press("Enter")
    expect(page.get_by_role("heading", name="Backup and upgrade")).to_be_in_viewport()
    expect(page.locator("nav [aria-current]")).to_have_text("Deployment")


def test_the_gallery_sums_up_its_tables_and_a_picture_opens_its_example(app):
    page = app.open("/gallery").page
    assert serious_faults(page, "main") == []
    drawn = page.locator(".gallery img").evaluate_all("all => all.map(i => i.naturalWidth > 0)")
    assert drawn == [True] * page.locator(".gallery table").count()

    differences = [abs(float(x)) for x in page.locator("main td:last-child").all_text_contents()]
    close, apart = [d for d in differences if d < 1], [d for d in differences if d >= 1]
    said = map(float, re.findall(r"\d[\d.]*", page.locator(".verdict").inner_text()))
    assert list(said) == [len(drawn), len(close), max(close), len(apart), max(apart)]

    page.get_by_role("link", name="Plot of Statfjord storms").click()
    expect(page.locator("#design-sea-states-table")).to_contain_text("13.98")
