import re

from playwright.sync_api import expect

from tests.support import real


def test_a_hindcast_is_calibrated_and_the_study_says_so(app):
    model, buoy = (real(f"formats/brisbane_{name}_2023.csv") for name in ("model", "buoy"))
    page = app.open("/calibration").page
    app.upload(model)
    app.upload(buoy, "buoy_upload")
    expect(page.locator("#answer")).to_contain_text("-0.14 m")
    expect(page.locator("#calibration-notes")).to_contain_text("suggests a time zone")
    page.get_by_role("button", name="Use a lag of +9 h").click()
    expect(page.locator("#answer")).to_contain_text("Correlation 0.86")
    page.get_by_role("button", name="Apply the fit").click()
    expect(page.locator("#correction")).to_contain_text("Hs calibrated to")
    equation = re.search(r"to (\S+ Hs\^[\d.]*\d)", page.locator("#correction").inner_text())[1]
    app.settle().type("climate", "1.04").go("Contours")
    expect(page.locator("#design-sea-states-table")).to_contain_text(
        f"{equation}, climate factor 1.04"
    )
    expect(page.locator("#contour-notes")).to_contain_text("Calibration: The records share only")
    report = page.request.get(page.url.replace("/?", "/download/report.html?")).text()
    assert equation in report and "That fit is the one in use" in report
