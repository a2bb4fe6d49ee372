"""Serve the dashboard: gunicorn, or waitress on Windows where gunicorn does not run."""

import socket
import sys
from importlib import import_module
from typing import Any

from engine.errors import InputError, require_between
from services.settings import settings

_THREADS = 4


def serve(host: str, port: int, workers: int) -> None:
    require_between(port, 1, 65535, "The port", "port")
    require_between(workers, 1, 256, "The number of workers", "workers")
    try:
        settings().folder("datasets")
    except OSError as error:
        raise InputError(
            f"Cannot use the data folder {settings().data_dir}: {error.strerror}. "
            "Choose another with --data-dir."
        ) from None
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
    print(f"Seacontour is at http://{address}/ with data in {settings().data_dir}", flush=True)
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
