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
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from services.compute import cache
from services.compute.incidents import incident, start_logging
from services.store.configuration import configuration

Progress = Callable[[float], None]  # is told the share that is done

_LEASE_SECONDS = 4
_SILENCE_SECONDS = 15  # a job that has not reported for this long has died
_REPORT_SECONDS = 0.25
_MOST_STARTS = 3
_MOST_WAIT_SECONDS = 100
_NO_CACHE = "The server cannot store results now: its disk may be full, or Redis down."


@dataclass(frozen=True)
class Job:
    """Its result is cached under `stage` and `key`. The module `runner` computes it, given the
    stage, the study's `token` and a slot."""

    stage: str
    key: str
    token: str
    runner: str


@dataclass(frozen=True)
class Pending:
    """`share` is how much is done, or None while the job waits for a free slot."""

    job: Job
    share: float | None


def watch(job: Job) -> Any:
    """The job's result, or else `Pending`, with the job started if need be."""
    stage, key = job.stage, job.key
    if (result := cache.peek(stage, key)) is not None:
        return result
    if failure := cache.recall(f"failed:{key}"):
        raise failure
    if not cache.keep(f"wanted:{key}", True, seconds=_LEASE_SECONDS):
        raise InputError(_NO_CACHE, about=stage)
    with cache.lock():
        slots = {slot: cache.recall(f"slot:{slot}") for slot in range(configuration().jobs)}
        for state in filter(None, slots.values()):
            if state["key"] == key:
                return Pending(job, state["share"])
        if (result := cache.peek(stage, key)) is not None:  # it finished just now
            return result
        free = next((slot for slot, state in slots.items() if not state), None)
        if free is None:
            return Pending(job, None)
        if (starts := cache.recall(f"starts:{key}") or 0) >= _MOST_STARTS:
            raise InputError(
                f"This computation was started {starts} times and never ended. The server may be "
                "short of memory, or have no worker running: tell whoever runs it.",
                about=stage,
            )
        cache.keep(f"starts:{key}", starts + 1, seconds=4 * _SILENCE_SECONDS)
        _report(free, key, 0.0)
    _launch(job, free)
    return Pending(job, 0.0)


def wait(job: Job) -> None:
    deadline = time.monotonic() + _MOST_WAIT_SECONDS
    while isinstance(watch(job), Pending):
        if time.monotonic() > deadline:
            raise InputError("This is still being computed. Let its page finish, then try again.")
        time.sleep(_REPORT_SECONDS)


def _report(slot: int, key: str, share: float) -> None:
    cache.keep(f"slot:{slot}", {"key": key, "share": share}, seconds=_SILENCE_SECONDS)


def _launch(job: Job, slot: int) -> None:
    if configuration().redis_url:
        from services.compute import celery_queue

        celery_queue.send(job.stage, job.token, slot, expires=_SILENCE_SECONDS)
        return
    command = [sys.executable, "-P", "-m", job.runner, job.stage, job.token, str(slot)]
    process = subprocess.Popen(command)
    threading.Thread(target=process.wait, daemon=True).start()


class _Unwanted(Exception):
    """Nobody is waiting for the job any more."""


def run(job: Job, slot: int, compute: Callable[[Progress], object]) -> None:
    stage, key, share = job.stage, job.key, 0.0
    finished, unwanted = threading.Event(), threading.Event()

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
        if not cache.keep(cache.shared_name(stage, key), compute(progress)):
            raise InputError(_NO_CACHE, about=stage)
    except _Unwanted:
        pass
    except InputError as error:
        cache.keep(f"failed:{key}", error, seconds=60)
    except Exception:
        cache.keep(f"failed:{key}", incident(f"job {stage} of study {job.token}"), seconds=60)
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
