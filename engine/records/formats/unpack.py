"""Files to bytes: archives are opened, within limits that count what they unpack to."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from engine.errors import InputError

MOST_BYTES = 600_000_000
MOST_ROWS = 12_000_000
MOST_FILES = 2000
TOO_LARGE = (
    f"A record may hold {MOST_BYTES // 10**6} MB after unpacking, {MOST_ROWS:,} rows and "
    f"{MOST_FILES:,} files, and this is more. Leave out columns, stations or years."
)
_DEEPEST = 3
_COMPRESSED: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_DAMAGED = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class File:
    """A file on disk, and the name its user knows it by."""

    path: Path
    name: str


@dataclass(frozen=True)
class Content:
    name: str
    data: bytes
    workbook: bool = False
    archived: bool = False


class Budget:
    """What one record may still hold, over all its files."""

    def __init__(self) -> None:
        self.bytes, self.rows, self.files = MOST_BYTES, MOST_ROWS, MOST_FILES

    def spend(self, *, size: int = 0, rows: int = 0, files: int = 0) -> None:
        self.bytes, self.rows, self.files = self.bytes - size, self.rows - rows, self.files - files
        if min(self.bytes, self.rows, self.files) < 0:
            raise InputError(TOO_LARGE, about="source")


def unpack(file: File, budget: Budget) -> Iterator[Content]:
    """The file, or each file in it."""
    try:
        if (size := file.path.stat().st_size) > budget.bytes:
            budget.spend(size=size)
        data = file.path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {file.name}: {error.strerror}.", about="source") from None
    try:
        yield from _open(Content(file.name, data), budget, 0)
    except InputError:
        raise
    except _DAMAGED as error:
        raise InputError(
            f"{file.name} is a damaged or locked archive ({error}). Download or pack it again.",
            about="source",
        ) from None


def _open(content: Content, budget: Budget, depth: int) -> Iterator[Content]:
    name, data = content.name, content.data
    if depth > _DEEPEST:
        raise InputError(f"{name} has archives nested too deeply. Unpack it first.", about="source")
    for magic, opener in _COMPRESSED.items():
        if data.startswith(magic):
            inner = _read(opener(io.BytesIO(data)), budget)
            yield from _open(Content(name, inner, archived=content.archived), budget, depth + 1)
            return
    if not data.startswith(b"PK\x03\x04"):
        budget.spend(size=len(data), files=1)
        yield Content(name, data, data.startswith(b"\xd0\xcf\x11\xe0"), content.archived)
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = sorted(archive.infolist(), key=lambda member: member.filename)
    if (size := sum(member.file_size for member in members)) > budget.bytes:
        budget.spend(size=size)
    if any(m.filename.startswith("xl/") or m.filename == "content.xml" for m in members):
        for member in members:  # the sizes it declares need not be true
            budget.spend(size=len(_read(archive.open(member), budget)))
        yield Content(name, data, True, content.archived)
        return
    for member in members:
        path = PurePosixPath(member.filename)
        if not member.is_dir() and not path.name.startswith(".") and "__MACOSX" not in path.parts:
            budget.spend(files=1 if depth else 0)
            inner = _read(archive.open(member), budget)
            yield from _open(Content(path.name, inner, archived=True), budget, depth + 1)


def _read(stream: IO[bytes], budget: Budget) -> bytes:
    out = io.BytesIO()
    with stream:
        while chunk := stream.read(1 << 22):
            out.write(chunk)
            if out.tell() > budget.bytes:
                budget.spend(size=out.tell())
    return out.getvalue()
