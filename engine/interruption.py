"""Points at which a long computation can be stopped by whoever asked for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class Interrupted(BaseException):
    """Not an `Exception`, so that nothing on the way takes it for a failure of the method."""


def checkpoint() -> None:
    if (should_stop := _should_stop.get()) and should_stop():
        raise Interrupted


@contextmanager
def stopping_when(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Within this, in this thread, every `checkpoint` asks `should_stop`."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)
