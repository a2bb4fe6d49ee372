import threading

from flask import Flask

from seacontour.web import health
from services.store.configuration import overridden
from tests.support import wait_for


def test_health_says_why_the_folder_cannot_be_written(tmp_path, monkeypatch):
    monkeypatch.setattr(health, "_FRESH_SECONDS", 0)
    monkeypatch.setattr(health, "_WAIT_SECONDS", 60)
    data, server = tmp_path / "data", Flask(__name__)
    with overridden(data_dir=data, url_prefix="/sea/"):
        health.install(server)
        get = server.test_client().get
        for answer in (get("/healthz"), get("/sea/healthz")):
            assert answer.status_code == 503 and "No such file" in answer.text
        data.mkdir()
        assert get("/healthz").text == "OK" and not list(data.iterdir())
        (data / "studies").touch()
        assert "studies/ is not open to writing" in get("/healthz").text


def test_a_hung_disk_holds_no_call_and_is_tried_once(monkeypatch):
    monkeypatch.setattr(health, "_FRESH_SECONDS", 3600)
    freed, trials = threading.Event(), []

    def trial():
        trials.append(1)
        freed.wait()
        return ""

    watch = health.DiskWatch(trial)
    assert [watch.problem() for _ in range(20)] == [""] * 20
    monkeypatch.setattr(health, "_HUNG_SECONDS", 0)
    assert "has not answered" in watch.problem()
    freed.set()
    wait_for(lambda: not watch.problem())
    assert watch.problem() == "" and trials == [1]
