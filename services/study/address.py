"""Pack plain data into a token for a URL: JSON, deflated, in URL-safe base64."""

import base64
import json
import zlib
from typing import Any

from engine.errors import InputError

_LONGEST_JSON = 100_000
_LONGEST_TOKEN = 7000  # gunicorn and nginx refuse a request line of over 8 kB


def pack(content: Any) -> str:
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def unpack(token: str) -> Any:
    try:
        packed = base64.urlsafe_b64decode(token + "==")
        return json.loads(zlib.decompressobj().decompress(packed, _LONGEST_JSON))
    except (ValueError, TypeError, RecursionError, zlib.error):
        raise InputError(
            "The study in this link is damaged; the link may have been cut short. Copy the whole "
            "link and open it again."
        ) from None


def require_room(token: str, earlier: str) -> None:
    """Refuse to grow a study beyond what an address can hold."""
    if len(token) > max(_LONGEST_TOKEN, len(earlier)):
        raise InputError(
            "The study would be too long for its web address. Remove a pasted contour or some of "
            "your sea states first."
        )
