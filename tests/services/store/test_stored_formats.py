"""Frozen examples of everything that users store. Never edit one: add the next version beside it.

Their record is simulated."""

import json
import shutil
from pathlib import Path

import pytest

from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.store import datasets, studies
from services.store.configuration import overridden
from services.study.migrations import with_single_response
from services.study.study import Study
from tests.support import cli, cli_json

V1 = Path(__file__).parents[1] / "stored/v1"
V2 = V1.with_name("v2")
FILE = json.loads((V1 / "study.json").read_text())
OWNER = "0" * 32


def holds(now, then):
    """Every setting of version 1 is still there, under the names of its methods."""
    now = with_single_response(now)
    renamed = {"version": 2, "model": then["model"].replace("recommended", "empirical")}
    return _within(now, then | renamed) and now["extremes_method"] == "classical"


def _within(now, then):
    if isinstance(then, dict):
        return all(key in now and _within(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(_within, now, then))
    return now == then


@pytest.fixture
def folder(tmp_path):
    with overridden(data_dir=shutil.copytree(V1 / "data", tmp_path / "data")):
        yield tmp_path / "data"


def test_an_address_keeps_its_meaning_defaults_included():
    study = Study.from_token((V1 / "address.txt").read_text().strip())
    assert holds(study.to_dict(), FILE["study"])
    defaults = json.loads((V1 / "defaults.json").read_text())
    assert holds(Study.parse({"version": 1}).to_dict(), defaults)


def test_saved_study_link_and_dataset(folder):
    entries, problems = studies.listing(OWNER)
    assert ({entry.kind for entry in entries}, problems) == ({"study", "link"}, [])
    for entry in entries:
        assert entry.name == FILE["name"]
        assert holds(entry.study.to_dict(), FILE["study"])
        assert len(Analysis(entry.study).record) == 2920


def test_study_file_and_bundle(folder):
    from_json, from_bundle = (cli_json("run", V1 / name) for name in ("study.json", "bundle.zip"))
    assert holds(from_json["study"], FILE["study"])
    assert (
        from_json["checksum"]
        == from_bundle["checksum"]
        == next(iter(FILE["data"].values()))["checksum"]
    )
    assert from_json["contours"] == from_bundle["contours"]


def test_newer_versions_are_refused_by_name(folder):
    for path in folder.rglob("*.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 99}))
    assert studies.listing(OWNER)[0] == [] and "format version 99" in studies.listing(OWNER)[1][0]
    with pytest.raises(InputError, match="dataset has format version 99"):
        datasets.load(next(iter(FILE["data"])))
    for content in (FILE | {"version": 99}, FILE | {"study": {"version": 99}}):
        (folder / "new").write_text(json.dumps(content))
        status, _, error = cli("run", folder / "new")
        assert status == 2 and "format version 99" in error and "Upgrade" in error


def test_version_2_keeps_its_meaning_defaults_included():
    study = Study.from_token((V2 / "address.txt").read_text().strip())
    assert _within(study.to_dict(), json.loads((V2 / "study.json").read_text()))
    assert _within(Study().to_dict(), json.loads((V2 / "defaults.json").read_text()))
