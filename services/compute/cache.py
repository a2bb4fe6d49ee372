"""Results of each stage, kept under a hash of what they depend on."""

import hashlib
import logging
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import engine
from engine.errors import InputError
from engine.interruption import checkpoint
from services.store.configuration import configuration
from services.store.disk import Missing

T = TypeVar("T")

_MOST_LOCAL = 6  # per stage and process
# Stages with a small result for each return period or response.
_MOST_OF_SMALL = dict.fromkeys(("contour", "point", "storm-band", "long-term", "design-notes"), 48)

_log = logging.getLogger(__name__)
_shared: Any = None
_local: dict[str, Any] = {}
_lock = threading.Lock()


def connect() -> None:
    """Share results between processes. Until this is called they stay in this one."""
    from services.compute.backends import open_backend

    global _shared
    _shared = open_backend()


def lock() -> Any:
    """A context that one process at a time is in, among all that share the cache."""
    from filelock import FileLock

    from services.compute.backends import redis_client

    if url := configuration().redis_url:
        return redis_client(url).lock("seacontour:lock", timeout=10, sleep=0.01)
    return FileLock(configuration().folder("locks") / "jobs")


def key_of(*parts: object) -> str:
    """Parts are numbers, text and frozen specs, whose repr is whole; never arrays."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def cached(stage: str, key: str, compute: Callable[[], T], *, shared: bool = True) -> T:
    """The stored result, or else `compute()`. Bad input is remembered too, and raised again. A
    stage that is quicker to compute than to load need not be `shared`."""
    result = peek(stage, key, shared=shared)
    if result is None:
        checkpoint()
        try:
            result = compute()
        except Missing:
            raise  # it may be restored
        except InputError as error:
            result = error
        _remember(stage, key, result)
        if shared and _shared:
            keep(shared_name(stage, key), result)
    return _unless_error(result)


def peek(stage: str, key: str, *, shared: bool = True) -> Any:
    """The stored result, or None."""
    result = _local.get(stage, {}).get(key)
    if result is None and shared and _shared:
        result = recall(shared_name(stage, key))
    if result is not None:
        _remember(stage, key, result)
    return _unless_error(result)


def _unless_error(result: Any) -> Any:
    if isinstance(result, InputError):
        raise result.with_traceback(None)
    return result


def _remember(stage: str, key: str, result: Any) -> None:
    with _lock:
        recent = _local.setdefault(stage, OrderedDict())
        recent[key] = result
        recent.move_to_end(key)
        if len(recent) > _MOST_OF_SMALL.get(stage, _MOST_LOCAL):
            recent.popitem(last=False)


def shared_name(stage: str, key: str) -> str:
    return f"{code_version()}:{stage}:{key}"


def recall(name: str) -> Any:
    """An entry of the shared cache; None if it is absent or damaged."""
    try:
        return _shared.get(name)
    except Exception:
        _log.warning("Cache entry %s is unreadable, and is passed over", name)
        return None


def keep(name: str, value: Any, *, seconds: int | None = None) -> bool:
    try:
        return bool(_shared.set(name, value, timeout=seconds))
    except Exception:
        _log.warning("Cache entry %s could not be stored", name)
        return False


@cache
def code_version() -> str:
    """An upgrade must never serve the results of older code."""
    folders = (Path(engine.__file__).parent, Path(__file__).parents[1])
    sources = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
