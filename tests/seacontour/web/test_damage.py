"""Damage in the data folder stays with its own item, and `seacontour check` finds it."""

import io
import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import flask
import pytest

from components.results.record.dataset_cards import damaged_datasets
from engine.errors import InputError
from services.analysis import files, source
from services.store import checksums, datasets, disk, studies
from services.store.configuration import overridden
from services.study.study import Study
from tests.client import Client, OpenPage
from tests.support import PROGRAM, cli, serving

ANN, BOB, FIRST_OWNER = "a" * 32, "b" * 32, "0" * 32
RAO = b"period (s),amplitude (m/m)\n4,0.1\n6,0.4\n8,0.8\n10,1.1\n15,1.0\n25,1.0\n"


def edited(**entries):
    return lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | entries))


DAMAGE = {
    "null": lambda path: path.write_text("null"),
    "list": lambda path: path.write_text("[1]"),
    "no keys": lambda path: path.write_text('{"version": 1}'),
    "extra key": edited(lent_from=BOB),
    "names": edited(names=[1]),
    "size": edited(size="large"),
    "created": edited(created=None),
    "owner": edited(owner=[]),
    "another id": edited(id=BOB),
    "newer": edited(version=2),
    "encoding": lambda path: path.write_bytes(b"\xff\xfa" + path.read_bytes()),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:40]),
    "deep": lambda path: path.write_text("[" * 100_000),
    "unreadable": lambda path: (path.unlink(), path.symlink_to(path.name)),
    "folder": lambda path: (path.unlink(), path.mkdir()),
    "gone": Path.unlink,
}


def change_a_digit(path):
    """Size and time stamp stay the same."""
    stat, data = path.stat(), path.read_bytes()
    at = data.rindex(b"1")
    path.write_bytes(data[:at] + b"2" + data[at + 1 :])
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def card_of(owner):
    with flask.Flask(__name__).app_context():
        flask.g.user = owner
        return damaged_datasets()


def stored(data=RAO, owner=ANN):
    return datasets.save([("heave.csv", io.BytesIO(data))], "rao", owner)


@pytest.fixture
def folder(tmp_path):
    with overridden(data_dir=tmp_path):
        yield tmp_path


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damage")
    with serving(folder, SEACONTOUR_WORKERS="1") as process:
        process.folder = folder
        yield process


def attach(user):
    return user.post("/api/attachments/rao", files={"files": ("heave.csv", RAO)}).json()["value"]


def test_a_damaged_manifest_stays_with_its_dataset(server):
    owner, other, home = Client(server.url), Client(server.url), server.folder / "datasets"
    ids = [attach(owner) for _ in DAMAGE]
    kept, oversized = attach(owner), attach(owner)
    whose = json.loads((home / kept / "manifest.json").read_text())["owner"]
    for identifier, damage in zip(ids, DAMAGE.values(), strict=True):
        damage(home / identifier / "manifest.json")
    edited(size=10**15)(home / oversized / "manifest.json")
    for stray in ("notes.txt", "c" * 32):
        (home / stray).write_text("stray")

    theirs = attach(other)
    assert [d["id"] for d in other.get("/api/datasets").json()] == [theirs]
    assert {d["id"] for d in owner.get("/api/datasets").json()} == {kept, oversized}
    page = str(OpenPage(other, "studies", Study()).shown)
    assert theirs in page and not any(identifier[:8] in page for identifier in ids)
    with overridden(data_dir=server.folder):
        card = str(card_of(whose))
        assert all(i in card for i in [*ids, oversized]) and kept not in card
        assert card_of(BOB) is None
    for identifier in ids:
        answer = owner.download("contours.csv", Study(source=f"dataset:{identifier}"))
        assert answer.status_code == 404 and "cannot be used" in answer.json()["error"]
    named = [line for line in server.log().splitlines() if "The dataset" in line]
    assert all(sum(i in line for line in named) == 1 for i in [*ids, "notes.txt", "c" * 32])
    for identifier in [*ids, kept]:
        address = f"/api/datasets/{identifier}"
        assert other.patch(address, json={"name": "Mine"}).status_code == 404
        assert other.delete(address).status_code == 404
        assert owner.delete(address).ok and not (home / identifier).exists()


def test_changed_data_is_never_used_and_works_again_once_restored(server, plain_csv):
    owner, other = Client(server.url), Client(server.url)
    study = owner.study_of(plain_csv, model="dnv")
    path = server.folder / "datasets" / study.dataset_ids[0] / "0"
    table, bundle = (owner.download(name, study).content for name in ("contours.csv", "bundle.zip"))
    unread = study.updated({"reading.skip": ["spikes"] if not study.reading.skip else []})
    for damage in (change_a_digit, lambda path: os.truncate(path, 300_000), Path.unlink):
        damage(path)
        assert owner.download("contours.csv", study).content == table  # from the true bytes
        for answer in (
            owner.download("contours.csv", unread),
            owner.download("bundle.zip", study),
            other.save(study),
        ):
            assert answer.status_code == 404 and "cannot be used" in answer.json()["error"]
    assert other.get("/api/datasets").json() == []
    assert owner.post("/api/studies/import", files={"files": ("b.zip", bundle)}).ok
    assert len(owner.get("/api/datasets").json()) == 2  # not tied to the damaged one
    shutil.copy(plain_csv, path)
    assert owner.download("contours.csv", unread).ok
    with zipfile.ZipFile(io.BytesIO(owner.download("bundle.zip", study).content)) as again:
        assert again.read(f"data/{path.parent.name}/0") == plain_csv.read_bytes()


def test_a_changed_rao_is_refused_until_it_is_restored(server):
    owner = Client(server.url)
    path = server.folder / "datasets" / attach(owner) / "0"
    study = Study(source="site:northern-north-sea").updated(
        {"response.kind": "rao", "response.rao": path.parent.name}
    )
    change_a_digit(path)
    assert "checksum differs" in owner.download("design-sea-states.csv", study).text
    path.write_bytes(RAO)
    answer = owner.download("design-sea-states.csv", study)
    assert answer.ok and "checksum" not in answer.text
    (path.parent / "manifest.json").write_text("null")
    assert "cannot be used" in owner.download("design-sea-states.csv", study).text


def test_cached_stages_hash_nothing_and_a_change_during_reading_is_not_kept(
    folder, plain_csv, monkeypatch
):
    dataset = datasets.save([("racing.csv", io.BytesIO(plain_csv.read_bytes()))], "record", ANN)
    study, (path,), read = Study(source=f"dataset:{dataset.id}"), dataset.paths, files.read
    with monkeypatch.context() as patch, pytest.raises(disk.Damaged, match="checksum differs"):
        patch.setattr(files, "read", lambda *given: change_a_digit(path) or read(*given))
        _ = source.Source(study).reading
    assert [damage.id for damage in datasets.damaged(ANN)] == [dataset.id]
    shutil.copy(plain_csv, path)
    rows = len(source.Source(study).record)
    monkeypatch.setattr(checksums, "_digest", lambda _: pytest.fail("hashed again"))
    again = source.Source(study.updated({"return_periods": [50]}))
    assert len(again.record) == rows and all(again.stored_files) and not datasets.damaged(ANN)


@pytest.mark.parametrize("evidence", ["seen before", "remains", "studies", "none"])
def test_the_owner_of_a_dataset_of_the_first_release(folder, evidence):
    shutil.copytree(
        Path(__file__).parents[2] / "services/stored/v1/data", folder, dirs_exist_ok=True
    )
    (manifest,) = folder.glob("datasets/*/manifest.json")
    identifier = manifest.parent.name
    if evidence == "seen before":
        assert datasets.listing(FIRST_OWNER)[0].paths
    if evidence != "studies":
        shutil.rmtree(folder / "studies")
    studies.save(Study(), identifier, BOB)  # a mere mention makes no owner
    manifest.write_bytes(manifest.read_bytes()[:-10] if evidence == "remains" else b"")
    assert datasets.damaged(BOB) == []
    shutil.rmtree(folder / "studies")
    if evidence == "none":
        assert datasets.damaged(FIRST_OWNER) == []
    else:
        assert [damage.id for damage in datasets.damaged(FIRST_OWNER)] == [identifier]
        datasets.delete(identifier, FIRST_OWNER)
        assert not manifest.parent.exists()


def test_check_names_each_fault_and_changes_nothing(folder):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}

    disk.secret()
    sound, changed, garbled, gone = (stored().id for _ in range(4))
    fine, orphan, null = (
        studies.save(Study(source=f"dataset:{identifier}"), "A study", ANN, kind=kind).id
        for identifier, kind in ((sound, "link"), (gone, "study"), (sound, "study"))
    )
    status, text, _ = cli("check", "--data-dir", folder)
    assert status == 0 and "4 datasets and 3 saved studies and links" in text

    change_a_digit(folder / "datasets" / changed / "0")
    (folder / "datasets" / garbled / "manifest.json").write_text("null")
    shutil.rmtree(folder / "datasets" / gone)
    (folder / "datasets" / "stray").touch()
    (folder / "studies" / f"{null}.{ANN}.json").write_text("null")
    (folder / "keys" / "secret").write_text("")
    (folder / "cache").touch()
    before = contents()
    done = subprocess.run([PROGRAM, "check", "--data-dir", folder, "--json"], capture_output=True)
    found = json.loads(done.stdout)
    assert done.returncode == 1 and not found["ok"] and contents() == before
    faults = {fault["path"]: fault["problem"] for fault in found["faults"]}
    expected = {
        f"datasets/{changed}": "checksum differs",
        f"datasets/{garbled}": "manifest",
        "datasets/stray": "not a dataset",
        f"studies/{orphan}.{ANN}.json": f"{gone}, which is not here",
        f"studies/{null}.{ANN}.json": "damaged",
        "keys/secret": "damaged",
        "cache": "cannot be written",
    }
    assert faults.keys() == expected.keys() and fine not in str(faults)
    assert all(words in faults[path] for path, words in expected.items())

    status, text, _ = cli("check", "--data-dir", folder / "absent")
    assert status == 1 and "no such folder" in text and not (folder / "absent").exists()


def test_a_refusal_as_on_windows_is_waited_out(folder, monkeypatch):
    dataset, move, refusals = stored(), Path.replace, []

    def refusing(path, target):
        if refusals:
            raise PermissionError(13, refusals.pop())
        return move(path, target)

    monkeypatch.setattr(disk, "_OPEN_FILES_ARE_LOCKED", True)
    monkeypatch.setattr(disk.time, "sleep", lambda _: None)
    monkeypatch.setattr(Path, "replace", refusing)
    refusals[:] = ["in use"] * 3
    datasets.rename(dataset.id, "Heave", ANN)
    refusals[:] = ["in use"] * 100
    with pytest.raises(InputError, match="has not been deleted"):
        datasets.delete(dataset.id, ANN)
    assert datasets.load(dataset.id).label == "Heave" and dataset.paths[0].read_bytes() == RAO
    refusals[:] = ["in use"] * 3
    datasets.delete(dataset.id, ANN)
    assert not refusals and not [*folder.glob("datasets/*"), *folder.glob("incoming/*")]


def test_a_damaged_study_keeps_its_data_and_a_damaged_revision_is_found(
    first, shared_server, plain_csv
):
    study, folder = first.study_of(plain_csv), shared_server.folder
    identifier = first.save(study).json()["id"]
    first.put(f"/api/studies/{identifier}", json={"name": "Again", "token": study.token()})
    next((folder / "studies").glob(f"{identifier}.*")).write_text("null")
    assert "is used by" in first.delete(f"/api/datasets/{study.dataset_id}").json()["error"]
    next((folder / "revisions" / identifier).iterdir()).write_text("null")
    assert f"revisions/{identifier}" in cli("check", "--data-dir", folder, "--json")[1]
    assert first.delete(f"/api/studies/{identifier}").ok
