"""Serve the dashboard: gunicorn, or waitress on Windows where gunicorn does not run."""

import gc
import socket
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from engine.errors import InputError, require_between
from services.store import disk
from services.store.configuration import configuration

_THREADS = 16  # most are idle, or wait for a job


def _require_ready() -> None:
    try:
        configuration().folder("datasets")
        disk.secret()
    except OSError as error:
        raise InputError(
            f"Cannot use the data folder {configuration().data_dir}: {error.strerror}. "
            "Choose another with --data-dir."
        ) from None
    if configuration().redis_url and not (find_spec("celery") and find_spec("redis")):
        raise InputError("SEACONTOUR_REDIS_URL needs the redis extra: uv sync --extra redis.")


def work() -> None:
    """Run background jobs for servers that share Redis and the data folder."""
    if not configuration().redis_url:
        raise InputError("A worker needs SEACONTOUR_REDIS_URL. One machine needs no worker.")
    _require_ready()
    from seacontour.web import runner
    from services.compute import celery_queue

    runner.prepare()
    celery_queue.work(runner.run)


def serve() -> None:
    host, port, workers = configuration().host, configuration().port, configuration().workers
    require_between(port, 1, 65535, "The port", "port")
    require_between(workers, 1, 256, "The number of workers", "workers")
    _require_ready()
    ipv6 = ":" in host
    try:
        socket.create_server(
            (host, port), family=socket.AF_INET6 if ipv6 else socket.AF_INET
        ).close()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port or --host."
        ) from None
    address = f"[{host}]:{port}" if ipv6 else f"{host}:{port}"
    # By name: the entry point sits above every layer, this one included.
    application = import_module("app").server
    gc.freeze()  # workers then share these objects, and never search them for garbage
    url = f"http://{address}{configuration().url_prefix}"
    print(f"Seacontour is at {url} with data in {configuration().data_dir}", flush=True)
    if sys.platform == "win32":
        import waitress

        waitress.serve(application, listen=address, threads=_THREADS * workers)
    else:
        _run_gunicorn(application, address, workers)


def _run_gunicorn(application: Any, address: str, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    # Threads keep a slow upload from stalling a worker.
    options = {
        "bind": address,
        "workers": workers,
        "threads": _THREADS,
        "preload_app": True,
        "control_socket_disable": True,
        "timeout": 120,
        "keepalive": 75,  # the default of 2 s closes a connection just as its user acts again
        "limit_request_line": 8190,
        "graceful_timeout": 5,
        "loglevel": "warning",
    }

    class Gunicorn(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return application

    Gunicorn().run()
