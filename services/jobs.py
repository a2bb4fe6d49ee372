"""Work that takes more than a moment, run in another process while a page watches.

A job is known by what it computes, so two users who ask for the same thing share one. It runs only
while some page keeps asking: cancelling, or closing the tab, ends it within seconds.
"""

import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from typing import Any

from filelock import FileLock

from engine.errors import InputError
from services import cache
from services.analysis import Analysis
from services.incidents import incident
from services.settings import settings
from services.study import Study

_LEASE_SECONDS = 4.0
_SILENCE_SECONDS = 20.0  # a job that has not reported for this long has died
_REPORT_SECONDS = 0.25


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
    cache.keep(f"wanted:{key}", time.time())
    with FileLock(settings().folder("locks") / "jobs"):
        slots = {slot: cache.recall(f"slot:{slot}") for slot in range(settings().most_jobs)}
        busy = {
            slot: s for slot, s in slots.items() if s and time.time() - s["at"] < _SILENCE_SECONDS
        }
        for state in busy.values():
            if state["key"] == key:
                return Pending(kind, token, state["share"])
        if (result := cache.peek(kind, key)) is not None:  # it finished just now
            return result
        free = next((slot for slot in slots if slot not in busy), None)
        if free is None:
            return Pending(kind, token, None)
        _report(free, key, 0.0)
    _launch(kind, token, free)
    return Pending(kind, token, 0.0)


def _report(slot: int, key: str, share: float) -> None:
    cache.keep(f"slot:{slot}", {"key": key, "share": share, "at": time.time()})


def _launch(kind: str, token: str, slot: int) -> None:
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
            if time.time() - (cache.recall(f"wanted:{key}") or 0) > _LEASE_SECONDS:
                unwanted.set()

    def progress(done: float) -> None:
        nonlocal share
        share = done
        if unwanted.is_set():
            raise _Unwanted

    reporter = threading.Thread(target=report)
    reporter.start()
    try:
        analysis.slow(kind, progress)
        if cache.recall(cache.shared_name(kind, key)) is None:
            raise InputError(
                "The result could not be stored: the server's disk may be full.", about=kind
            )
    except _Unwanted:
        pass
    except InputError as error:
        cache.keep(f"failed:{key}", error, seconds=60)
    except Exception:
        cache.keep(f"failed:{key}", incident(f"job {kind} of study {token}"), seconds=60)
    finally:
        finished.set()
        reporter.join()
        cache.keep(f"slot:{slot}", None)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # pages come first
    cache.connect()
    run(sys.argv[1], sys.argv[2], int(sys.argv[3]))
