"""Results of each stage, kept under a hash of what they depend on."""

import hashlib
import logging
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import engine
from engine.errors import InputError
from services.settings import settings

if TYPE_CHECKING:
    from flask import Flask

T = TypeVar("T")

_MOST_SHARED = 2000
_MOST_LOCAL = 6  # per stage and process

_log = logging.getLogger(__name__)
_shared: Any = None
_local: dict[str, OrderedDict[str, Any]] = {}
_lock = threading.Lock()


def connect(server: "Flask") -> None:
    """Share results between workers. Until this is called they stay in the process."""
    from flask_caching import Cache

    global _shared
    config = {
        "CACHE_TYPE": "FileSystemCache",
        "CACHE_DIR": str(settings().folder("cache")),
        "CACHE_THRESHOLD": _MOST_SHARED,
        "CACHE_DEFAULT_TIMEOUT": 30 * 86400,
    }
    _shared = Cache(server, config=config)


def key_of(*parts: object) -> str:
    """Parts are numbers, text and frozen specs, whose repr is whole; never arrays."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def cached(stage: str, key: str, compute: Callable[[], T]) -> T:
    """The stored result, or else `compute()`. Bad input is remembered too, and raised again."""
    with _lock:
        recent = _local.setdefault(stage, OrderedDict())
        result = recent.get(key)
    if result is None:
        result = _from_shared(stage, key, compute)
    with _lock:
        recent[key] = result
        recent.move_to_end(key)
        if len(recent) > _MOST_LOCAL:
            recent.popitem(last=False)
    if isinstance(result, InputError):
        raise result.with_traceback(None)
    return result


def _from_shared(stage: str, key: str, compute: Callable[[], T]) -> T | InputError:
    name = f"{_code_version()}:{stage}:{key}" if _shared else ""
    try:
        result = _shared.get(name) if _shared else None
    except Exception:
        _log.warning("Cache entry %s is unreadable; computing it again", name)
        result = None
    if result is None:
        try:
            result = compute()
        except InputError as error:
            return error
        try:
            if _shared:
                _shared.set(name, result)
        except Exception:
            _log.warning("Cache entry %s could not be stored", name)
    return result


@cache
def _code_version() -> str:
    """An upgrade must never serve the results of older code."""
    folders = (Path(engine.__file__).parent, Path(__file__).parent)
    sources = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
