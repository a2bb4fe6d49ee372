"""Whether stored files are still those that were uploaded."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from engine.errors import InputError
from services.store import disk

CHANGED = "Its data has changed since it was uploaded: the checksum differs."


def checksum(paths: Iterable[Path]) -> str:
    """SHA-256 over the SHA-256 of each file, in order."""
    try:
        return _digest(paths)
    except OSError as error:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None


def _digest(paths: Iterable[Path]) -> str:
    whole = hashlib.sha256()
    for path in paths:
        try:
            with path.open("rb") as stream:
                whole.update(hashlib.file_digest(stream, "sha256").digest())
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
    return whole.hexdigest()


def fault(paths: Sequence[Path], size: int, expected: str | None = None) -> str:
    """What is wrong with the files, if anything. Without a checksum, they are not read."""
    try:
        if not all(path.is_file() for path in paths):
            return "One of its data files is gone."
        if (found := sum(path.stat().st_size for path in paths)) != size:
            return f"Its data has changed since it was uploaded, from {size:,} to {found:,} bytes."
        return CHANGED if expected and _digest(paths) != expected else ""
    except OSError as error:
        return f"One of its data files cannot be read: {error.strerror}."


def state(paths: Iterable[Path]) -> str:
    """A text that changes when a file is written or replaced. It reads no data, and proves nothing
    about them."""

    def stamp(path: Path) -> disk.Stamp | None:
        try:
            return disk.stamp(path.stat())
        except OSError:
            return None

    return hashlib.sha256(repr(list(map(stamp, paths))).encode()).hexdigest()
