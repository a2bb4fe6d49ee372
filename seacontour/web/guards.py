"""Guards on every request: no cross-site changes, a content policy, and readable errors."""

import mimetypes
from collections.abc import Callable, Iterable
from urllib.parse import urlsplit

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from engine.errors import InputError
from engine.records.reading.formats.unpack import TOO_LARGE
from seacontour.web.spool import SpoolingRequest
from services.compute.incidents import incident
from services.compute.jobs import Busy
from services.store import disk

_MOST_BYTES = 2 * 10**6  # of a request that is not an upload
_POLICY = (
    "default-src 'self'; script-src 'self' {}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'self'"
)
# Python takes these from the Windows registry, which may say text/plain. Under nosniff a browser
# would then refuse every script and style sheet.
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}


def install(server: Flask, script_hashes: Callable[[], Iterable[str]]) -> None:
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    server.request_class = SpoolingRequest
    server.config["MAX_CONTENT_LENGTH"] = _MOST_BYTES
    server.register_error_handler(Exception, _explain)

    @server.before_request
    def refuse_cross_site() -> None:
        if request.method not in ("GET", "HEAD", "OPTIONS") and _is_cross_site():
            abort(403, "This request came from another site, and is refused.")

    @server.after_request
    def add_headers(response: Response) -> Response:
        hashes = script_hashes() if response.mimetype == "text/html" else ()
        response.headers["Content-Security-Policy"] = _POLICY.format(" ".join(sorted(set(hashes))))
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"  # an address can hold a share link
        return response


def _is_cross_site() -> bool:
    """True if the request came from another site. Browsers send Sec-Fetch-Site only over HTTPS or
    to loopback, and otherwise Origin. A script sends neither, and has no one else's cookie."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    if (origin := request.headers.get("Origin")) is None:
        return False
    return urlsplit(origin).netloc not in (request.host, request.headers.get("X-Forwarded-Host"))


def _explain(error: Exception) -> tuple[Response, int]:
    if isinstance(error, Busy):
        text, status = error.for_page, 503
    elif isinstance(error, InputError):
        text, status = error.for_page, 404 if isinstance(error, disk.Missing) else 400
    elif isinstance(error, HTTPException):
        text, status = TOO_LARGE if error.code == 413 else str(error.description), error.code or 500
    elif isinstance(error, OSError) and error.errno in disk.DISK_FULL:
        incident(f"{request.method} {request.path}")
        status = 507
        text = (
            "The server's disk is full, so this was not stored. Your saved work is safe. Delete "
            "some data, or tell whoever runs the server."
        )
    elif isinstance(error, OSError) and "/api/" in request.path and request.method != "GET":
        incident(f"{request.method} {request.endpoint}")
        text = "The server cannot store this now. Keep this tab open, and tell whoever runs it."
        status = 500
    else:
        text, status = str(incident(f"{request.method} {request.path}")), 500
    if "text/html" in request.headers.get("Accept", ""):
        return Response(text, mimetype="text/plain"), status  # someone followed a link
    return jsonify(error=text), status
