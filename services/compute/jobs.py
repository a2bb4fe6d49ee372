"""Background jobs: slow work that runs in another process while a page polls for the result.

A job is keyed by what it computes, so two users who ask for the same thing share one. It runs only
while some page keeps polling: an edit, cancelling, or closing the tab ends it within seconds. All
its state is in expiring entries of the shared cache, so a killed job frees its slot and restarts.
"""

import logging
import math
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import astuple, dataclass
from functools import cache as once
from typing import Any

from itsdangerous import BadData, URLSafeSerializer

from engine.errors import InputError
from engine.interruption import Interrupted, stopping_when
from services.compute import cache, runners
from services.compute.incidents import incident, start_logging
from services.store import disk
from services.store.configuration import configuration
from services.store.owners import user

Progress = Callable[[float], None]  # called with the fraction that is done

_LEASE_SECONDS = 4
_SILENCE_SECONDS = 15  # a job that has not reported for this long has died
_REPORT_SECONDS = 0.25
_GRACE_SECONDS = 4  # for an unwanted job to reach a checkpoint, before its process is ended
_MOST_STARTS = 3
_MOST_WAIT_SECONDS = 280
_WAITING = threading.BoundedSemaphore(6)  # request threads that may wait; the rest serve pages

_log = logging.getLogger("seacontour")
_inside_a_job = ContextVar("inside_a_job", default=False)


class NoCache(InputError):
    def __init__(self, message: str = "", *, about: str = "") -> None:
        text = "The server cannot store results now: its disk may be full, or Redis down."
        super().__init__(message or text, about=about)


class Busy(InputError):
    """The server is too busy. The request is valid and may be sent again."""


@dataclass(frozen=True)
class Job:
    """A computation whose result is cached under `stage` and `key`, for `keep_seconds` if given.
    `seacontour.web.runner` computes it from the `arguments`, which are plain data."""

    stage: str
    key: str
    arguments: dict[str, Any]
    keep_seconds: int | None = None

    def sealed(self) -> str:
        """Return the job as signed text, which a browser or a queue can safely hold."""
        return _signer(configuration().data_dir).dumps(astuple(self))

    @classmethod
    def unsealed(cls, text: str) -> "Job":
        try:
            return cls(*_signer(configuration().data_dir).loads(text))
        except BadData:
            raise InputError("This page is from another server. Reload it.") from None


@once
def _signer(_data_dir: object) -> URLSafeSerializer:
    return URLSafeSerializer(disk.secret(), salt="job")


@dataclass(frozen=True)
class Pending:
    """An unfinished job. `share` is the fraction done, or None while it waits for a free slot."""

    job: Job
    share: float | None
    seconds: float = 0


def here_or_as_job(job: Job, compute: Callable[[], Any], *, patience: float = 1) -> Any:
    """Return the result of `compute` if it takes under about a second of this thread's CPU time,
    times `patience`. Otherwise hand the work to the job, and return what `watch` does."""
    if (result := cache.peek(job.stage, job.key)) is not None:
        return result
    if not cache.recall(f"wanted:{job.key}"):
        seconds, start = configuration().inline_ms / 1000, time.thread_time()
        with (
            suppress(Interrupted),
            stopping_when(lambda: time.thread_time() - start > patience * seconds),
        ):
            result = compute()
        if time.thread_time() - start > seconds / 4 and not configuration().redis_url:
            runners.warm()  # heavier work is likely to follow
        if result is not None:
            return result
    try:
        return watch(job)
    except NoCache:
        return compute()


def watch(job: Job) -> Any:
    """Return the job's result if it is ready. Otherwise start it if needed and return `Pending`."""
    stage, key = job.stage, job.key
    if (result := cache.peek(stage, key)) is not None:
        return result
    if failure := cache.recall(f"failed:{key}"):
        raise failure
    if _inside_a_job.get():
        return Pending(job, None)  # the page that shows this result will start it
    if not cache.keep(f"wanted:{key}", True, seconds=_LEASE_SECONDS):
        raise NoCache(about=stage)
    with cache.lock():
        slots = {slot: cache.recall(f"slot:{slot}") for slot in range(configuration().jobs)}
        taken = list(filter(None, slots.values()))
        if state := next((state for state in taken if state["key"] == key), None):
            return Pending(job, state["share"], state["seconds"])
        if (result := cache.peek(stage, key)) is not None:  # it finished just now
            return result
        free = next((slot for slot, state in slots.items() if not state), None)
        if not _has_its_turn(key, taken, len(slots)) or free is None:
            return Pending(job, None)
        _count_start(job)
        state = {"key": key, "user": user(), "ticket": disk.new_id(), "share": 0.0, "seconds": 0}
        _report(free, state)
    _launch(f"{free} {state['ticket']} {job.sealed()}")
    return Pending(job, 0.0)


def _has_its_turn(key: str, taken: list[dict[str, Any]], slots: int) -> bool:
    """True if the job may start. Slots go to the jobs that have waited longest, but one user gets
    at most half of them."""
    running = {state["key"] for state in taken}
    waiting = (cache.recall("waiting") or {}) | {key: user()}
    waiting = {
        k: who for k, who in waiting.items() if k not in running and cache.recall(f"wanted:{k}")
    }
    holders, granted = [state["user"] for state in taken], False
    for other, who in waiting.items():
        if len(holders) < slots and holders.count(who) < math.ceil(slots / 2):
            holders.append(who)
            granted |= other == key
    if granted:
        del waiting[key]
    cache.keep("waiting", waiting, seconds=_SILENCE_SECONDS)
    return granted


def release(job: Job) -> None:
    """Let the job stop in two seconds, unless another page polls for it before then."""
    if cache.recall(f"wanted:{job.key}"):
        cache.keep(f"wanted:{job.key}", True, seconds=2)


def wait(job: Job) -> Any:
    """Block until the job's result is ready, for a caller that cannot poll."""
    if not isinstance(state := watch(job), Pending):
        return state
    if not _WAITING.acquire(blocking=False):
        raise Busy("The server is making many downloads. Try again in a minute.")
    try:
        deadline = time.monotonic() + _MOST_WAIT_SECONDS
        while isinstance(state := watch(job), Pending):
            if time.monotonic() > deadline:
                raise Busy("This takes too long for one request. Download it from its page.")
            time.sleep(_REPORT_SECONDS)
        return state
    finally:
        _WAITING.release()


def _count_start(job: Job) -> None:
    if (starts := cache.recall(f"starts:{job.key}") or 0) >= _MOST_STARTS:
        raise InputError(
            f"This computation was started {starts} times and never ended. The server may be "
            "short of memory, or have no worker running: tell whoever runs it.",
            about=job.stage,
        )
    cache.keep(f"starts:{job.key}", starts + 1, seconds=4 * _SILENCE_SECONDS)


def _report(slot: int, state: dict[str, Any]) -> None:
    cache.keep(f"slot:{slot}", state, seconds=_SILENCE_SECONDS)


def _launch(message: str) -> None:
    if configuration().redis_url:
        from services.compute import celery_queue

        celery_queue.send(message)
    else:
        runners.send(message)


def run(message: str, compute: Callable[[Job, Progress], object]) -> None:
    """Run the job that `watch` sent, unless its slot has since gone to another job. This is checked
    by ticket, so the machines' clocks need not agree."""
    slot, ticket, sealed = message.split()
    state = cache.recall(f"slot:{slot}")
    if state and state["ticket"] == ticket:
        _Run(Job.unsealed(sealed), int(slot), state).carry_out(compute)


class _Run:
    def __init__(self, job: Job, slot: int, state: dict[str, Any]) -> None:
        self.job, self.slot, self.state, self.start = job, slot, state, time.monotonic()
        self.finished, self.unwanted = threading.Event(), threading.Event()

    def carry_out(self, compute: Callable[[Job, Progress], object]) -> None:
        job, outcome = self.job, "failed"
        _log.info("Job %s started", self._name)
        reporter = threading.Thread(target=self._keep_reporting, daemon=True)
        reporter.start()
        inside = _inside_a_job.set(True)
        try:
            with stopping_when(self.unwanted.is_set):
                result = compute(job, self._progress)
            # Stored here too: a long-lived worker may hold a result that the shared cache has lost.
            name = cache.shared_name(job.stage, job.key)
            if not cache.keep(name, result, seconds=job.keep_seconds):
                raise NoCache(about=job.stage)
            outcome = "done"
        except Interrupted:
            outcome = "stopped"
        except InputError as error:
            cache.keep(f"failed:{job.key}", error, seconds=60)
        except Exception:
            cache.keep(
                f"failed:{job.key}", incident(f"job {job.stage} {job.arguments}"), seconds=60
            )
        finally:
            _inside_a_job.reset(inside)
            self.finished.set()
            reporter.join()
            self._end(outcome)

    @property
    def _name(self) -> str:
        return f"{self.job.stage} {self.job.key[:8]}"

    def _progress(self, share: float) -> None:
        self.state["share"] = share
        if self.unwanted.is_set():
            raise Interrupted

    def _keep_reporting(self) -> None:
        while not self.finished.wait(_REPORT_SECONDS):
            _report(self.slot, self.state | {"seconds": time.monotonic() - self.start})
            if not cache.recall(f"wanted:{self.job.key}"):
                self.unwanted.set()
                if not self.finished.wait(_GRACE_SECONDS):
                    self._end("stopped")
                    os._exit(0)

    def _end(self, outcome: str) -> None:
        for name in (f"slot:{self.slot}", f"starts:{self.job.key}"):
            cache.keep(name, None, seconds=1)
        _log.info("Job %s %s after %.1f s", self._name, outcome, time.monotonic() - self.start)


def prepare_process() -> None:
    if hasattr(os, "nice"):
        os.nice(10)  # serving pages has priority
    start_logging()
    cache.connect()
