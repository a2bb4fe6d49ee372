"""Users keep apart, other sites keep out, and names stay text."""

import io
import json
import zipfile

import openpyxl
import pytest

from services.study.study import Study
from tests.client import Client
from tests.support import cli, cli_json, real, serving

MARKUP = "=1+1</script><img src=x onerror=alert(1)>"


def test_a_user_reaches_only_their_own_work(first, second, plain_csv):
    study = first.study_of(plain_csv)
    saved, link = first.save(study).json(), first.save(study, to="/api/links").json()
    assert second.get("/api/studies").json() == second.get("/api/datasets").json() == []
    assert study.dataset_ids[0] not in second.get("/").text
    for identifier in (saved["id"], link["id"]):
        body = {"name": "Mine now", "token": Study().token()}
        assert second.put(f"/api/studies/{identifier}", json=body).status_code == 404
        assert second.delete(f"/api/studies/{identifier}").status_code == 404
    assert second.delete(f"/api/datasets/{study.dataset_ids[0]}").status_code == 404
    assert first.put(f"/api/studies/{link['id']}", json=body).status_code == 404  # links are frozen
    assert {e["id"]: e["token"] for e in first.get("/api/studies").json()} == {
        saved["id"]: study.token(),
        link["id"]: study.token(),
    }


def test_a_copy_outlives_the_original_and_data_in_use_stays(first, second, plain_csv):
    study = first.study_of(plain_csv)
    saved, table = first.save(study, "Mine").json(), first.download("contours.csv", study).text
    copy = Study.from_token(second.save(study).json()["token"])
    dataset = f"/api/datasets/{study.dataset_ids[0]}"
    assert "such as “Mine”" in first.delete(dataset).json()["error"]
    assert first.delete(f"/api/studies/{saved['id']}").ok and first.delete(dataset).ok
    assert first.download("contours.csv", study).status_code == 404
    assert second.download("contours.csv", copy).text == table


def test_an_altered_cookie_is_a_stranger(first, second):
    first.save(Study())
    (theirs,), (own,) = first.cookies, second.cookies
    own.value = f"{theirs.value.partition('.')[0]}.{own.value.partition('.')[2]}"
    assert second.get("/api/studies").json() == []
    assert theirs.has_nonstandard_attr("HttpOnly")


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://other.invalid"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}],
)
def test_changes_from_another_site_are_refused(first, headers):
    saved = first.save(Study()).json()
    first.headers.update(headers)
    for path in ("/api/studies", "/api/links", "/api/datasets", "/_dash-update-component"):
        assert first.save(Study(), to=path).status_code == 403
    assert first.delete(f"/api/studies/{saved['id']}").status_code == 403
    assert len(first.get("/api/studies").json()) == 1


def test_pages_carry_a_content_policy(first):
    policy = first.get("/").headers["Content-Security-Policy"]
    assert "script-src 'self' 'sha256-" in policy and "unsafe-eval" not in policy


@pytest.mark.parametrize("identifier", ["*", "../keys", "..", "a" * 31 + "?", ""])
def test_an_id_that_is_not_one_finds_nothing(first, identifier):
    first.save(Study())
    assert first.delete(f"/api/studies/{identifier}").status_code in (404, 405)
    assert len(first.get("/api/studies").json()) == 1
    assert first.download("bundle.zip", Study(source=f"dataset:{identifier}")).status_code == 404


def test_names_stay_text_in_every_file(first, plain_csv):
    study = Study(source=first.upload(plain_csv, name=f"{MARKUP}.csv").json()["value"])
    report = first.download("report.html", study, name=f'{MARKUP}"\r\nX-More: ø')
    assert "<img src=x" not in report.text and "&lt;img src=x" in report.text
    assert study.dataset_ids[0] not in report.text
    assert "X-More" not in report.headers
    assert "filename=1-1-script-img" in report.headers["Content-Disposition"]
    assert ",'=1+1" in first.download("contours.csv", study).text.replace('"', "")
    book = openpyxl.load_workbook(io.BytesIO(first.download("tables.xlsx", study).content))
    cells = [c for sheet in book for row in sheet.rows for c in row if MARKUP in str(c.value)]
    assert cells and all(cell.data_type == "s" for cell in cells)


def test_a_bundle_gives_the_same_numbers_elsewhere(first, plain_csv, tmp_path):
    rao = first.upload(*real("rao/wamit_semisub.4"), to="/api/attachments/rao").json()["value"]
    study = first.study_of(plain_csv, **{"response.kind": "rao", "response.rao": rao})
    (bundle := tmp_path / "b.zip").write_bytes(first.download("bundle.zip", study).content)
    (bare := tmp_path / "s.json").write_bytes(first.download("study.json", study).content)
    here = first.download("levels.csv", study).text
    with serving(tmp_path / "other") as server:
        elsewhere = Client(server.url)
        assert "is not here" in elsewhere.upload(bare, to="/api/studies/import").json()["error"]
        for file in (bundle, bare):  # the second finds the data that the first brought
            entry = elsewhere.upload(file, to="/api/studies/import").json()
            assert elsewhere.download("levels.csv", Study.from_token(entry["token"])).text == here
        assert len(elsewhere.get("/api/datasets").json()) == 2
    result = cli_json("run", bundle, "--tables", tmp_path / "t.xlsx")
    level = result["response"]["levels"][0]["long_term"]
    assert f"{level:.8g}" in here
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["Levels"]
    assert pytest.approx(level) in [cell.value for cell in sheet["B"][3:]]


def test_run_takes_the_studys_own_files_only(first, shared_server, plain_csv, tmp_path):
    study = first.study_of(plain_csv, model="dnv")
    (file := tmp_path / "s.json").write_bytes(first.download("study.json", study).content)
    stored = cli_json("run", file, "--data-dir", shared_server.folder)
    assert cli_json("run", file, plain_csv)["contours"] == stored["contours"]
    assert f"{stored['contours'][0]['hs'][5]:.8g}" in first.download("contours.csv", study).text
    (other := tmp_path / "other.csv").write_text(plain_csv.read_text()[:-30])
    for arguments, cause in (([other], "checksum differs"), ([], "plain.csv, is not here")):
        status, _, error = cli("run", file, *arguments)
        assert status == 2 and cause in error


def test_damaged_bundles_are_refused_and_leave_nothing(first, second, plain_csv, tmp_path):
    whole = first.download("bundle.zip", first.study_of(plain_csv)).content
    with (
        zipfile.ZipFile(io.BytesIO(whole)) as old,
        zipfile.ZipFile(tmp_path / "edited", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name) + b"\n")
    (tmp_path / "cut").write_bytes(whole[: len(whole) // 2])
    (tmp_path / "list").write_text(json.dumps([1]))
    for name, cause in (
        ("edited", "checksum is wrong"),
        ("cut", "damaged"),
        ("list", "not a Seac"),
    ):
        assert cause in second.upload(tmp_path / name, to="/api/studies/import").json()["error"]
    assert second.get("/api/datasets").json() == []
