"""Writing to the data folder so that a crash or a full disk loses nothing acknowledged."""

import errno
import json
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
from typing import IO, Any, TypeVar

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
    """It does not exist, or it is another user's: the answer is the same."""


class Damaged(Missing):
    """It is stored, but cannot be used. It may be restored, so this is never cached either."""


def stamp(stat: os.stat_result) -> Stamp:
    """A rewritten file is a new file, even within one tick of the clock."""
    return stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino, stat.st_size


def patiently(action: Callable[[], T], tries: int = 8) -> T:
    """Windows refuses to replace, move or delete a file while another thread has it open. There,
    try again after pauses that double: 1.3 s in all for eight tries."""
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
    """A scratch folder on the data folder's own disk. Those of killed workers are cleared."""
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


def write_json(path: Path, content: Any) -> None:
    with durable(path) as stream:
        stream.write(json.dumps(content, indent=1).encode())


def publish(staged: Path, target: Path) -> None:
    """Move a file or folder into place in one step, and make the move last."""
    if staged.is_dir():
        _sync(staged)
    patiently(lambda: staged.replace(target))
    _sync(target.parent)


def discard(folder: Path) -> None:
    """Remove a folder in one step. Nothing is written, so this works on a full disk. What cannot be
    removed at once is left for `staging` to clear."""
    try:
        aside = configuration().folder("incoming") / new_id()
        patiently(lambda: folder.replace(aside))
    except OSError as error:
        if error.errno not in DISK_FULL:
            raise
        patiently(lambda: shutil.rmtree(folder))  # there is not even room for a name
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
    """The key that signs cookies and cache entries, made on first use."""
    from filelock import FileLock

    path = configuration().folder("keys") / "secret"
    with FileLock(configuration().folder("locks") / "secret"):
        if not path.exists():
            with staging() as folder:
                with durable(folder / "secret") as stream:
                    stream.write(secrets.token_hex(32).encode())
                publish(folder / "secret", path)
    return path.read_bytes()
