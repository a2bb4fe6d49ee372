"""One line in the log for each request.

A query or an id can give access to data, so the log uses the server's own names for its routes and
pages, never the address that was sent.
"""

import logging
import re
import time
from contextlib import suppress
from typing import Any

import dash
from flask import Response, g, request, request_finished, request_started
from werkzeug.exceptions import HTTPException

from services.store.configuration import configuration

_log = logging.getLogger("seacontour")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_STATIC = re.compile(r"assets/|_dash-(component-suites|layout|dependencies)|_favicon|help/images/")
# If these routes succeed, the variable is one of our own names, and so is safe to log.
_PLAIN = {
    "downloads.table": "name",
    "api.attach": "kind",
    "manual.part_for": "name",
    "manual.page_or_picture": "name",
}


def install(app: dash.Dash) -> None:
    def start(_: object) -> None:
        g.started = time.perf_counter()

    def finish(_: object, response: Response) -> None:
        if request.endpoint == "health":
            return  # it logs when its answer changes
        status, taken = response.status_code, 1000 * (time.perf_counter() - g.started)
        what, is_routine = _describe(app, status)
        if status >= 400 or not is_routine:
            method = request.method if request.method in _METHODS else "OTHER"
            _log.info("%s %s %d %.0f ms", method, what, status, taken)

    request_started.connect(start, app.server, weak=False)
    request_finished.connect(finish, app.server, weak=False)


def _describe(app: dash.Dash, status: int) -> tuple[str, bool]:
    """Return a name for the request, and whether it is routine, like a poll or a static file."""
    if request.url_rule is None:
        return "(no such route)", False
    path = request.path.removeprefix(configuration().url_prefix)
    if path == "_dash-update-component" and (callback := _callback(app)):
        return callback
    if request.method == "GET" and _is_page(request.path):
        return request.path, False
    route = re.sub(r"<\w+:", "<", request.url_rule.rule)
    if status == 200 and (name := _PLAIN.get(request.endpoint or "")):
        route = route.replace(f"<{name}>", str((request.view_args or {}).get(name))[:60])
    is_polling = request.blueprint == "downloads" and "ready" in request.args
    return route, is_polling or bool(_STATIC.match(path))


def _pages() -> dict[str, str]:
    """Return the path of each page, keyed by its name."""
    registry = dash.page_registry.items()
    return {module.rpartition(".")[2]: page["relative_path"] for module, page in registry}


def _is_page(path: object) -> bool:
    return path in list(_pages().values())


def _callback(app: dash.Dash) -> tuple[str, bool] | None:
    with suppress(HTTPException, LookupError, TypeError, RecursionError):
        body: Any = request.get_json(silent=True)
        known = app.callback_map[body["output"]]
        inputs = [entry["id"] for entry in known["inputs"]]
        if "_pages_location" in inputs and _is_page(path := body["inputs"][0]["value"]):
            return f"{path} (open)", False
        module = getattr(known.get("callback"), "__module__", "")
        for name, path in _pages().items():
            if f"{name}-timer" in inputs:
                return f"{path} (poll)", True
            if f"{name}-commands" in inputs:
                return f"{path} (draw)", False
            if module == f"pages.{name}":
                return f"{path} (detail)", False
    return None
