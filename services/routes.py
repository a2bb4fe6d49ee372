"""Uploads and downloads: plain Flask routes, since Dash callbacks carry files as base64 text."""

from collections.abc import Callable

from flask import Blueprint, Response, jsonify, request

from components.tables.table import Table
from engine.errors import InputError
from engine.records.formats.unpack import MOST_BYTES, MOST_FILES, TOO_LARGE, Content
from engine.records.options import Question
from engine.registry import Registry
from engine.response import transfer_files
from engine.response.measured import MeasuredResponse, read_runs
from services import datasets
from services.analysis import Analysis
from services.long_term import LongTermStages
from services.source import open_small
from services.study import Study
from services.tables import TABLES

routes = Blueprint("seacontour", __name__)
_ATTACHMENTS: Registry[Callable[[Content], object]] = Registry(
    "kind of file",
    {
        "rao": lambda content: transfer_files.read_rao(content, transfer_files.Choice()),
        "drift": lambda content: transfer_files.read_drift(content, transfer_files.Choice()),
        "table": MeasuredResponse.of,
        "campaign": lambda content: read_runs(content, "campaign"),
    },
)


@routes.errorhandler(InputError)
def bad_input(error: InputError) -> tuple[Response, int]:
    return jsonify(error=error.for_page), 400


@routes.errorhandler(413)
def too_large(_: Exception) -> tuple[Response, int]:
    return jsonify(error=TOO_LARGE), 413


@routes.post("/api/datasets")
def upload() -> Response:
    """Keep the files if they can be read or only need a choice, and answer with the source to put
    in a study."""
    request.max_content_length = MOST_BYTES + 1000 * MOST_FILES
    request.max_form_parts = MOST_FILES
    dataset = datasets.save(
        (f.filename or "unnamed", f.stream) for f in request.files.getlist("files")
    )
    source = f"dataset:{dataset.id}"
    try:
        rows = len(Analysis(Study(source=source)).reading.record)
    except Question as question:
        return jsonify(value=source, question=question.for_page)
    except Exception:
        datasets.delete(dataset.id)
        raise
    return jsonify(value=source, message=f"Read {rows:,} sea states from {dataset.label}.")


@routes.post("/api/attachments/<kind>")
def attach(kind: str) -> Response:
    """Keep one small file, such as an RAO, if it can be read or only needs a choice."""
    read = _ATTACHMENTS[kind]
    request.max_content_length = transfer_files.MOST_BYTES + 10_000
    dataset = datasets.save(
        ((f.filename or "unnamed", f.stream) for f in request.files.getlist("files")[:1]), kind
    )
    try:
        read(open_small(dataset.files[0], kind))
    except Question:
        pass
    except Exception:
        datasets.delete(dataset.id)
        raise
    return jsonify(value=dataset.id, message=f"Added {dataset.label}.")


@routes.get("/download/waves.csv")
def waves() -> Response:
    """A seeded wave time series for the sea state in the query."""
    analysis = Analysis(Study.from_token(request.args.get("s")))
    hs, tp = (request.args.get(name, -1.0, type=float) for name in ("hs", "tp"))
    return _csv("waves", LongTermStages(analysis).waves(hs, tp))


@routes.get("/download/<name>.csv")
def download(name: str) -> Response:
    return _csv(name, TABLES[name](Analysis(Study.from_token(request.args.get("s")))))


def _csv(name: str, table: Table) -> Response:
    # The byte-order mark makes Excel read the file as UTF-8.
    response = Response(table.csv().encode("utf-8-sig"), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.csv")
    return response
