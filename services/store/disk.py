"""Safe writes to the data folder: a crash or a full disk loses nothing reported as saved."""

import errno
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, TypeVar

from engine.errors import InputError
from services.store.configuration import configuration

DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ID = re.compile(r"[0-9a-f]{32}")
_ABANDONED_SECONDS = 3600
_OPEN_FILES_ARE_LOCKED = os.name == "nt"
_PROBE = ".probe-"

T = TypeVar("T")
Stamp = tuple[int, int, int, int]


class Missing(InputError):
    """The item does not exist or is another user's. The two cases get the same answer."""


class Damaged(Missing):
    """The item is stored but unusable. It may be restored, so, like `Missing`, is never cached."""


def stamp(stat: os.stat_result) -> Stamp:
    """Return metadata that changes when a file is rewritten, even within one clock tick."""
    return stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino, stat.st_size


def patiently(action: Callable[[], T], tries: int = 8) -> T:
    """Run `action`, retrying on Windows, which refuses to replace, move or delete a file that
    another thread has open. The pauses double, and total 1.3 s for eight tries."""
    for attempt in range(tries - 1 if _OPEN_FILES_ARE_LOCKED else 0):
        with suppress(PermissionError):
            return action()
        time.sleep(0.01 * 2**attempt)
    return action()


def new_id() -> str:
    return secrets.token_hex(16)


def is_id(text: object) -> bool:
    return isinstance(text, str) and bool(_ID.fullmatch(text))


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@contextmanager
def staging() -> Iterator[Path]:
    """Yield a scratch folder on the data folder's disk, and clear any left by killed workers."""
    incoming = configuration().folder("incoming")
    for old in incoming.iterdir():
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(old)
    with tempfile.TemporaryDirectory(dir=incoming, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def durable(path: Path) -> Iterator[IO[bytes]]:
    with path.open("wb") as stream:
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


def write(target: Path, data: bytes) -> None:
    """Create or replace a file atomically."""
    with staging() as folder:
        with durable(folder / "file") as stream:
            stream.write(data)
        publish(folder / "file", target)


def publish(staged: Path, target: Path) -> None:
    """Move a file or folder into place atomically, and flush the move to disk."""
    if staged.is_dir():
        _sync(staged)
    patiently(lambda: staged.replace(target))
    _sync(target.parent)


def discard(folder: Path) -> None:
    """Remove a folder atomically. Nothing is written, so this works on a full disk. Anything that
    cannot be removed now is left for `staging` to clear."""
    try:
        aside = configuration().folder("incoming") / new_id()
        patiently(lambda: folder.replace(aside))
    except OSError as error:
        if error.errno not in DISK_FULL:
            raise
        patiently(lambda: shutil.rmtree(folder))  # the disk is too full even for a rename
    else:
        shutil.rmtree(aside, ignore_errors=True)
    _sync(folder.parent)


def probe(folder: Path) -> None:
    """Write, flush, rename and remove a file in the folder. Raises OSError if that fails."""
    first, second = (folder / f"{_PROBE}{new_id()}" for _ in range(2))
    try:
        with durable(first) as stream:
            stream.write(bytes(4096))
        publish(first, second)
        patiently(second.unlink)
    finally:
        for path in (first, second):
            with suppress(OSError):
                path.unlink()


def is_probe(path: Path) -> bool:
    return path.name.startswith(_PROBE)


def _sync(folder: Path) -> None:
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def secret() -> bytes:
    """Return the key that signs cookies and cache entries, creating it on first use."""
    from filelock import FileLock

    path = configuration().folder("keys") / "secret"
    with FileLock(configuration().folder("locks") / "secret"):
        if not path.exists():
            write(path, secrets.token_hex(32).encode())
    return path.read_bytes()
