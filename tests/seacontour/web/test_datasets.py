import io
import json
import zipfile

from services.study.study import Study
from tests.engine.records.files import text
from tests.support import ROOT

CASES = ROOT / "tests/engine/hydro/cases"


def send(user, content, name="file", to="/api/files"):
    return user.post(to, files={"files": (name, content)})


def stored(user):
    return [(d["label"], d["kind"]) for d in user.get("/api/datasets").json()]


def test_only_the_owner_renames_and_the_name_travels(first, second, shared_server):
    study = Study(source=send(first, text(), "a.csv").json()["value"])
    route = f"/api/datasets/{study.dataset_id}"
    manifest = shared_server.folder / "datasets" / study.dataset_id / "manifest.json"
    before = json.loads(manifest.read_text())
    assert second.patch(route, json={"name": "Theirs"}).status_code == 404
    for bad in ({"name": " "}, {"name": "x" * 121}, {"name": 5}, []):
        assert "Give the dataset a name" in first.patch(route, json=bad).json()["error"]
    assert b"a.csv" in first.download("record.csv", study).content
    assert first.patch(route, json={"name": " Buoy\nÅ "}).json()["names"] == ["a.csv"]
    assert json.loads(manifest.read_text()) == before | {"label": "Buoy Å"}
    assert "Buoy Å".encode() in first.download("record.csv", study).content

    bundle = first.download("bundle.zip", study).content
    assert send(second, bundle).json()["kind"] == "study"
    assert stored(second) == [("Buoy Å", "record")]


def test_a_copy_has_the_name(first, second):
    study = Study(source=send(first, text()).json()["value"])
    first.patch(f"/api/datasets/{study.dataset_id}", json={"name": "Buoy"})
    second.save(study)
    assert stored(second) == [("Buoy", "record")]


def test_files_are_kept_as_what_they_are(first):
    for name, kind in (("period.4", "rao"), ("nemoh_qtf.dat", "drift")):
        answer = first.upload(CASES / name, to="/api/files?prefer=record").json()
        assert answer["kind"] == kind and (name, kind) in stored(first)
    assert send(first, json.dumps({"source": "site:ekofisk"})).json()["kind"] == "study"


def test_what_is_refused_or_asked_about_is_not_kept(first):
    assert "period.4 holds RAOs" in first.upload(CASES / "period.4").json()["error"]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("waves.csv", text())
        archive.write(CASES / "period.4", "period.4")
    assert "period.4 holds RAOs" in send(first, packed.getvalue()).json()["error"]
    assert "damaged" in send(first, '{"format": "seacontour-study", "ver').json()["error"]
    bare = "".join(f"{4 + i} {i / 10}\n" for i in range(12))
    assert send(first, bare).json()["choices"] == ["record", "rao", "drift"]
    assert stored(first) == []
    assert send(first, bare, to="/api/files?prefer=record").json()["kind"] == "record"
