"""A version 1 study keeps its numbers. The expected ones are the first release's: see `freeze.py`.

Wording is not compared, and keys and columns may be added."""

import json

import pytest

from tests.released.results import (
    ADDRESS,
    AMONG,
    BUNDLES,
    FROZEN,
    STUDIES,
    User,
    differences,
    numbers_of_run,
    run,
)

THEN = json.loads((FROZEN / "results.json").read_text())
NAME = "Simulated year, Ålesund"


@pytest.mark.parametrize("name", [*STUDIES, *BUNDLES])
def test_a_study_keeps_its_numbers(name, tmp_path):
    changed = differences(numbers_of_run(run(name, tmp_path)), THEN["studies"][name])
    assert not changed, "\n".join(changed)


def assert_same_tables(user, token):
    now = {name: user.table(name, token) for name in THEN["downloads"]}
    changed = differences(now, THEN["downloads"])
    assert not changed, "\n".join(changed)


def test_an_address_keeps_its_numbers(owner):
    assert_same_tables(owner, ADDRESS)


@pytest.mark.parametrize(
    ("kind", "query", "identifier"),
    [
        ("study", "study", "bbe6e0c211f08ef9cae20b72ae34ea5d"),
        ("link", "shared", "4d2ef816fc6a592272e006747a6312e6"),
    ],
)
def test_saved_work_opens_and_keeps_its_numbers(owner, kind, query, identifier):
    (entry,) = [entry for entry in owner.get("/api/studies").json() if entry["id"] == identifier]
    assert (entry["kind"], entry["name"]) == (kind, NAME)
    user = User(owner.url, "a colleague") if kind == "link" else owner
    assert NAME in user.page("/", f"?{query}={identifier}")
    assert NAME not in user.page("/", f"?{query}={'f' * 32}")
    assert_same_tables(user, entry["token"])


def test_the_comparison_sees_changes_and_allows_additions():
    then = {"hs": [10.0, 2.0], "table": {AMONG: [[1.0, None]]}}
    assert not differences({"hs": [10.000001, 2], "table": {AMONG: [[7, 7], [1, 5]]}, "x": 1}, then)
    for change in (
        {"hs": [10.0001, 2]},
        {"hs": [10, None]},
        {"hs": [10, 2, 3]},
        {"hs": None},
        {"table": {AMONG: [[1.0001, None]]}},
        {"table": {AMONG: []}},
    ):
        assert differences(then | change, then)
