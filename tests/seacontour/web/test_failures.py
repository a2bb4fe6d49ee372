"""Killed workers, a full disk, a damaged cache and the bounds."""

import contextlib
import itertools
import os
import re
import resource
import shutil
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from services.compute.backends import BoundedFolder
from services.study.study import Study
from tests.client import Client, OpenPage
from tests.support import cli, free_port, serving, wait_for


def kill_while_writing(workers, folder, pattern):
    """Freeze the workers again and again, until they are caught with a file half stored."""

    def send(number):
        for pid in workers:
            os.kill(pid, number)

    deadline = time.monotonic() + 60
    while time.monotonic() < deadline:
        send(signal.SIGSTOP)
        time.sleep(0.002)
        with contextlib.suppress(OSError):
            if any(folder.glob(pattern)):
                return send(signal.SIGKILL)
        send(signal.SIGCONT)
        time.sleep(0.002)
    raise AssertionError("no write was caught")


def test_everything_acknowledged_survives_kills_a_restart_and_an_empty_cache(tmp_path, plain_csv):
    port, acknowledged = free_port(), {}
    with serving(tmp_path, port=port) as server:
        user = Client(server.url)
        study = user.study_of(plain_csv)
        table, link = user.download("contours.csv", study).text, user.save(study, to="/api/links")
        acknowledged[link.json()["id"]], sources = study.token(), {study.source}

        def upload(_):
            sources.add(user.upload(plain_csv).json()["value"])

        def save(seed):
            entry = user.save(study.updated({"seed": seed})).json()
            acknowledged[entry["id"]] = entry["token"]

        def repeat(action, stop):
            with contextlib.suppress(requests.RequestException):
                for count in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
                    action(count)

        for action, pattern in ((upload, "incoming/*/dataset/0"), (save, "incoming/*/study")):
            workers = wait_for(lambda: len(found := server.workers()) == 2 and found)
            action(0)
            with ThreadPoolExecutor() as pool:
                done = pool.submit(repeat, action, stop := threading.Event())
                try:
                    kill_while_writing(workers, tmp_path, pattern)
                finally:
                    stop.set()
                done.result()
            wait_for(lambda old=workers: not set(old) & set(server.workers()))
    shutil.rmtree(tmp_path / "cache")
    with serving(tmp_path, port=port):
        listed = {entry["id"]: entry["token"] for entry in user.get("/api/studies").json()}
        assert listed == acknowledged
        assert {f"dataset:{d['id']}" for d in user.get("/api/datasets").json()} == sources
        assert all(user.download("contours.csv", Study(source=s)).text == table for s in sources)


def test_a_full_disk_and_a_damaged_cache_lose_nothing(tmp_path, plain_csv):
    with serving(tmp_path, SEACONTOUR_WORKERS="1") as server:
        user = Client(server.url)
        study = user.study_of(plain_csv)
        saved, table = user.save(study).json(), user.download("contours.csv", study).text
        entries = list((tmp_path / "cache").iterdir())
        assert len(entries) > 3
        for path in entries:  # still a valid pickle, but of other numbers
            data = path.read_bytes()
            path.write_bytes(data[: len(data) // 2] + data[len(data) // 2 :].replace(b"@", b"A"))
        os.kill(old := server.workers()[0], signal.SIGKILL)
        (worker,) = wait_for(lambda: set(server.workers()) - {old})
        assert user.download("contours.csv", study).text == table

        resource.prlimit(worker, resource.RLIMIT_FSIZE, (20, 20))  # every write now fails
        body = {"name": "Changed", "token": Study().token()}
        for answer in (user.put(f"/api/studies/{saved['id']}", json=body), user.upload(plain_csv)):
            assert answer.status_code == 507 and "disk is full" in answer.json()["error"]
        assert user.get("/api/studies").json() == [saved]
        assert user.download("contours.csv", study.updated({"model": "dnv"})).ok
        refused = user.download("bands.csv", study.updated({"band": True, "model": "empirical"}))
        assert "disk may be full" in refused.json()["error"] and not server.jobs()
        assert user.delete(f"/api/studies/{saved['id']}").ok


@pytest.mark.slow
def test_bounds_on_storage_and_jobs_and_a_killed_job(tmp_path, plain_csv):
    bounds = {"USER_STORAGE_MB": "1", "STORAGE_MB": "2", "JOBS": "1"}
    with serving(tmp_path, **{f"SEACONTOUR_{k}": v for k, v in bounds.items()}) as server:
        users = [Client(server.url) for _ in range(4)]
        assert 500_000 < plain_csv.stat().st_size < 666_000
        assert all(user.upload(plain_csv).ok for user in users[:3])
        assert "Each user may store 1 MB" in users[0].upload(plain_csv).json()["error"]
        assert "2 MB of storage is used up" in users[3].upload(plain_csv).json()["error"]

        studies = [Study(model="empirical", band=True, resamples=20, seed=seed) for seed in (1, 2)]
        pages = [OpenPage(users[0], "contours", study) for study in studies]
        (job,) = wait_for(server.jobs)  # the other waits its turn
        os.kill(job, signal.SIGKILL)
        wait_for(lambda: not sum(page.poll() for page in pages))
        assert all("Largest Hs" in users[0].download("bands.csv", s).text for s in studies)


def test_an_unforeseen_error_has_the_same_id_for_user_and_log(first, shared_server, plain_csv):
    study = first.study_of(plain_csv)
    os.utime(shared_server.folder / "datasets" / study.dataset_ids[0] / "0", (0, 0))
    answer = first.download("bundle.zip", study)  # a zip file has no dates before 1980
    identifier = re.search(r"report error (\w+)", answer.json()["error"])[1]
    assert answer.status_code == 500 and f"Error {identifier} in GET" in shared_server.log()


def test_the_cache_folder_keeps_to_its_bytes(tmp_path):
    folder = BoundedFolder(tmp_path, 1_000_000)
    for number in range(100):
        folder.set(str(number), bytes(50_000))
        assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 1_000_000
    assert folder.get("99") and not folder.get("0")


@pytest.mark.parametrize("name", ["JOBS", "URL_PREFIX", "REDIS_URL", "USER_HEADER"])
def test_a_bad_setting_is_named(monkeypatch, name):
    monkeypatch.setenv(f"SEACONTOUR_{name}", "two words")
    status, _, error = cli("serve")
    assert status == 2 and f"SEACONTOUR_{name} must be" in error
