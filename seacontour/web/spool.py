"""Uploads that share one temporary file.

Werkzeug opens a temporary file for each large file of a request, and holds each small one in
memory. Neither scales to an upload of two thousand files.
"""

import io
from tempfile import SpooledTemporaryFile
from typing import IO, Any, cast

from flask import Request

_MOST_IN_MEMORY = 500_000  # bytes, of all the files of a request


class SpoolingRequest(Request):
    _spool: IO[bytes] | None = None

    def _get_file_stream(self, *_: Any, **__: Any) -> IO[bytes]:
        if self._spool is None:
            self._spool = SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115 (see close)
        return cast(IO[bytes], _Part(self._spool))

    def close(self) -> None:
        super().close()
        if self._spool is not None:
            self._spool.close()


class _Part(io.BufferedIOBase):
    """One uploaded file's slice of the spool, with its own position. Parts arrive one after
    another, so only the last can grow."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool, self._start = spool, spool.seek(0, io.SEEK_END)
        self._size = self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if self._spool.seek(0, io.SEEK_END) != self._start + self._position:
            raise io.UnsupportedOperation("an upload cannot be changed")
        written = self._spool.write(data)
        self._size = self._position = self._size + written
        return written

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_SET and offset < 0:
            raise ValueError(f"negative seek value {offset}")
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def read(self, size: int | None = -1) -> bytes:
        return self._take(self._spool.read, size)

    def read1(self, size: int = -1) -> bytes:
        return self.read(size)

    def readline(self, size: int | None = -1) -> bytes:
        return self._take(self._spool.readline, size)

    def _take(self, read: Any, size: int | None) -> bytes:
        if (left := self._size - self._position) <= 0:
            return b""
        self._spool.seek(self._start + self._position)
        data: bytes = read(left if size is None or size < 0 else min(size, left))
        self._position += len(data)
        return data
