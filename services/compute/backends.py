"""Storage for the shared cache: a folder of bounded size, or Redis."""

import hmac
import os
import pickle
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from flask_caching.backends import FileSystemCache, RedisCache

from services.store import disk
from services.store.configuration import MB, configuration

_SECONDS = 30 * 86400
_BLOCK = 4096


class Signed:
    """A serializer that unpickles only intact entries signed by this server. Others are misses."""

    def __init__(self) -> None:
        self._key = hmac.digest(disk.secret(), b"cache", "sha256")

    def dumps(self, value: Any) -> bytes:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        return hmac.digest(self._key, data, "sha256") + data

    def loads(self, entry: bytes | None) -> Any:
        mark, data = (entry or b"")[:32], memoryview(entry or b"")[32:]
        whole = hmac.compare_digest(mark, hmac.digest(self._key, data, "sha256"))
        return pickle.loads(data) if whole else None

    def dump(self, value: Any, stream: IO[bytes]) -> None:
        stream.write(self.dumps(value))

    def load(self, stream: IO[bytes]) -> Any:
        return self.loads(stream.read())


class BoundedFolder(FileSystemCache):
    """A FileSystemCache limited in bytes rather than entries. The oldest are evicted first."""

    def __init__(self, folder: Path, most_bytes: int) -> None:
        super().__init__(str(folder), threshold=0, default_timeout=_SECONDS)
        self._folder, self._most, self._unchecked = folder, most_bytes, most_bytes

    def set(self, key: str, value: Any, timeout: Any = None, mgmt_element: bool = False) -> bool:
        self._folder.mkdir(mode=0o700, exist_ok=True)  # it may be removed at any time
        stored = bool(super().set(key, value, timeout, mgmt_element))
        with suppress(OSError):
            self._unchecked += Path(self._get_filename(key)).stat().st_size + _BLOCK
        if not stored:
            self._shrink(0)  # the disk is probably full, and saved work needs it more
        elif self._unchecked > self._most / 50:
            self._shrink(0.9 * self._most)
        return stored

    def _shrink(self, room: float) -> None:
        self._unchecked, entries = 0, []
        for entry in os.scandir(self._folder):
            with suppress(OSError):
                entries.append((entry.stat().st_mtime, entry.stat().st_size + _BLOCK, entry.path))
        for _, size, path in sorted(entries, reverse=True):
            if (room := room - size) < 0:
                with suppress(OSError):
                    Path(path).unlink()


def open_backend() -> Any:
    backend: Any
    if url := configuration().redis_url:
        backend = RedisCache(redis_client(url), default_timeout=_SECONDS, key_prefix="seacontour:")
    else:
        backend = BoundedFolder(configuration().folder("cache"), configuration().cache_mb * MB)
    backend.serializer = Signed()
    return backend


def redis_client(url: str) -> Any:
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    # Without Redis a page computes for itself, so it should not wait long to find that out.
    retry = Retry(NoBackoff(), 1)
    return Redis.from_url(url, socket_timeout=5, socket_connect_timeout=0.5, retry=retry)
