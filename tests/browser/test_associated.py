"""Associated values, and the sea states for wind turbines, on the Criteria page."""

import pytest
import yaml
from playwright.sync_api import expect
from pytest import approx

from tests.support import real


@pytest.mark.slow
def test_from_a_hindcast_to_weis(app):
    app.open().upload(real("records/nora10*"))
    app.go("Criteria").choose("criteria_section", "Associated wind, current and water level")
    expect(app.page.locator("#answer")).to_contain_text("Associated wind speed")
    expect(app.control("hub_height")).to_be_hidden()
    assert app.traces("associated-wind_speed", name="Simulated storms")

    app.choose("criteria_section", "Sea states for wind turbines")
    app.page.get_by_role("button", name="It is 10 m").click()
    app.settle().type("hub_height", "120")
    expect(app.page.locator("#answer")).to_contain_text("wind at 10 m times 1.416")
    content = yaml.safe_load(app.download(app.page.get_by_role("link", name="WEIS")))
    severe = [row[5] for row in app.numbers("turbine-sea-states")]
    assert content["DLC_driver"]["metocean_conditions"]["wave_height_SSS"] == approx(severe)
