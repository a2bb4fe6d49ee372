"""Two servers and a Celery worker, on one Redis and one data folder."""

import os

import pytest
import redis

from tests.client import Client
from tests.support import PROGRAM, cli_json, free_port, program, running, serving, wait_for


@pytest.mark.slow
def test_jobs_and_cache_go_through_redis(tmp_path, plain_csv):
    port = free_port()
    env = {"SEACONTOUR_REDIS_URL": f"redis://127.0.0.1:{port}/0", "SEACONTOUR_WORKERS": "1"}
    start = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with running(start, cwd=tmp_path) as store:
        wait_for(lambda: "Ready to accept" in store.log(), store)
        with (
            running([PROGRAM, "worker", "--data-dir", tmp_path], env=os.environ | env) as worker,
            serving(tmp_path, **env) as one,
            serving(tmp_path, **env) as other,
        ):
            user = Client(one.url)
            study = user.study_of(plain_csv, model="empirical", band=True, resamples=20)
            saved, bands = user.save(study).json(), user.download("bands.csv", study)
            assert bands.ok, worker.log()
            expected = cli_json(
                "contour", plain_csv, "--model", "empirical", "--band", "--resamples", 20
            )
            assert f"{expected['contours'][0]['band']['top'][1]:.4g}" in bands.text
            assert redis.Redis("127.0.0.1", port).keys("seacontour:*:band:*")
            assert not (tmp_path / "cache").exists()
            assert redis.Redis("127.0.0.1", port).info("commandstats")["cmdstat_lpush"]["calls"]

            user.url = other.url
            assert user.get("/api/studies").json() == [saved]
            assert user.download("bands.csv", study).text == bands.text

            store.kill()
            changed = study.updated({"model": "dnv"})
            assert user.download("contours.csv", changed).ok and user.save(changed).ok
            assert "Redis down" in user.download("bands.csv", changed).json()["error"]
