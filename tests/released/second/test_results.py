"""A version 2 study keeps its numbers, CSV headings and unsound marks, in whichever form the second
stored it. The expected ones are that release's (`../freeze.py`), or are in `corrected.py`."""

import json

import pytest

from tests.released.results import User, differences
from tests.released.second.corrected import CORRECTED, RELEASED, run_of
from tests.released.second.studies import CASES, FROZEN, opened
from tests.released.second.tables import changes

SINCE = json.loads(CORRECTED.read_text())
THEN = RELEASED | {
    "tables": RELEASED["tables"] | SINCE["tables"],
    "runs": {name: run | SINCE["runs"].get(name, {}) for name, run in RELEASED["runs"].items()},
}
OWNER = THEN["owner"]


def test_only_the_model_of_storms_was_corrected_and_its_hs_stays():
    for name, parts in SINCE["runs"].items():
        if CASES[name].settings.get("model", "recommended") != "recommended":
            assert set(parts) == {"ranking"}, name  # in which the model of storms takes part
        contours = [
            [(c["return_period"], c["hs"], c["unsound"]) for c in run["runs"][name]["contours"]]
            for run in (THEN, RELEASED)
        ]
        assert contours[0] == contours[1], name
    for key, table in SINCE["tables"].items():
        name, then = key.partition("/")[0], RELEASED["tables"][key]
        assert "contours" in SINCE["runs"][name] or key.endswith("/ranking"), key
        assert set(then["headings"]) <= set(table["headings"]), key
        assert table["length"] >= then["length"] and bool(table["unsound"]) is bool(then["unsound"])


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * c.is_slow) for n, c in CASES.items()]
)
def test_a_study_keeps_its_tables(name, store):
    results, changed = opened(THEN["where"][name], store), []
    for key in CASES[name].tables.split():
        table, then = results.table(key), THEN["tables"][f"{name}/{key}"]
        changed += [f"{key}: {line}" for line in changes(table.csv(), table.unsound, then)]
    assert not changed, "\n".join(changed)


@pytest.mark.slow
@pytest.mark.parametrize("name", THEN["runs"])
def test_a_study_keeps_the_numbers_of_its_json(name, store):
    changed = differences(run_of(opened(THEN["where"][name], store)), THEN["runs"][name])
    assert not changed, "\n".join(changed)


@pytest.fixture
def owner(url):
    with User(url, None) as user:
        user.cookies.update(OWNER["cookies"])
        yield user


def assert_owns_the_store(user):
    for kind in ("studies", "datasets"):
        listed = {entry["id"]: entry for entry in user.get(f"/api/{kind}").json()}
        for then in OWNER[kind]:
            assert {key: listed[then["id"]][key] for key in then} == then


@pytest.mark.slow
def test_a_cookie_still_finds_its_work(owner):
    assert_owns_the_store(owner)


@pytest.mark.slow
def test_a_recovery_key_still_finds_its_work(url):
    with User(url, None) as user:
        assert user.post("/api/recovery/enter", json={"key": OWNER["recovery key"]}).ok
        assert_owns_the_store(user)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.kept_as != "file"])
def test_the_tables_of_a_study_still_download(name, owner):
    where = THEN["where"][name]
    if where.startswith("?s="):
        token = where.removeprefix("?s=")
    elif where.endswith(".zip"):
        bundle = {"files": (where, (FROZEN / where).read_bytes())}
        token = owner.post("/api/studies/import", files=bundle).json()["token"]
    else:
        entries = owner.get("/api/studies").json()
        (entry,) = [entry for entry in entries if entry["id"] in where]
        if "revision" in where:
            (entry,) = owner.get(f"/api/studies/{entry['id']}/revisions").json()
        assert entry["url"] == f"/{where}"
        token = entry["token"]
    for key in CASES[name].tables.split():
        assert changes(owner.csv(key, s=token), None, THEN["tables"][f"{name}/{key}"]) == [], key


@pytest.mark.slow
def test_a_link_still_opens_for_a_colleague(url):
    with User(url, None) as user:
        assert "made-up-year" in user.page("/", THEN["where"]["calibration"])
        assert "made-up-year" not in user.page("/", f"?shared={'f' * 32}")


SNAPSHOT = {
    "headings": ["T", "Hs", "Hs"],
    "length": 2,
    "rows": {"0": [1, 5, 6], "1": [10, 7, None]},
    "unsound": [[1, 1, [1]]],
}


@pytest.mark.parametrize(
    ("text", "unsound", "is_allowed"),
    [
        ("T,Hs,Hs\n1,5.000001,6\n10,7,reworded", {(1, 1)}, True),
        ("T,New,Hs,Hs\n1,0,5,6\n10,0,7,", {(1, 1), (1, 2)}, True),
        ("T,Hs,Hs\n1,5,6\n5,6,7\n10,7,", {(2, 1)}, True),
        ("T,Hs,Hs\n1,5.0001,6\n10,7,", {(1, 1)}, False),
        ("T,Hs,Hs\n1,5,6\n10,7,", set(), False),
        ("T,Hs,Hs\n1,5,6\n10,7,", {(0, 1), (1, 1)}, False),
        ("T,Hs,Hs\n1,5,6\n5,6,7\n10,7,", {(1, 1)}, False),
        ("T,Hs,Height\n1,5,6\n10,7,", {(1, 1)}, False),
        ("Hs,Hs,T\n5,6,1\n7,,10", {(1, 0)}, False),
        ("T,Hs,Hs\n10,7,", {(0, 1)}, False),
    ],
)
def test_the_comparison_sees_changes_and_allows_additions(text, unsound, is_allowed):
    assert (changes(text, unsound, SNAPSHOT) == []) is is_allowed
