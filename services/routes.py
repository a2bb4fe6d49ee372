"""Uploads and downloads: plain Flask routes, since Dash callbacks carry files as base64 text."""

from flask import Blueprint, Response, jsonify, request

from engine.errors import InputError
from engine.records.formats.unpack import MOST_BYTES, MOST_FILES, TOO_LARGE
from engine.records.options import Question
from services import datasets
from services.analysis import Analysis
from services.study import Study
from services.tables import TABLES

routes = Blueprint("seacontour", __name__)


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


@routes.get("/download/<name>.csv")
def download(name: str) -> Response:
    table = TABLES[name](Analysis(Study.from_token(request.args.get("s"))))
    # The byte-order mark makes Excel read the file as UTF-8.
    response = Response(table.csv().encode("utf-8-sig"), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.csv")
    return response
