"""The errands of the Contours page on NDBC 44014, each by mouse and by keyboard."""

import itertools
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

import engine as e
from engine.records.reading.options import ReadOptions
from engine.records.reading.reader import read
from tests.support import real

FILES = "records/ndbc_44014/*"
_PIXEL = """(plot, [hs, period]) => {
    const { area, pixel } = seacontour.labels.frameOf(plot);
    const { x, y } = pixel(period, hs);
    return [area.left + x, area.bottom - y];
}"""
_LABELS = """plot => [...plot.querySelectorAll(".textpoint text")].map((text) => {
    const [box, area] = [text, plot.querySelector(".nsewdrag")].map((e) =>
    e.getBoundingClientRect()); return [text.textContent, box.left - area.left, box.top - area.top,
    box.width, box.height, area.width, area.height]; })"""


class Hands:
    """Does each step with the mouse, or with the keyboard alone."""

    def __init__(self, app, by_keyboard):
        self.app, self.page, self.by_keyboard = app, app.page, by_keyboard
        self.plot = app.page.locator("#contour-figure .js-plotly-plot")

    def press(self, name, within="body"):
        button = self.page.locator(within).get_by_role("button", name=name, exact=True).first
        button.press("Enter") if self.by_keyboard else button.click()
        self.app.settle()

    def choose(self, name, label):
        if not self.by_keyboard:
            return self.app.choose(name, label)
        self.app.control(name).press("ArrowDown")
        wanted = self.app.option(label)
        for _ in range(40):
            if wanted.get_attribute("data-combobox-selected"):
                break
            self.page.keyboard.press("ArrowDown")
        self.page.keyboard.press("Enter")
        return self.app.settle()

    def point(self, hs, period):
        if not self.by_keyboard:
            self.page.mouse.click(*self.plot.evaluate(_PIXEL, [hs, period]))
            return self.app.settle()
        self.plot.press("Enter")
        start = re.findall(r"[\d.]+", self.page.locator("#point-panel h2").inner_text())
        keys = ("ArrowDown", "ArrowUp"), ("ArrowLeft", "ArrowRight")
        for at, goal, pair in zip(map(float, start), (hs, period), keys, strict=True):
            whole, tenths = divmod(round(10 * abs(goal - at)), 10)
            for key in [f"Shift+{pair[goal > at]}"] * whole + [pair[goal > at]] * tenths:
                self.page.keyboard.press(key)
        return self.app.settle()

    def undo(self, redo=False):
        if not self.by_keyboard:
            return self.press("Redo" if redo else "Undo")
        self.page.keyboard.press("Control+Shift+Z" if redo else "Control+z")
        return self.app.settle()

    @property
    def ranges(self):
        return self.plot.evaluate("plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]")


@pytest.fixture(scope="module")
def record():
    return e.read_record(real(FILES))


@pytest.fixture(params=["mouse", pytest.param("keyboard", marks=pytest.mark.slow)])
def hands(app, request):
    app.open().upload(real(FILES))
    return Hands(app, request.param == "keyboard")


def test_a_change_of_model_is_seen_mended_and_undone(app, hands, record):
    value, first = app.page.locator("#headline-value"), e.iform(e.fit_joint(record), 100).hs.max()
    expect(value).to_have_text(f"{first:.1f} m")
    ranges, tail = hands.ranges, app.traces("fit-tail", name="Model")[0]["y"]
    hands.choose("marginal", "Weibull, 3 parameters")
    expect(value).to_have_text("7.0 m")
    expect(app.page.locator("#headline-change")).to_contain_text(
        f"Was {first:.1f} m (Recommended). Hs is down 33 %"
    )
    expect(app.control("estimator")).to_be_in_viewport()
    assert max(app.traces(meta="ghost")[0]["y"]) == approx(first, abs=1e-3)
    assert hands.ranges == ranges
    assert app.traces("fit-tail", name="Model")[0]["y"][-1] < 0.6 * tail[-1]

    hands.press("Use the recommended model", "#headline")
    expect(value).to_have_text(f"{first:.1f} m")
    hands.undo()
    expect(app.control("marginal")).to_have_value("Weibull, 3 parameters")
    expect(value).to_have_text("7.0 m")
    hands.undo(redo=True)
    expect(app.control("model")).to_have_value("Recommended")
    app.type("return_periods", "soon")
    hands.undo()
    expect(app.control("return_periods")).to_have_value("100, 10000")
    expect(app.control("model")).to_have_value("Recommended")


def test_a_point_is_inspected_and_kept_and_reaches_the_report(app, hands, record):
    hands.point(11, 17)
    panel, model = app.page.locator("#point-panel"), e.fit_joint(record)
    expect(panel.locator("h2")).to_have_text("Hs 11 m, Tp 17 s")
    crest = e.CrestHeight().quantile(e.SeaStates({"hs": np.array(11.0), "tp": 17.0}, hours=1))
    expect(panel).to_contain_text(f"median {crest:.3g} m")
    expect(panel).to_contain_text("1/41.0")
    years = float(re.search(r"([\d,]+) yr", panel.inner_text())[1].replace(",", ""))
    assert np.hypot(*(e.iform(model, years).points - [11, 17]).T).min() < 0.1
    if hands.by_keyboard:
        app.page.keyboard.press("Enter")
    else:
        panel.get_by_role("textbox").click()
    app.page.keyboard.type("<i>ULS</i>\n")
    expect(app.settle().control("marks")).to_have_value("<i>ULS</i>; 11; 17")
    expect(app.page.locator("#inspector")).to_be_hidden()

    app.control("marks").fill("<i>ULS</i>; 11; 17\nSwell\t4,5\t19")
    app.control("marks").blur()
    expected = [["<i>ULS</i>", "11.00", "17.00"], ["Swell", "4.50", "19.00"]]
    assert [row[:3] for row in app.settle().rows("marked-sea-states")] == expected
    report = app.page.request.get(app.page.url.replace("/?", "/download/report.html?")).text()
    assert "&lt;i&gt;ULS&lt;/i&gt;" in report and "Swell" in report


def test_a_storm_shows_what_was_measured(app, hands):
    raw = read(real(FILES), ReadOptions()).record
    top = raw.hs.argmax()
    dots = app.traces(meta="highest")[0]
    assert (dots["y"][0], dots["x"][0]) == approx((raw.hs[top], raw.period[top]))
    assert set(dots["x"]) <= set(raw.period.tolist())
    hands.press("Storms") if hands.by_keyboard else hands.point(dots["y"][0], dots["x"][0])
    expect(app.page.locator("#storm-panel h2")).to_contain_text("Storm 1: 1994-11-18")
    assert max(filter(None, app.traces("storm-series", name="Hs")[0]["y"])) == 9.2
    expect(hands.plot.locator(".legend")).to_contain_text("Storm of 1994-11-18")
    assert max(app.traces(meta="storm")[0]["y"]) == 9.2
    hands.press("Lower")
    expect(app.page.locator("#storm-panel h2")).to_contain_text("Storm 2")
    hands.press("Lower")
    app.choose("months", "Jul")  # that storm is no longer among the data
    expect(app.page.locator("#inspector")).to_be_hidden()
    hands.press("Storms")
    expect(app.page.locator("#storm-panel h2")).to_contain_text("-07-")
    app.page.keyboard.press("Escape") if hands.by_keyboard else hands.press("Close")
    expect(hands.plot.locator(".legend")).not_to_contain_text("Storm of")


@pytest.mark.slow
def test_pins_are_named_pasted_saved_and_outlive_the_data(app, hands):
    top = max(app.traces(meta="contour")[0]["y"])
    hands.press("Pin")
    hands.choose("source", "Northern North Sea")
    assert max(app.traces(meta="overlay")[0]["y"]) == top and not app.traces(meta="ghost")
    name = app.page.get_by_label("Name of pinned contour 1")
    name.fill("Buoy")
    name.press("Enter")
    app.settle().page.locator("#paste-pin summary").press("Enter")
    app.page.get_by_label("Coordinates").fill("6 4\n14 10\n20 4")
    hands.press("Pin it")
    expect(app.page.locator("#paste-pin [role=alert]")).to_contain_text("Put Hs first")
    app.page.get_by_label("Coordinates").fill("4 6 20\n8 10 18\n12 15 15")
    hands.press("Pin it")
    hands.press("Save")
    hands.press("Save", "#dialog-form")
    app.page.reload()
    assert [row[:2] for row in app.settle().rows("overlays")] == [
        ["This study", "14.50"],
        ["Buoy", f"{top:.2f}"],
        ["Pasted", "12.00"],
    ]
    hands.press("Remove")
    assert [trace["name"] for trace in app.traces(meta="overlay")] == ["Pasted, 100 yr"]
    hands.undo()
    assert len(app.traces(meta="overlay")) == 2


def labels(hands):
    """Their texts, once it is certain that they are in view and apart."""
    hands.page.wait_for_timeout(700)
    found = hands.plot.evaluate(_LABELS)
    for _, x, y, width, height, right, bottom in found:
        assert -3 < x < right - width + 3 and -3 < y < bottom - height + 3
    for a, b in itertools.combinations(found, 2):
        gaps = [max(a[i] - b[i] - b[i + 2], b[i] - a[i] - a[i + 2]) for i in (1, 2)]
        assert max(gaps) > -2, (a, b)
    return {label[0] for label in found}


@pytest.mark.slow
def test_labels_keep_apart_follow_a_zoom_and_hide_with_their_line(app):
    app.open(example=True).upload(real(FILES))
    hands = Hands(app.type("return_periods", "1, 50, 70, 100, 10000"), by_keyboard=False)
    assert {"1 yr", "50 yr", "70 yr", "100 yr", "10,000 yr"} < labels(hands)
    app.page.mouse.move(*hands.plot.evaluate(_PIXEL, [11.2, 13]))
    app.page.mouse.down()
    app.page.mouse.move(*hands.plot.evaluate(_PIXEL, [8.5, 17]), steps=4)
    app.page.mouse.up()
    zoomed = labels(hands)
    assert {"50 yr", "70 yr", "100 yr"} <= zoomed and "1 yr" not in zoomed
    hands.plot.locator(".legend .traces", has_text=re.compile("^70 yr$")).locator("rect").click()
    assert labels(hands) & {"70 yr", "100 yr"} == {"100 yr"}


def test_an_exported_figure_has_its_title_and_layers_and_no_ghost(app):
    app.open().choose("model", "DNV").type("title", "Block 7").type("hs_axis", "4 to 16")
    app.choose("hidden", "Steepness limit")
    assert Hands(app, False).ranges[1] == [4, 16] and app.traces(meta="ghost")
    image = app.download(app.page.get_by_role("button", name="SVG")).decode()
    assert "Block 7" in image and "100 yr" in image
    assert "Steepness limit" not in image and "before the change" not in image


def test_the_first_minute(app, plain_csv):
    notice = app.open(example=True).page.locator(".notice")
    expect(notice).to_contain_text("This is an example")
    expect(app.page.locator("#headline")).to_contain_text("No cautions")
    app.type("natural_period", "45")  # beyond the slider's end
    expect(app.settle().control("natural_period")).to_have_value("45")
    app.page.get_by_role("slider", name="Natural period (s)").press("Home")
    expect(app.settle().control("natural_period")).to_have_value("2")
    with app.page.expect_file_chooser() as chooser:
        notice.get_by_role("button").click()
    chooser.value.set_files(plain_csv)
    expect(notice).to_have_count(0)
