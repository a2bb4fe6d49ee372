"""The `/healthz` route, which reports whether the server is up and can store users' work."""

import logging
import math
import os
import tempfile
import threading
import time
from collections.abc import Callable

from flask import Flask, Response

from services.store.configuration import configuration

_FRESH_SECONDS = 5.0  # how long the result of a trial write is reused
_WAIT_SECONDS = 0.25
_HUNG_SECONDS = 10.0

_log = logging.getLogger("seacontour")
_WRITTEN = ("datasets", "studies", "revisions", "incoming", "locks")


def install(server: Flask) -> None:
    watch = DiskWatch(_try_writing)

    def health() -> Response:
        problem = watch.problem()
        headers = {"Cache-Control": "no-store"}
        return Response(problem or "OK", 503 if problem else 200, headers, "text/plain")

    for path in {"/healthz", f"{configuration().url_prefix}healthz"}:
        server.add_url_rule(path, "health", health)


def _try_writing() -> str:
    """Try a write, and return the problem or "". The text is public, so it names no path."""
    root = configuration().data_dir
    try:
        with tempfile.TemporaryFile(dir=root, buffering=0) as stream:
            stream.write(os.urandom(4096))
            os.fsync(stream.fileno())
        for folder in (root / name for name in _WRITTEN):
            if folder.exists() and not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
                return f"The data folder cannot be written: {folder.name}/ is not open to writing."
    except OSError as error:
        return f"The data folder cannot be written: {error.strerror}."
    return ""


class DiskWatch:
    """Runs one trial write at a time, in its own thread, so that a hung disk blocks no request."""

    def __init__(self, trial: Callable[[], str]) -> None:
        self._trial, self._lock = trial, threading.Lock()
        self._thread: threading.Thread | None = None
        self._started = self._ended = -math.inf
        self._found = self._logged = ""

    def problem(self) -> str:
        with self._lock:
            is_running = self._thread is not None and self._thread.is_alive()
            if not is_running and time.monotonic() - self._ended >= _FRESH_SECONDS:
                self._thread = threading.Thread(target=self._run, daemon=True)
                self._started = time.monotonic()
                self._thread.start()
            thread, started = self._thread, self._started
        assert thread
        thread.join(max(0, started + _WAIT_SECONDS - time.monotonic()))
        problem = self._found
        if thread.is_alive() and time.monotonic() - started > _HUNG_SECONDS:
            problem = f"The data folder has not answered for over {_HUNG_SECONDS:.0f} s."
        if problem != self._logged:
            self._logged = problem
            _log.warning(problem or "The data folder can be written again.")
        return problem

    def _run(self) -> None:
        self._found = self._trial()
        self._ended = time.monotonic()
