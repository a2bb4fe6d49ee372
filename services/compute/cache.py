"""Keep results in this process, and in a cache that all processes share."""

import hashlib
import logging
import threading
from collections import OrderedDict
from functools import cache
from pathlib import Path
from typing import Any

import engine
from engine.errors import InputError
from services.store.configuration import configuration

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
    """Return a lock that is common to all the processes that share the cache."""
    from filelock import FileLock

    from services.compute.backends import redis_client

    if url := configuration().redis_url:
        return redis_client(url).lock("seacontour:lock", timeout=10, sleep=0.01)
    return FileLock(configuration().folder("locks") / "jobs")


def key_of(*parts: object) -> str:
    """Hash numbers, text and frozen specs. Never pass an array, whose repr leaves values out."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def store(stage: str, key: str, result: object, *, shared: bool, most: int) -> None:
    """Keep a result among this process's `most` recent of its stage, and share it if asked."""
    with _lock:
        recent = _local.setdefault(stage, OrderedDict())
        recent[key] = result
        recent.move_to_end(key)
        if len(recent) > most:
            recent.popitem(last=False)
    if shared and _shared:
        keep(shared_name(stage, key), result)


def peek(stage: str, key: str, *, shared: bool = True, most: int = 6) -> Any:
    """Return the stored result, or None. A stored `InputError` is raised."""
    result = _local.get(stage, {}).get(key)
    if result is None and shared and _shared:
        result = recall(shared_name(stage, key))
    if result is not None:
        store(stage, key, result, shared=False, most=most)
    if isinstance(result, InputError):
        raise result.with_traceback(None)
    return result


def shared_name(stage: str, key: str) -> str:
    return f"{code_version()}:{stage}:{key}"


def recall(name: str) -> Any:
    """Return an entry of the shared cache, or None if it is absent or damaged."""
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
    """Hash the source, so that an upgrade never serves the results of older code."""
    folders = (Path(engine.__file__).parent, Path(__file__).parents[1])
    sources = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
