"""Checkpoints at which the caller can stop a long computation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class Interrupted(BaseException):
    """A requested stop. It is not an `Exception`, so that no handler takes it for a failure."""


def checkpoint() -> None:
    if (should_stop := _should_stop.get()) and should_stop():
        raise Interrupted


@contextmanager
def stopping_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Make every `checkpoint` in this block and thread call `should_stop`."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)
