"""What a reader gets through a link is on the owner's terms, and ends with the link."""

import io
import json
import shutil
import zipfile
from dataclasses import replace
from datetime import UTC, datetime

import openpyxl
import pytest

from services.study.basis import Pin
from services.study.study import Study
from tests.client import OpenPage
from tests.components.exports.seastate import template
from tests.support import ROOT, real


@pytest.fixture
def lend(first, second, visit):
    """Gives the owner's link, and the study that the reader's page holds."""

    def lent(study, **terms):
        link = first.post("/api/links", json={"name": "L", "token": study.token(), **terms}).json()
        return link, Study.from_token(visit(second, f"?shared={link['id']}")["study"])

    return lent


def with_rao(user, study):
    rao = user.upload(*real("rao/wamit_semisub.4"), to="/api/attachments/rao").json()["value"]
    return study.updated({"response.kind": "rao", "response.rao": rao})


def test_no_real_id_reaches_a_reader_and_all_ends_with_the_link(
    first, second, lend, visit, plain_csv
):
    record, pinned, buoy = (first.study_of(plain_csv, model="dnv") for _ in range(3))
    study = with_rao(first, record).updated({"calibration.buoy": buoy.dataset_id})
    study = replace(study, pins=(Pin(basis=pinned.basis),))
    link, lent = lend(study)
    assert (link["may_copy"], link["ends"], len(lent.dataset_ids)) == (True, None, 4)
    bundle = zipfile.ZipFile(io.BytesIO(second.download("bundle.zip", lent).content))
    assert bundle.read(f"data/{lent.dataset_id}/0") == plain_csv.read_bytes()
    opened = visit(second, f"?shared={link['id']}")["opened"]
    assert opened["token"] == lent.token()
    copy = Study.from_token(second.save(lent).json()["token"])
    seen = [lent, copy, opened, bundle.namelist(), bundle.read("study.json")]
    seen += [second.download("study.json", lent).text, OpenPage(second, "data", lent).shown]
    assert not [i for i in study.dataset_ids if i in str(seen)]
    table = second.download("contours.csv", lent).text
    assert table == first.download("contours.csv", study).text

    first.delete(f"/api/studies/{link['id']}")
    for file in ("bundle.zip", "study.json", "contours.csv", "report.html", "waves.csv"):
        assert second.download(file, lent).status_code == 404
    assert second.save(lent).status_code == 404
    assert "withdrawn" in visit(second, f"?s={lent.token()}")
    assert second.download("contours.csv", copy).text == table


def test_a_link_that_forbids_copying(first, second, lend, plain_csv, tmp_path):
    link, lent = lend(first.study_of(plain_csv, model="dnv"))
    files = ("bundle.zip", "dropped-rows.csv", "peaks.csv")
    assert all(second.download(file, lent).ok for file in files)
    path = f"/api/links/{link['id']}"
    assert second.patch(path, json={"may_copy": False}).status_code == 404
    assert first.patch(path, json={"may_copy": False}).json()["may_copy"] is False

    (bare := tmp_path / "s.json").write_bytes(second.download("study.json", lent).content)
    own = second.save(Study()).json()
    refused = [second.download(file, lent) for file in (*files, "paired-peaks.csv")]
    refused += [second.save(lent, to=to) for to in ("/api/studies", "/api/links")]
    refused.append(second.put(f"/api/studies/{own['id']}", json=own | {"token": lent.token()}))
    refused.append(second.upload(bare, to="/api/studies/import"))
    refused.append(second.download("bundle.zip", Study(pins=(Pin(basis=lent.basis),))))
    assert all("does not allow" in answer.json()["error"] for answer in refused)
    assert second.get("/api/datasets").json() == []
    assert second.download("contours.csv", lent).ok
    assert "dropped-rows.csv" not in str(OpenPage(second, "data", lent).shown)


@pytest.mark.slow
def test_the_workbook_leaves_out_withheld_rows(first, second, lend, plain_csv):
    def sheets():
        content = second.download("tables.xlsx", lent).content
        return set(openpyxl.load_workbook(io.BytesIO(content)).sheetnames)

    link, lent = lend(first.study_of(plain_csv, model="dnv"))
    every = sheets()
    first.patch(f"/api/links/{link['id']}", json={"may_copy": False})
    assert "Peaks" in every and sheets() == every - {"Peaks", "Dropped rows"}
    assert second.download("report.html", lent).ok


def test_a_link_lasts_through_its_last_day(first, second, lend, visit, shared_server, plain_csv):
    link, lent = lend(first.study_of(plain_csv), ends=datetime.now(UTC).date().isoformat())
    assert second.download("record.csv", lent).ok
    path = f"/api/links/{link['id']}"
    for wrong in ({"ends": "2020-01-01"}, {"ends": "soon"}, {"ends": 0}, {"may_copy": "no"}):
        assert first.patch(path, json=wrong).status_code == 400
    (file,) = (shared_server.folder / "studies").glob(f"{link['id']}.*")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"ends": "2020-01-01"}))
    assert "ended on 2020-01-01" in visit(second, f"?shared={link['id']}")
    assert second.download("record.csv", lent).status_code == 404
    assert "Ended on 2020-01-01" in str(OpenPage(first, "studies", Study()).shown)
    assert first.patch(path, json={"ends": None}).ok and second.download("record.csv", lent).ok


def test_a_link_of_the_first_release_lends_its_data(second, visit, shared_server):
    stored = ROOT / "tests/services/stored/v1/data"
    shutil.copytree(stored, shared_server.folder, dirs_exist_ok=True)
    files = (json.loads(path.read_text()) for path in (stored / "studies").iterdir())
    link = next(content for content in files if content["kind"] == "link")
    memory = visit(second, f"?shared={link['id']}")
    assert (memory["opened"]["may_copy"], memory["opened"]["ends"]) == (True, None)
    lent, own = Study.from_token(memory["study"]), Study.parse(link["study"])
    assert lent.source != own.source and second.download("bundle.zip", lent).ok
    assert second.download("record.csv", lent).text == second.download("record.csv", own).text


def test_pages_withhold_the_first_rows_and_the_bundle(first, second, lend, plain_csv):
    def offered():
        shown = str([OpenPage(second, name, lent).shown for name in ("data", "report")])
        return "preview-table" in shown, "bundle.zip" in shown

    link, lent = lend(first.study_of(plain_csv, model="dnv"))
    assert offered() == (True, True)
    first.patch(f"/api/links/{link['id']}", json={"may_copy": False})
    assert offered() == (False, False)


def test_an_open_page_gets_no_cached_result_of_an_ended_loan(first, second, lend):
    link, lent = lend(with_rao(first, Study(source="site:ekofisk")))
    page = OpenPage(second, "contours", lent)
    assert (page.memory["status"], page.memory["banner"]) == ("current", "")
    first.delete(f"/api/studies/{link['id']}")
    page.props["contours-finished"]["data"] = 1
    page.change()
    assert "withdrawn" in page.memory["banner"] + str(page.memory["changes"])


def test_a_link_lends_the_openfast_file_only_if_it_may_be_copied(first, second, lend, tmp_path):
    (path := tmp_path / "own.dat").write_bytes(template())
    stored = first.upload(path, to="/api/attachments/openfast").json()["value"]
    site = Study(source="site:northern-north-sea", return_periods=(100,))
    link, lent = lend(site.updated({"load_cases.openfast": stored}))
    assert stored not in str(lent) and second.download("load-cases-openfast.zip", lent).ok
    first.patch(f"/api/links/{link['id']}", json={"may_copy": False})
    assert "does not allow" in second.download("load-cases-openfast.zip", lent).json()["error"]
    assert "LC01" in second.download("load-cases.csv", lent).text
