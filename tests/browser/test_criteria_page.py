from playwright.sync_api import expect

from tests.support import real


def test_criteria_of_a_hindcast(app):
    app.open().upload(real("records/nora10*"))
    app.go("Criteria")
    answer = app.page.locator("#criteria-content > #answer:first-child")
    expect(answer).to_contain_text("No depth is given")
    app.type("depth", "120")
    expect(answer).to_contain_text("The depth is 120 m")
    hs = app.rows("criteria")[0][1]

    app.choose("criteria_section", "By month and sector")
    assert app.rows("criteria-by-month")[12][:3] == ["All year", "100", hs]
    app.choose("part_rule", "Each at m T")
    expect(app.page.locator("#criteria-by-sector-table")).to_contain_text(
        "100 years for the 100-year values"
    )
    app.choose("criteria_section", "Contour coordinates")
    assert app.rows("contour-coordinates")[0][1] == hs
    app.choose("criteria_section", "Scatter and exceedance")
    assert app.rows("occurrence")[-1][-1] == "100.000"
