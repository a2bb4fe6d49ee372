"""A made-up RAO travels with its study: in a bundle, and on loan through a link."""

import io
import json
import zipfile

import pytest

from tests.client import OpenPage
from tests.engine.hydro import made_up
from tests.support import cli_json


@pytest.fixture
def study(first, plain_csv, tmp_path):
    (path := tmp_path / "body.4").write_text(made_up.first_order())
    rao = first.upload(path, to="/api/attachments/rao").json()["value"]
    return first.study_of(plain_csv, model="dnv", **{"response.kind": "rao", "response.rao": rao})


def test_a_bundle_gives_the_same_numbers_without_the_server(first, study, tmp_path):
    (bundle := tmp_path / "b.zip").write_bytes(first.download("bundle.zip", study).content)
    level = cli_json("run", bundle)["response"]["levels"][0]["long_term"]
    assert f"{level:.8g}" in first.download("levels.csv", study).text


def test_no_real_id_reaches_a_reader_and_all_ends_with_the_link(first, second, visit, study):
    link = first.post("/api/links", json={"name": "L", "token": study.token()}).json()
    memory = visit(second, f"?shared={link['id']}")
    lent = type(study).from_token(memory["study"])
    bundle = zipfile.ZipFile(io.BytesIO(second.download("bundle.zip", lent).content))
    seen = json.dumps([str(lent), bundle.namelist(), bundle.read("study.json").decode()])
    assert len(study.dataset_ids) == len(lent.dataset_ids) == 2
    assert not [real_id for real_id in study.dataset_ids if real_id in seen]
    page = OpenPage(second, "contours", lent)
    assert page.memory["status"] == "current"

    first.delete(f"/api/studies/{link['id']}")
    for file in ("bundle.zip", "study.json", "contours.csv", "report.html"):
        assert second.download(file, lent).status_code == 404
    page.props["contours-finished"]["data"] = 1
    page.change()
    assert "withdrawn" in page.memory["banner"] + str(page.memory["changes"])
