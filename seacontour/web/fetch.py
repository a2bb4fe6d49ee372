"""The route that fetches a station for a user, where the administrator has switched it on."""

import io
import json
import threading
from collections.abc import Iterator
from typing import Any

from flask import Blueprint, Response, abort, request, stream_with_context

from engine.errors import InputError
from services.analysis.source import Source
from services.compute.incidents import incident
from services.store import datasets, disk, ndbc
from services.store.configuration import configuration
from services.store.owners import user
from services.study.study import Study

fetch = Blueprint("fetch", __name__)
_ONE_AT_A_TIME = threading.Lock()  # per worker, so that its other threads can serve pages


@fetch.post("/ndbc")
def station() -> Response:
    """Fetch a station, streaming JSON lines: the `share` done, then a `value` and `message`, or an
    `error`."""
    if not configuration().fetch:
        abort(403, "This server does not fetch data. Download the files, and drop them here.")
    body = request.get_json(silent=True)
    name = ndbc.station_name(body.get("station") if isinstance(body, dict) else "")

    def lines() -> Iterator[str]:
        try:
            yield from (f"{json.dumps(step)}\n" for step in _steps(name))
        except Exception as error:
            shown = error if isinstance(error, InputError) else incident(f"fetching {name}")
            yield f"{json.dumps({'error': shown.for_page})}\n"

    unbuffered = {"X-Accel-Buffering": "no"}
    return Response(
        stream_with_context(lines()), mimetype="application/x-ndjson", headers=unbuffered
    )


def _steps(name: str) -> Iterator[dict[str, Any]]:
    if not _ONE_AT_A_TIME.acquire(blocking=False):
        raise InputError("The server is fetching another station. Try again in a minute.")
    try:
        with disk.staging() as folder:
            years, results = ndbc.every_year(), []
            for result in ndbc.fetch_years(name, folder, years):
                results.append(result)
                yield {"share": len(results) / len(years), "year": result.year}
            message = ndbc.account(name, results)
            paths = [result.path for result in results if result.outcome == "fetched"]
            streams = ((path.name, io.BytesIO(path.read_bytes())) for path in paths)
            dataset = datasets.save(streams, "record", user())
    finally:
        _ONE_AT_A_TIME.release()
    source = f"dataset:{dataset.id}"
    if error := Source(Study(source=source)).reading.error:
        datasets.delete(dataset.id, user())
        raise InputError(f"{message} They give no wave record: {error}")
    yield {"value": source, "message": message}
