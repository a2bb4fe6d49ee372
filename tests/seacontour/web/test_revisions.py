"""No save loses another, and a damaged study stays its own problem."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from services.store import revisions
from services.study.study import Study
from tests.client import OpenPage


def token(seed):
    return Study(source="site:ekofisk", seed=seed).token()


def put(user, entry, seed, revision=None, name="A study"):
    headers = {} if revision is None else {"If-Match": f'"{revision}"'}
    body = {"name": name, "token": token(seed)}
    return user.put(f"/api/studies/{entry['id']}", json=body, headers=headers)


def earlier(user, entry):
    found = user.get(f"/api/studies/{entry['id']}/revisions").json()
    return [(one["revision"], one["token"]) for one in found]


@pytest.fixture
def entry(first):
    return first.save(Study.from_token(token(0))).json()


def test_a_stale_save_is_refused_and_an_unconditional_one_loses_nothing(first, second, entry):
    assert put(first, entry, 1, entry["revision"]).json()["revision"] == 2
    stale = put(first, entry, 2, entry["revision"])
    assert (stale.status_code, stale.json()["latest"]["token"]) == (412, token(1))
    assert put(first, entry, 2, "nonsense").status_code == 412
    assert put(first, entry, 3).json()["revision"] == 3
    assert earlier(first, entry) == [(2, token(1)), (1, token(0))]
    path = f"/api/studies/{entry['id']}/revisions"
    assert second.get(path).status_code == second.post(f"{path}/1/restore").status_code == 404
    restored = first.post(f"{path}/1/restore").json()
    assert (restored["revision"], restored["token"]) == (4, token(0))
    assert earlier(first, entry)[0] == (3, token(3))
    assert first.post(f"{path}/9/restore").status_code == 404


def test_of_simultaneous_saves_one_wins(first, entry):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda seed: put(first, entry, seed, 1), range(1, 9)))
    assert sorted(answer.status_code for answer in answers) == [200] + [412] * 7
    assert first.get("/api/studies").json() == [next(a.json() for a in answers if a.ok)]


def test_rename_duplicate_and_share_take_what_is_stored(first, entry):
    put(first, entry, 1)
    renamed = first.patch(f"/api/studies/{entry['id']}", json={"name": "New"}).json()
    assert (renamed["name"], renamed["token"]) == ("New", token(1))
    assert put(first, entry, 2, 2).status_code == 412  # it would put back the old name
    for path in ("/api/studies", "/api/links"):
        assert first.post(path, json={"name": "B", "from": entry["id"]}).json()["token"] == token(1)
    file = first.get("/download/study.json", params={"study": entry["id"]}).json()
    assert file["study"]["seed"] == 1


def test_an_address_keeps_the_revision_that_it_started_from(first, entry, visit):
    put(first, entry, 1)
    opened = visit(first, f"?s={token(5)}&revision=1&study={entry['id']}")["opened"]
    assert (opened["revision"], opened["token"]) == (1, token(0))
    assert visit(first, f"?s={token(5)}&study={entry['id']}")["opened"]["revision"] == 1
    assert visit(first, f"?study={entry['id']}")["opened"]["revision"] == 2
    assert visit(first, f"?study={entry['id']}&revision=1")["study"] == token(0)
    assert "no revision 7" in visit(first, f"?study={entry['id']}&revision=7")


def test_revisions_are_bounded_and_go_with_their_study(first, entry, shared_server):
    for seed in range(revisions.MOST + 2):
        put(first, entry, seed)
    assert [n for n, _ in earlier(first, entry)] == list(range(revisions.MOST + 2, 2, -1))
    first.delete(f"/api/studies/{entry['id']}")
    assert not list(shared_server.folder.rglob(f"{entry['id']}*"))


def test_a_revision_without_its_data_says_so(first, plain_csv):
    study = first.study_of(plain_csv)
    put(first, entry := first.save(study).json(), 1)
    assert first.delete(f"/api/datasets/{study.dataset_id}").ok
    path = f"/api/studies/{entry['id']}/revisions"
    assert first.get(path).json()[0]["has_data"] is False
    assert "have been deleted" in first.post(f"{path}/1/restore").json()["error"]


def edited(**changes):
    return lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | changes))


DAMAGE = {
    "null": lambda path: path.write_text("null"),
    "list": lambda path: path.write_text("[1]"),
    "deep": lambda path: path.write_text("[" * 100_000),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:200]),
    "binary": lambda path: path.write_bytes(b"\xff\xfe\xfd"),
    "unreadable": lambda path: (path.unlink(), path.mkdir()),
    "name": edited(name=None),
    "date": edited(saved=7),
    "revision": edited(revision="2"),
    "settings": edited(study={"version": 2, "pins": 3}),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_study_can_be_restored_or_deleted(first, entry, shared_server, kind):
    sound = first.save(Study(), "Sound").json()
    put(first, entry, 1)
    (path,) = (shared_server.folder / "studies").glob(f"{entry['id']}.*")
    DAMAGE[kind](path)
    assert first.get("/api/studies").json() == [sound]
    assert path.name in shared_server.log()
    shown = json.dumps(OpenPage(first, "studies", Study()).shown)
    assert f"{entry['id'][:8]} is damaged" in shown and "Sound" in shown
    restored = first.post(f"/api/studies/{entry['id']}/revisions/1/restore").json()
    assert (restored["revision"], restored["token"]) == (3, token(0))
    DAMAGE[kind](path)
    assert first.delete(f"/api/studies/{entry['id']}").ok and not path.exists()
