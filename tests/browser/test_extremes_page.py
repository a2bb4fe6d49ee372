import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.support import real


@pytest.mark.slow
def test_extremes_of_a_buoy(app):
    app.open().upload(real("records/ndbc_44014/*"))
    app.go("Extremes").choose("extremes_method", "Peaks over threshold")
    names = " ".join(trace.get("name", "") for trace in app.traces("return-levels"))
    assert all(method in names for method in ("Gumbel", "GEV", "largest"))
    basis = app.page.locator("#extremes-content")
    slider = app.page.locator("aside [id$='-threshold-box'] [role=slider]")
    while (gap := 5 - float(slider.get_attribute("aria-valuenow"))) != approx(0):
        slider.press("ArrowRight" if gap > 0 else "ArrowLeft")
        app.settle()
    expect(basis).to_contain_text("97 peaks above 5 m")
    assert "9.04" in " ".join(app.rows("return-levels")[0])
    answer = app.page.locator("#extremes-content > #answer:first-child")
    expect(answer).to_contain_text("9.0 m")

    app.choose("section", "Cross-check: choice of threshold")
    assert app.rows("random-set")
    expect(answer).to_contain_text("Peaks over 5 m9.0 m")
    app.choose("section", "Months, seasons and sectors")
    assert (len(app.rows("by-month")), len(app.rows("by-sector"))) == (13, 9)
    expect(answer).to_contain_text("Most severe sector")
    app.choose("section", "Cross-check: season and sector cells")
    app.type("seasons", "5, 11").type("sectors", "330, 150")
    assert len(app.rows("cells")) == 4
    expect(answer).to_contain_text("All cells combined")
    app.type("seasons", "14")
    expect(app.error("seasons")).to_contain_text("First month")
    app.type("seasons", "5, 11").choose("section", "Failure by heading")
    assert len(app.rows("failure-form")) == len(app.rows("failure-sampled")) >= 2
    expect(answer).to_contain_text("of an example jacket")

    app.choose("section", "Return values")
    app.page.get_by_role("link", name="Draw the contour of these storm peaks").click()
    expect(app.page.locator("#contours-results")).to_contain_text(
        "storm peaks above 5 m, 3.976 a year"
    )
