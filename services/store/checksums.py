"""Checks that stored files have not changed since they were uploaded."""

import hashlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from engine.errors import InputError
from services.store import disk

CHANGED = "Its data has changed since it was uploaded: the checksum differs."


def checksum(paths: Iterable[Path]) -> str:
    """Return the SHA-256 of the files' SHA-256 digests, taken in order."""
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
    """Return what is wrong with the files, or "". They are read only if `expected` is given."""
    try:
        if not all(path.is_file() for path in paths):
            return "One of its data files is gone."
        if (found := sum(path.stat().st_size for path in paths)) != size:
            return f"Its data has changed since it was uploaded, from {size:,} to {found:,} bytes."
        return CHANGED if expected and _digest(paths) != expected else ""
    except OSError as error:
        return f"One of its data files cannot be read: {error.strerror}."


def state(paths: Iterable[Path]) -> str:
    """Return a digest that changes when a file is written or replaced. It uses only metadata, so it
    does not prove that the data are intact."""

    def stamp(path: Path) -> disk.Stamp | None:
        try:
            return disk.stamp(path.stat())
        except OSError:
            return None

    return hashlib.sha256(repr(list(map(stamp, paths))).encode()).hexdigest()
