"""Routes that store things. They are plain Flask, since Dash carries files as base64 text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from flask import Blueprint, Response, jsonify, request

from engine.design.load_cases.seastate_file import SeaStateFile
from engine.errors import InputError, counted
from engine.hydro import transfer
from engine.hydro.reader import read_drift, read_rao
from engine.hydro.recognition import Diffraction, diffraction_among
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import MOST_BYTES, MOST_FILES, Content
from engine.records.reading.options import Question
from engine.records.reading.reader import Reading
from engine.response.catalogue import response_settings
from engine.response.measured import MeasuredResponse, read_runs
from engine.settings import Setting
from services.analysis.files import open_small
from services.analysis.source import Source
from services.store import datasets, studies, study_files
from services.store.configuration import configuration
from services.store.entries import Saved
from services.store.owners import user
from services.study.study import Study

api = Blueprint("api", __name__)
# A file of any other kind is read only once its response is built.
_READERS: dict[str, Callable[[Content], object]] = {
    "rao": lambda content: read_rao(content, Answers()),
    "drift": lambda content: read_drift(content, Answers()),
    "table": MeasuredResponse.from_file,
    "campaign": lambda content: read_runs(content, "campaign"),
    "openfast": SeaStateFile.read,
}


@contextmanager
def _uploaded(kind: str, most_bytes: int, most_files: int) -> Iterator[datasets.Dataset]:
    """Store the request's files as a dataset, and delete it again if the block raises."""
    request.max_content_length = most_bytes + 10_000 + 1000 * most_files
    request.max_form_parts = MOST_FILES
    files = sorted(request.files.getlist("files")[:most_files], key=lambda f: f.filename or "")
    dataset = datasets.save(((f.filename or "unnamed", f.stream) for f in files), kind, user())
    try:
        yield dataset
    except Exception:
        datasets.delete(dataset.id, user())
        raise


@api.post("/datasets")
def upload() -> Response:
    """Store a record if it can be read or only needs a choice, and return its study `source`."""
    with _uploaded("record", MOST_BYTES, MOST_FILES) as dataset:
        reading = _reading(dataset)
        if (found := diffraction_among(dataset.files, reading)) and found.certain:
            raise InputError(found.statement)
        return _as_record(dataset, reading)


@api.post("/files")
def receive() -> Response:
    """Detect what the files are, store them, and return their `kind`. An ambiguous table is not
    stored, and the reply lists its `choices`, unless the query has `prefer=record`."""
    request.max_content_length = study_files.MOST_BUNDLE_BYTES
    request.max_form_parts = MOST_FILES
    files = request.files.getlist("files")
    if study := next((file for file in files if study_files.is_study(file.stream)), None):
        if len(files) > 1:
            raise InputError(f"{study.filename} is a study. Drop it on its own.")
        return import_study()
    with _uploaded("record", MOST_BYTES, MOST_FILES) as dataset:
        reading = _reading(dataset)
        found = diffraction_among(dataset.files, reading)
        if not found or (not found.certain and request.args.get("prefer") == "record"):
            return _as_record(dataset, reading)
        if found.certain:
            return _as_response(dataset, found)
    datasets.delete(dataset.id, user())
    question = f"{found.name} does not make clear what it holds. Choose how to read it."
    return jsonify(kind=None, question=question, choices=["record", *found.uses])


def _reading(dataset: datasets.Dataset) -> Reading:
    return Source(Study(source=f"dataset:{dataset.id}")).reading


def _as_record(dataset: datasets.Dataset, reading: Reading) -> Response:
    answer = {"kind": "record", "value": f"dataset:{dataset.id}"}
    try:
        record = reading.record
    except Question as question:
        return jsonify(answer | {"question": question.for_page})
    what = "a scatter table" if record.scatter_table else counted(len(record), "sea state")
    return jsonify(answer | {"message": f"Read {what} from “{dataset.label}”."})


def _as_response(dataset: datasets.Dataset, found: Diffraction) -> Response:
    if not found.uses:
        raise InputError(found.problem)
    if not found.alone:
        raise InputError(f"{found.statement} Drop it on its own.")
    kind = found.uses[0]
    datasets.reclassify(dataset, kind)
    message = f"Read {dataset.label} as {'an RAO' if kind == 'rao' else 'wave drift forces'}."
    if found.uses == ("rao", "drift"):
        message += " To use its drift forces, drop it on the file field of a slow-drift response."
    return jsonify(kind=kind, value=dataset.id, message=message)


@api.post("/attachments/<kind>")
def attach(kind: str) -> Response:
    """Store one small file, such as an RAO, if it can be read or only needs a choice."""
    if kind not in _READERS and not response_settings().get(kind, Setting("")).file:
        raise InputError(f"There is no kind of file called {kind[:40]!r}.")
    with _uploaded(kind, transfer.MOST_BYTES, 1) as dataset, suppress(Question):
        content = open_small(dataset.files[0], kind)
        if kind in _READERS:
            _READERS[kind](content)
    return jsonify(kind=kind, value=dataset.id, message=f"Added {dataset.label}.")


def _listed(dataset: datasets.Dataset) -> dict[str, Any]:
    keys = ("id", "label", "names", "kind", "checksum", "created", "size")
    return {key: getattr(dataset, key) for key in keys}


@api.get("/datasets")
def list_datasets() -> Response:
    return jsonify([_listed(dataset) for dataset in datasets.listing(user())])


@api.patch("/datasets/<identifier>")
def rename_dataset(identifier: str) -> Response:
    """Rename a dataset to the `name` in the body."""
    body = request.get_json(silent=True)
    name = body.get("name") if isinstance(body, dict) else None
    return jsonify(_listed(datasets.rename(identifier, name, user())))


@api.delete("/datasets/<identifier>")
def delete_dataset(identifier: str) -> Response:
    studies.delete_dataset(identifier, user())
    return jsonify(message="Deleted.")


def address(entry: Saved) -> str:
    key = "shared" if entry.kind == "link" else "study"
    return f"{configuration().url_prefix}?{key}={entry.id}"


def _described(entry: Saved) -> dict[str, Any]:
    """Describe an entry, for its owner only: the token holds the real dataset ids."""
    named = {key: getattr(entry, key) for key in ("id", "kind", "name", "saved", "revision")}
    terms = vars(entry.terms) if entry.kind == "link" else {}
    return named | terms | {"token": entry.study.token(), "url": address(entry)}


def _body() -> dict[str, Any]:
    if not isinstance(body := request.get_json(silent=True), dict):
        raise InputError("Send a JSON object with what is to be changed.")
    return body


def _posted() -> tuple[Study, object]:
    """Return the posted study and its `name`. The body gives the study as a `token` from a page's
    address, in full as `study`, or as the id of a saved study to copy it `from`."""
    body = request.get_json(silent=True)
    if not isinstance(body, dict) or not (body.get("token") or {"study", "from"} & set(body)):
        raise InputError("Send JSON with a name, and a study or its token.")
    if body.get("token"):
        return Study.from_token(body["token"]), body.get("name")
    if "study" in body:
        return Study.parse(body["study"]), body.get("name")
    return studies.load(str(body["from"]), user()).study, body.get("name")


def _expected() -> studies.Expected:
    if "If-Match" not in request.headers or request.if_match.star_tag:
        return None
    return request.if_match.as_set(include_weak=True)


@api.errorhandler(studies.Stale)
def refuse_stale(error: studies.Stale) -> tuple[Response, int]:
    return jsonify(error=str(error), latest=_described(error.latest)), 412


@api.get("/studies")
def list_studies() -> Response:
    return jsonify([_described(entry) for entry in studies.listing(user())[0]])


@api.post("/studies")
@api.put("/studies/<identifier>")
def save_study(identifier: str = "") -> Response:
    entry = studies.save(*_posted(), user(), over=identifier, expected=_expected())
    return jsonify(_described(entry))


@api.patch("/studies/<identifier>")
def rename_study(identifier: str) -> Response:
    return jsonify(_described(studies.rename(identifier, _body().get("name"), user(), _expected())))


@api.get("/studies/<identifier>/revisions")
def list_revisions(identifier: str) -> Response:
    def described(entry: Saved) -> dict[str, Any]:
        url = f"{address(entry)}&revision={entry.revision}"
        return _described(entry) | {"url": url, "has_data": studies.has_data(entry)}

    return jsonify(list(map(described, studies.earlier(identifier, user()))))


@api.post("/studies/<identifier>/revisions/<int:number>/restore")
def restore_revision(identifier: str, number: int) -> Response:
    return jsonify(_described(studies.restore(identifier, number, user())))


@api.post("/links")
def share() -> Response:
    """Create a share link. The body may also have `may_copy`, and the day the link `ends`."""
    return jsonify(_described(studies.save(*_posted(), user(), kind="link", terms=_body())))


@api.patch("/links/<identifier>")
def change_link(identifier: str) -> Response:
    return jsonify(_described(studies.set_terms(identifier, user(), _body())))


@api.delete("/studies/<identifier>")
def delete_study(identifier: str) -> Response:
    studies.delete(identifier, user())
    return jsonify(message="Deleted.")


@api.post("/studies/import")
def import_study() -> Response:
    request.max_content_length = study_files.MOST_BUNDLE_BYTES
    if not (file := request.files.get("files")):
        raise InputError("No file arrived. Choose a study or a bundle.")
    found = study_files.read(file.stream, user())
    study_files.require_data(found)
    entry = studies.save(found.study, found.name, user())
    return jsonify(_described(entry) | {"message": f"Added “{entry.name}”."})
