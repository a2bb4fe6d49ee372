"""Every page in each of its states: axe finds no serious fault, and nothing runs off the screen."""

import pytest
from playwright.sync_api import expect

from services.study.study import Study
from tests.browser.accessibility import serious_faults
from tests.support import real

PAGES = (
    "Data",
    "Calibration",
    "Model",
    "Contours",
    "Response",
    "Extremes",
    "Criteria",
    "Report",
    "Present",
    "Gallery",
    "Studies",
)
_OVERLAPS = """() => {
    const boxes = [...document.querySelectorAll(".top :is(h1, a, p, button:not([data-scroll]))")]
        .map((part) => [part.textContent, part.getBoundingClientRect()]);
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
        Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    const faults = boxes.flatMap(([name, a], i) =>
        boxes.slice(0, i).filter(([, b]) => meet(a, b)).map(([other]) => `${name} on ${other}`));
    if (boxes.some(([, box]) => box.right > innerWidth)) faults.push("the header is cut off");
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
    return faults;
}"""


@pytest.mark.slow
def test_every_page_of_a_real_record(app):
    app.open(example=True).upload(real("records/ndbc_44014/*"))
    for name in PAGES:
        app.go(name)
        assert serious_faults(app.page) == [], name
    app.page.set_viewport_size({"width": 800, "height": 800})
    for name in PAGES:
        assert app.go(name).page.evaluate(_OVERLAPS) == [], name


@pytest.mark.slow
def test_the_workbench_in_use_busy_and_failed(app):
    page = app.open(example=True).choose("model", "DNV").page
    for name in ("Pin", "Storms"):
        page.get_by_role("button", name=name, exact=True).click()
        app.settle()
    page.locator("#paste-pin summary").click()
    app.toggle("rank")
    expect(page.locator(".job")).to_be_visible()
    assert serious_faults(page) == []
    page.locator(".job").get_by_role("button", name="Cancel").click()
    app.settle().open_menu("model")
    assert serious_faults(page) == []
    page.keyboard.press("Escape")
    assert serious_faults(app.type("return_periods", "soon").page) == []
    assert serious_faults(app.open(study=Study(source="dataset:gone")).page) == []


def test_the_header_at_800_and_present_at_1440(app):
    app.page.set_viewport_size({"width": 800, "height": 800})
    assert app.open(example=True).page.evaluate(_OVERLAPS) == []
    app.page.set_viewport_size({"width": 1440, "height": 900})
    app.open("/present", Study(return_periods=(1, 10, 100, 10_000)))
    expect(app.page.locator("#design-sea-states-table")).to_be_in_viewport(ratio=1)


def test_a_scatter_table_asks_for_its_duration_in_view_and_it_does_not_stick(app, plain_csv):
    app.open().upload(real("scatter/*")[:1])
    expect(app.error("hours")).to_be_in_viewport()
    assert not app.type("hours", "6").traces(meta="highest")
    app.upload([plain_csv])
    expect(app.control("hours")).to_have_value("")
