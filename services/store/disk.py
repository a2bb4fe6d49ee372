"""Writing to the data folder so that a crash or a full disk loses nothing acknowledged."""

import errno
import json
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any

from engine.errors import InputError
from services.store.configuration import configuration

DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_ID = re.compile(r"[0-9a-f]{32}")
_ABANDONED_SECONDS = 3600


class Missing(InputError):
    """It does not exist, or it is another user's: the answer is the same."""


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
    staged.replace(target)
    _sync(target.parent)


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
