"""Files dropped outside the zone that is meant for them."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from services.store.study_files import to_json
from services.study.study import Study
from tests.engine.records.files import text
from tests.support import ROOT

CASES = ROOT / "tests/engine/hydro/cases"
_DROP = """(target, files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(app, files, on="main"):
    with app.page.expect_response(lambda response: "/api/" in response.url):
        app.page.locator(on).first.evaluate(_DROP, files)


def case(name):
    return {name: (CASES / name).read_text()}


def expect_notice(app, words):
    expect(app.page.locator(".drop-notice", has_text=words)).to_be_in_viewport()


def study_once(app, holds):
    for _ in range(100):
        token = parse_qs(urlsplit(app.settle().page.url).query)["s"][0]
        if holds(study := Study.from_token(token)):
            return study
    raise AssertionError(f"the study stayed {study.changes()}")


@pytest.mark.parametrize(
    ("path", "on"),
    [("/", "#contour-figure"), pytest.param("/data", "#data-upload", marks=pytest.mark.slow)],
)
def test_an_rao_becomes_the_response(app, path, on):
    drop(app.open(path), case("rao_ok.csv"), on)
    expect_notice(app, "Read rao_ok.csv as an RAO")
    study = study_once(app, lambda study: "rao" in study.response.files)
    assert (study.source, study.response.kind) == ("example", "rao")


def test_each_kind_goes_to_its_place_from_a_page_with_no_controls(app):
    app.open("/studies")
    drop(app, case("drift_omega.txt"))
    assert study_once(app, lambda s: "drift" in s.response.files).response.kind == "slow-drift"
    drop(app, {"waves.csv": text()})
    study_once(app, lambda study: study.dataset_id)
    drop(app, {"mine.json": to_json(Study(source="site:ekofisk"), "Mine").decode()})
    expect(app.page).to_have_url(re.compile("study="))
    expect(app.page.locator("#study-name")).to_have_text("Mine")
    app.settle()


def test_a_refusal_is_in_view_and_a_bare_table_is_asked_about(app):
    app.open("/data").page.evaluate("scrollTo(0, document.body.scrollHeight)")
    drop(app, {"waves.csv": text()} | case("period.4"))
    expect_notice(app, "period.4 holds RAOs, not wave data")
    drop(app, {"bare.txt": "".join(f"{4 + i} {i / 10}\n" for i in range(12))})
    app.page.get_by_role("dialog").get_by_role("button", name="RAO").click()
    assert study_once(app, lambda study: "rao" in study.response.files).source == "example"
