"""Redis under TLS, and a worker that has the wrong time."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest
import redis
from celery import Celery
from kombu.exceptions import OperationalError

from engine.errors import InputError
from services.compute import backends, celery_queue
from services.store.configuration import configuration, overridden
from tests.client import Client
from tests.support import free_port, program, running, serving, wait_for

AN_HOUR_AHEAD = """
import datetime, sys, time
true_time = time.time
time.time = lambda: true_time() + 3600
import celery.worker.request

class Ahead(datetime.datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime.datetime.fromtimestamp(time.time(), tz)

celery.worker.request.datetime = Ahead
from seacontour.__main__ import main
main()
"""


@pytest.fixture(scope="module")
def papers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("private papers")

    def make(name, *more):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
        files = ["-keyout", f"{name}.key", "-out", f"{name}.pem", "-subj", f"/CN={name}"]
        command = [program("openssl"), "req", "-x509", *key, *files, *more]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    for name in ("ours", "theirs"):
        make(name, "-addext", "keyUsage=critical,keyCertSign")
    for name, issuer, host in (
        ("good", "ours", "IP:127.0.0.1"),
        ("unknown", "theirs", "IP:127.0.0.1"),
        ("misnamed", "ours", "DNS:other.invalid"),
    ):
        issued = ["-CA", f"{issuer}.pem", "-CAkey", f"{issuer}.key"]
        names = ["-addext", f"subjectAltName={host}", "-addext", "basicConstraints=CA:FALSE"]
        make(name, *issued, *names)
    return folder


@contextmanager
def tls_redis(papers, name):
    port = str(free_port())
    tls = ["--tls-port", port, "--tls-cert-file", f"{name}.pem", "--tls-key-file", f"{name}.key"]
    plain = ["--bind", "127.0.0.1", "--port", "0", "--save", "", "--tls-auth-clients", "no"]
    with running([program("redis-server"), *plain, *tls], cwd=papers) as store:
        wait_for(lambda: "Ready to accept" in store.log(), store)
        yield f"rediss://127.0.0.1:{port}/0"


@pytest.mark.parametrize(
    ("name", "refusal"), [("good", ""), ("unknown", "local issuer"), ("misnamed", "mismatch")]
)
def test_the_cache_and_celery_check_the_certificate(papers, name, refusal):
    with tls_redis(papers, name) as url, overridden(redis_url=url, redis_ca=papers / "ours.pem"):
        queue, store = celery_queue._queue.__wrapped__(), backends.open_backend()
        with queue.connection_for_write() as connection:
            if refusal:
                with pytest.raises(redis.ConnectionError, match=refusal):
                    store.set("a", 1)
                with pytest.raises(OperationalError, match=refusal):
                    connection.ensure_connection(max_retries=0)
            else:
                assert store.set("a", 1) and store.get("a") == 1
                queue.send_task("any", connection=connection)
                assert backends.redis_client(configuration().redis_url).llen("seacontour") == 1


@pytest.mark.parametrize(
    ("url", "authority", "words"),
    [
        ("rediss://127.0.0.1/0?ssl_cert_reqs=none", None, "always checked"),
        ("rediss://127.0.0.1/0?ssl_check_hostname=false", None, "always checked"),
        ("rediss://127.0.0.1/0", "absent.pem", "is no file"),
        ("redis://127.0.0.1/0", __file__, "with rediss://"),
    ],
)
def test_settings_that_would_not_protect_are_refused(url, authority, words):
    with overridden(redis_url=url, redis_ca=authority), pytest.raises(InputError, match=words):
        configuration()


@pytest.mark.slow
def test_a_worker_whose_clock_is_ahead_runs_jobs_over_tls(papers, tmp_path, plain_csv):
    with tls_redis(papers, "good") as url:
        env = {"SEACONTOUR_REDIS_URL": url, "SEACONTOUR_REDIS_CA": str(papers / "ours.pem")}
        env |= {"SEACONTOUR_WORKERS": "1", "SEACONTOUR_JOBS": "1"}
        command = [sys.executable, "-c", AN_HOUR_AHEAD, "worker", "--data-dir", tmp_path]
        with running(command, env=os.environ | env) as worker, serving(tmp_path, **env) as server:
            # Were the clock right, this would be run, and fail with a traceback.
            with overridden(redis_url=url, redis_ca=papers / "ours.pem"):
                queue = Celery(broker=configuration().redis_url, set_as_current=False)
                queue.send_task("seacontour.job", ("not a job",), queue="seacontour", expires=600)
            user = Client(server.url)
            study = user.study_of(plain_csv, model="empirical", band=True, resamples=20)
            assert user.download("bands.csv", study).ok, worker.log()
            wait_for(lambda: "done after" in worker.log(), worker)
            assert "Traceback" not in worker.log()
