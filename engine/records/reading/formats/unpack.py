"""Read files and open archives, within limits on their unpacked size."""

import bz2
import copy
import gzip
import io
import lzma
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from engine.errors import InputError
from engine.records.reading.options import source_error

MOST_BYTES = 600_000_000
MOST_ROWS = 12_000_000
MOST_FILES = 2000
TOO_LARGE = (
    f"A record may hold {MOST_BYTES // 10**6} MB after unpacking, {MOST_ROWS:,} rows and "
    f"{MOST_FILES:,} files, and this is more. Leave out columns, stations or years."
)
_DEEPEST = 3
_STEP = 1 << 22
_COMPRESSED: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGED = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    OverflowError,
    MemoryError,  # an xz file can declare a huge dictionary
    struct.error,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


@dataclass(frozen=True)
class File:
    path: Path
    name: str  # as its user knows it, which may differ from the name on disk


@dataclass(frozen=True)
class Content:
    name: str
    data: bytes
    workbook: bool = False
    archived: bool = False


class Budget:
    """The bytes, rows and files that one record may still take."""

    def __init__(self) -> None:
        self.bytes, self.rows, self.files = MOST_BYTES, MOST_ROWS, MOST_FILES
        self._unpacked, self._entries = 2 * MOST_BYTES, 10 * MOST_FILES

    def work(self, *, size: int = 0, entries: int = 0) -> None:
        """Count data that is only passed through: nested archives, folders and hidden files."""
        self._unpacked, self._entries = self._unpacked - size, self._entries - entries
        if min(self._unpacked, self._entries) < 0:
            raise source_error(TOO_LARGE)

    def require(self, size: int) -> None:
        if size > self.bytes:
            self.spend(size=size)

    def spend(self, *, size: int = 0, rows: int = 0, files: int = 0) -> None:
        self.bytes, self.rows, self.files = self.bytes - size, self.rows - rows, self.files - files
        if min(self.bytes, self.rows, self.files) < 0:
            raise source_error(TOO_LARGE)


def unpack(file: File, budget: Budget) -> Iterator[Content]:
    """Yield the content of a file, or of each file in an archive."""
    try:
        budget.require(file.path.stat().st_size)
        data = file.path.read_bytes()
    except OSError as error:
        raise source_error(f"Cannot read {file.name}: {error.strerror}.") from None
    try:
        yield from _open(Content(file.name, data), budget, 0)
    except InputError:
        raise
    except _DAMAGED as error:
        raise source_error(
            f"{file.name} is a damaged or locked archive ({error}). Download or pack it again."
        ) from None


def _open(content: Content, budget: Budget, depth: int) -> Iterator[Content]:
    name, data = content.name, content.data
    if depth > _DEEPEST:
        raise source_error(f"{name} has archives nested too deeply. Unpack it first.")
    for magic, opener in _COMPRESSED.items():
        if re.match(magic, data):
            inner = _read(opener(io.BytesIO(data)), budget)
            yield from _open(Content(name, inner, archived=content.archived), budget, depth + 1)
            return
    if _is_tar(data):
        members = _tar_members(data, budget)
    elif data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        entries = archive.infolist()
        budget.work(entries=len(entries))
        budget.require(size := sum(entry.file_size for entry in entries))
        if any(e.filename.startswith("xl/") or e.filename == "content.xml" for e in entries):
            budget.spend(size=size, files=1)  # `read_member` gives no more than is declared
            yield Content(name, data, True, content.archived)
            return
        members = [
            (entry.filename, partial(read_member, archive, entry, budget))
            for entry in entries
            if not entry.filename.endswith("/")
        ]
    else:
        budget.spend(size=len(data), files=1)
        yield Content(name, data, data.startswith(b"\xd0\xcf\x11\xe0"), content.archived)
        return
    for member, read in sorted(members, key=lambda member: member[0]):
        path = PurePosixPath(member)
        if not path.name.startswith(".") and "__MACOSX" not in path.parts:
            yield from _open(Content(path.name, read(), archived=True), budget, depth + 1)


def _is_tar(data: bytes) -> bool:
    """True if the first header's checksum fits, since the oldest tar format has no other mark."""
    stated = re.fullmatch(rb" *([0-7]+)[ \0]+", data[148:156])
    if not stated or b"\0" not in data[:512]:
        return False
    return int(stated[1], 8) == sum(data[:148] + b" " * 8 + data[156:512])


def _tar_members(data: bytes, budget: Budget) -> list[tuple[str, Callable[[], bytes]]]:
    """Return the name and a reader of each regular file. No name is ever used as a path."""
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))

    def read(member: tarfile.TarInfo) -> bytes:
        budget.require(member.size)
        return _read(archive.extractfile(member) or io.BytesIO(), budget)

    members: list[tuple[str, Callable[[], bytes]]] = []
    for member in archive:
        budget.work(entries=1)
        if member.size < 0:
            raise ValueError("a file has a negative size")
        if member.isfile():
            members.append((member.name, partial(read, member)))
    # The library takes a damaged header for the end, which would lose the files after it.
    if data[archive.offset : archive.offset + 512].strip(b"\0") or archive.offset >= len(data):
        raise ValueError("it is cut short, or a file's header is damaged")
    return members


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, budget: Budget) -> bytes:
    """Read at most the size that a zip member declares. The library unpacks bzip2 and LZMA without
    any limit, so the first is unpacked here and the second in small steps."""
    if member.compress_type != zipfile.ZIP_BZIP2:
        step = 4096 if member.compress_type == zipfile.ZIP_LZMA else _STEP
        return _read(archive.open(member), budget, step)
    packed = copy.copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    del packed.CRC  # it is that of the unpacked bytes
    with bz2.open(archive.open(packed)) as stream:
        data = stream.read(min(member.file_size, budget.bytes + 1))
    budget.work(size=len(data))
    if zlib.crc32(data) != member.CRC:
        raise zipfile.BadZipFile(f"{member.filename} has a wrong checksum")
    return data


def _read(stream: IO[bytes], budget: Budget, step: int = _STEP) -> bytes:
    out = io.BytesIO()
    with stream:
        while chunk := stream.read(step):
            out.write(chunk)
            budget.work(size=len(chunk))
            budget.require(out.tell())
    return out.getvalue()
