import pytest
from flask import Flask

from components.recovery import recovery_card
from seacontour.web import guards, identity
from seacontour.web.recovery import recovery
from services.store.configuration import overridden
from services.study.study import Study
from tests.client import Client


def key_of(user):
    return user.post("/api/recovery/key").json()["key"]


def enter(user, key, headers=None, **more):
    return user.post("/api/recovery/enter", json={"key": key, **more}, headers=headers)


def names(user):
    return [entry["name"] for entry in user.get("/api/studies").json()]


@pytest.fixture
def users(shared_server):
    office, home = Client(shared_server.url), Client(shared_server.url)
    office.save(Study(), "Office")
    return office, home


def test_a_key_opens_the_work_in_another_browser(users):
    office, home = users
    answer = enter(home, f" {key_of(office).lower().replace('-', ' ').replace('o', '0')}\n")
    assert "1 saved study" in answer.json()["message"]
    assert answer.headers["Cache-Control"] == "no-store"
    assert names(home) == names(office) == ["Office"] and key_of(home) == key_of(office)


def test_present_work_is_not_left_silently(users):
    office, home = users
    home.save(Study(), "Home")
    for more in ({}, {"leave": True}):
        warning = enter(home, key_of(office), **more)
        assert warning.status_code == 409 and names(home) == ["Home"]
    kept = warning.json()["present_key"]
    assert enter(home, key_of(office), leave=kept).ok and names(home) == ["Office"]
    assert enter(home, kept, leave=key_of(office)).ok and names(home) == ["Home"]


def test_a_wrong_key_or_another_site_changes_nothing(users):
    office, home = users
    key = key_of(office)
    for i in (0, 30, len(key) - 1):
        typo = key[:i] + ("A" if key[i] != "A" else "C") + key[i + 1 :]
        assert "mistyped" in enter(home, typo).json()["error"]
    for wrong in (key[:-1], "ø" * 48, "", None, [key]):
        answer = enter(home, wrong)
        assert answer.status_code == 400 and "recovery key" in answer.json()["error"]
    foreign = {"Sec-Fetch-Site": "cross-site"}
    assert enter(home, key, foreign).status_code == 403
    assert office.post("/api/recovery/key", headers=foreign).status_code == 403
    assert key not in office.get("/api/recovery/key").text and names(home) == []


def test_there_is_no_key_under_the_user_header():
    assert recovery_card() is not None
    with overridden(user_header="X-User"):
        assert recovery_card() is None
        server = Flask(__name__)
        guards.install(server, list)
        identity.install(server)
        server.register_blueprint(recovery)
        for path in ("/key", "/enter"):
            answer = server.test_client().post(path, headers={"X-User": "ann"})
            assert answer.status_code == 404 and "sign-in" in answer.json["error"]
