"""One model of storms behind every page."""

import pytest
from playwright.sync_api import expect
from pytest import approx

from services.study.study import Study
from tests.support import real


@pytest.mark.slow
def test_a_hurricane_site_has_one_answer(app):
    app.open().upload(real("sites/ndbc_42040*"))
    expect(app.page.locator("#cyclones")).to_contain_text("cyclones are modelled")
    assert len(app.traces(meta="band")) == 1
    design = app.numbers("design-sea-states")
    levels = app.go("Extremes").numbers("return-levels")
    assert [row[1:] for row in levels] == [approx(row[2:6], rel=0.005) for row in design]
    assert "350.07 (unsound)" in app.rows("classical-levels")[0]
    plot = app.page.locator("#return-levels .js-plotly-plot")
    assert plot.evaluate("plot => plot.layout.yaxis.range[1]") < 32

    app.toggle("best_estimate").go("Contours")
    tops = [max(trace["y"]) for trace in app.traces(meta="contour")]
    assert tops == approx([row[3] for row in design], rel=0.005)

    app.choose("model", "DNV")
    for page in ("Contours", "Response"):
        expect(app.go(page).page.locator("li.unsound")).to_contain_text("already observed")
        expect(app.page.locator("td.unsound").first).to_be_visible()


def test_a_first_release_study_keeps_its_model_and_offers_the_new_one(app):
    app.open(study=Study.parse({"version": 1}))
    expect(app.control("model")).to_have_value("Empirical")
    app.page.get_by_role("link", name="Try the model of storms").click()
    expect(app.control("model")).to_have_value("Recommended")
    expect(app.page.locator("#offer")).to_have_count(0)


def test_the_user_names_labels_and_excludes_storms(app, tmp_path):
    app.open("/extremes", Study(section="storms").updated({"filters.end": "2000"}))
    (time, peak, *_, without, _), second, *_ = app.rows("storms")
    tracks = tmp_path / "tracks.csv"
    fixes = (f"<b>Ada,{time[:10]} {hour:02}:00,{lat},-88,90" for hour, lat in ((0, 28), (18, 30)))
    tracks.write_text("\n".join(["name,time,lat,lon,wind (kt)", *fixes]))
    app.type("position", "29.2N 88.2W")
    expect(app.page.locator("#storm-notes li.caution")).to_contain_text("North Atlantic")
    app.upload([tracks], "tracks_upload")
    expect(app.page.locator("#storms-table tbody tr").first).to_contain_text(f"<b>Ada{peak}")

    app.page.get_by_role("button", name="No cyclones").first.click()
    expect(app.control("cyclones")).to_have_value("Never")
    app.page.get_by_title(f"Exclude the storm of {time[:10]}").click()
    expect(app.page.locator("#storms-table .basis")).to_contain_text(f"100-year Hs is {without} m")
    assert app.rows("storms")[0][0] == second[0]
    app.page.get_by_label("Reason 1").fill("Mooring <lost>")
    app.page.keyboard.press("Enter")
    app.choose("cyclones", "Occasionally")
    app.page.get_by_title(f"Call the storm of {second[0][:10]}").click()
    expect(app.page.get_by_role("button", name="Not tropical")).to_be_visible()

    report = app.page.request.get(
        app.page.url.replace("/extremes?", "/download/report.html?")
    ).text()
    assert "Mooring &lt;lost&gt;" in report and "Called tropical by the user" in report
    app.page.get_by_role("button", name="Restore").click()
    expect(app.page.locator("#storms-table tbody tr").first).to_contain_text(time)
