"""Work that takes more than a moment, run in another process while a page watches.

A job is known by what it computes, so two users who ask for the same thing share one. It runs only
while some page keeps asking: cancelling, or closing the tab, ends it within seconds. All its state
is in entries of the shared cache that expire, so a killed job frees its slot and is started again.
"""

import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from services import cache
from services.analysis import Analysis
from services.incidents import incident, start_logging
from services.settings import settings
from services.study import Study

KINDS = ("band", "rank")
_LEASE_SECONDS = 4
_SILENCE_SECONDS = 15  # a job that has not reported for this long has died
_REPORT_SECONDS = 0.25
_MOST_STARTS = 3
_MOST_WAIT_SECONDS = 100
_NO_CACHE = "The server cannot store results now: its disk may be full, or Redis down."


@dataclass(frozen=True)
class Pending:
    """`share` is how much is done, or None while the job waits for a free slot."""

    kind: str
    token: str
    share: float | None


def watch(kind: str, analysis: Analysis) -> Any:
    """The result of the slow stage `kind`, or else `Pending`, with the job started if need be."""
    key, token = analysis.slow_key(kind), analysis.study.token()
    if (result := cache.peek(kind, key)) is not None:
        return result
    if failure := cache.recall(f"failed:{key}"):
        raise failure
    if not cache.keep(f"wanted:{key}", True, seconds=_LEASE_SECONDS):
        raise InputError(_NO_CACHE, about=kind)
    with cache.lock():
        slots = {slot: cache.recall(f"slot:{slot}") for slot in range(settings().jobs)}
        for state in filter(None, slots.values()):
            if state["key"] == key:
                return Pending(kind, token, state["share"])
        if (result := cache.peek(kind, key)) is not None:  # it finished just now
            return result
        free = next((slot for slot, state in slots.items() if not state), None)
        if free is None:
            return Pending(kind, token, None)
        if (starts := cache.recall(f"starts:{key}") or 0) >= _MOST_STARTS:
            raise InputError(
                f"This computation was started {starts} times and never ended. The server may be "
                "short of memory, or have no worker running: tell whoever runs it.",
                about=kind,
            )
        cache.keep(f"starts:{key}", starts + 1, seconds=4 * _SILENCE_SECONDS)
        _report(free, key, 0.0)
    _launch(kind, token, free)
    return Pending(kind, token, 0.0)


def wait(kind: str, analysis: Analysis) -> None:
    """Until the stage is ready, if the study asks for it."""
    deadline = time.monotonic() + _MOST_WAIT_SECONDS
    while analysis.study.get(kind) and analysis.has_record:
        if not isinstance(watch(kind, analysis), Pending):
            return
        if time.monotonic() > deadline:
            raise InputError("This is still being computed. Let its page finish, then try again.")
        time.sleep(_REPORT_SECONDS)


def _report(slot: int, key: str, share: float) -> None:
    cache.keep(f"slot:{slot}", {"key": key, "share": share}, seconds=_SILENCE_SECONDS)


def _launch(kind: str, token: str, slot: int) -> None:
    if settings().redis_url:
        from services import worker

        worker.send(kind, token, slot, expires=_SILENCE_SECONDS)
        return
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "services.jobs", kind, token, str(slot)]
    )
    threading.Thread(target=process.wait, daemon=True).start()


class _Unwanted(Exception):
    """Nobody is waiting for the job any more."""


def run(kind: str, token: str, slot: int) -> None:
    analysis = Analysis(Study.from_token(token))
    key, share, finished = analysis.slow_key(kind), 0.0, threading.Event()
    unwanted = threading.Event()

    def report() -> None:
        while not finished.wait(_REPORT_SECONDS):
            _report(slot, key, share)
            if not cache.recall(f"wanted:{key}"):
                unwanted.set()

    def progress(done: float) -> None:
        nonlocal share
        share = done
        if unwanted.is_set():
            raise _Unwanted

    reporter = threading.Thread(target=report)
    reporter.start()
    try:
        # Stored here too: a long-lived worker may hold a result that the shared cache has lost.
        if not cache.keep(cache.shared_name(kind, key), analysis.slow(kind, progress)):
            raise InputError(_NO_CACHE, about=kind)
    except _Unwanted:
        pass
    except InputError as error:
        cache.keep(f"failed:{key}", error, seconds=60)
    except Exception:
        cache.keep(f"failed:{key}", incident(f"job {kind} of study {token}"), seconds=60)
    finally:
        finished.set()
        reporter.join()
        for name in (f"slot:{slot}", f"starts:{key}"):
            cache.keep(name, None, seconds=1)


def prepare_process() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    start_logging()
    cache.connect()


if __name__ == "__main__":
    prepare_process()
    run(sys.argv[1], sys.argv[2], int(sys.argv[3]))
