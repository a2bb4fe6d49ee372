"""Serve the dashboard: gunicorn, or waitress, which also runs on Windows."""

import gc
import logging
import socket
import sys
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from engine.errors import InputError, require_between
from services.compute.incidents import start_logging
from services.store import disk
from services.store.configuration import MB, configuration
from services.store.study_files import MOST_BUNDLE_BYTES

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
    if configuration().redis_url:
        _try_redis()


def _try_redis() -> None:
    """Say once why Redis cannot be used, such as a refused certificate. It may yet come up."""
    from redis import RedisError

    from services.compute.backends import redis_client

    try:
        with redis_client(configuration().redis_url) as client:
            client.ping()
    except RedisError as error:
        start_logging()
        logging.getLogger("seacontour").warning("Redis cannot be used now: %s", error)


def work(load_app: Callable[[], Any]) -> None:
    """Run background jobs for servers that share Redis and the data folder."""
    if not configuration().redis_url:
        raise InputError("A worker needs SEACONTOUR_REDIS_URL. One machine needs no worker.")
    _require_ready()
    from seacontour.web import runner
    from services.compute import celery_queue

    celery_queue.work(runner.prepared(load_app))


def serve(load_app: Callable[[], Any]) -> None:
    host, port, workers = configuration().host, configuration().port, configuration().workers
    require_between(port, 1, 65535, "The port", "port")
    require_between(workers, 1, 256, "The number of workers", "workers")
    name = configuration().server
    if name == "gunicorn" and sys.platform == "win32":
        raise InputError("gunicorn does not run on Windows. Leave SEACONTOUR_SERVER unset.")
    if not find_spec(name):
        raise InputError(f"SEACONTOUR_SERVER asks for {name}, which is not installed.")
    _require_ready()
    ipv6 = ":" in host
    family = socket.AF_INET6 if ipv6 else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port or --host."
        ) from None
    address = f"[{host}]:{port}" if ipv6 else f"{host}:{port}"
    application = load_app()
    gc.freeze()  # workers then share these objects, and never search them for garbage
    url = f"http://{address}{configuration().url_prefix}"
    print(f"Seacontour is at {url} with data in {configuration().data_dir}", flush=True)
    (_run_waitress if name == "waitress" else _run_gunicorn)(application, address, workers)


def _run_waitress(application: Any, address: str, workers: int) -> None:
    import waitress

    waitress.serve(
        application,
        listen=address,
        threads=_THREADS * workers,
        # The guards and the cookie read X-Forwarded-Host and -Proto, which no other site can make
        # a browser send.
        clear_untrusted_proxy_headers=False,
        # It stores a whole body before the application can refuse it.
        max_request_body_size=MOST_BUNDLE_BYTES + 10 * MB,
        # A browser holds six open, so the default of 100 shuts out the 17th user. Windows can
        # watch 512.
        connection_limit=500,
        asyncore_use_poll=True,
    )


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
