"""Convert bytes in any common encoding to UTF-8 with Unix line endings."""

import codecs
import re
from typing import Any

from engine.records.reading.formats.foreign import BINARY, kind_of
from engine.records.reading.options import source_error

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_SAMPLE = 8192


def _as_cp1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("as-cp1252", _as_cp1252)


def to_utf8(data: bytes, name: str) -> bytes:
    """Return the text in UTF-8. A wrong guess of code page garbles only names, never digits."""
    head = data[:_SAMPLE]
    wide = next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None)
    if wide is None and len(head) > 3:
        if head[1::2].count(0) > 0.4 * len(head):
            wide = "utf-16-le"
        elif head[0::2].count(0) > 0.4 * len(head):
            wide = "utf-16-be"
    if wide:
        data = data.decode(wide, "replace").encode()
        head = data[:_SAMPLE]
    if len(head.translate(None, _CONTROLS[1:])) < 0.95 * len(head) or head.startswith(b"%PDF"):
        raise (kind_of(data) or BINARY).refusal(name)
    if not data.isascii():
        # Files joined end to end keep their byte-order marks.
        data = _recode(data.replace(codecs.BOM_UTF8, b""))
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data or b"\x1a" in data:
        data = data.translate(None, b"\0\x1a")
    if not re.search(rb"\S", data):
        raise source_error(f"{name} is empty. Export or download it again.")
    return data


def _recode(data: bytes) -> bytes:
    # Western text has its accents one at a time; other scripts come in runs.
    sample = data[: 8 * _SAMPLE].decode("utf-8", "replace")
    encoding = "utf-8"
    if "\ufffd" in sample and re.search(rb"[\x80-\xff]{4}", data[: 8 * _SAMPLE]):
        from charset_normalizer import from_bytes

        guess = from_bytes(data[: 8 * _SAMPLE].rpartition(b"\n")[0] or data[:_SAMPLE]).best()
        encoding = guess.encoding if guess and "utf" not in guess.encoding else encoding
    return data.decode(encoding, "as-cp1252").replace("\u00a0", " ").encode()
