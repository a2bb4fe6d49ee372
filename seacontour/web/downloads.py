"""Routes that give files of the study in the address: `s` is its token, `name` its title."""

import io
import re
import tempfile
from functools import partial
from typing import IO

from flask import Blueprint, Response, jsonify, request, send_file

from components.report.html import to_html
from components.report.package import to_package
from components.report.workbook import WORKBOOK, to_workbook
from components.results.contents import as_reported
from components.results.index import EXPORTS, TABLES
from components.results.report import build_report
from components.results.responses import tables as responses
from components.tables.table import Table
from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS, RANKING, SlowStage
from services.compute import jobs
from services.compute.cache import key_of
from services.store import loans, naming, studies, study_files
from services.store.configuration import configuration
from services.store.owners import user
from services.study.study import Study

downloads = Blueprint("downloads", __name__)
_ROW_TABLES = [name for name, table in TABLES.items() if table.lists_rows]
_KEEP_SECONDS = 300  # of a file that a job has made
_REPORTS = {"report.html": "text/html", "tables.xlsx": WORKBOOK, "report.json": "application/json"}


def _study() -> Study:
    """Return the request's study, unless a link that lent some of its data has ended."""
    if "study" in request.args and "s" not in request.args:
        return studies.load(request.args["study"], user()).study
    study = Study.from_token(request.args.get("s"))
    loans.require_live(study)
    return study


def _title() -> str:
    name = request.args.get("name") or Analysis(_study()).source_label
    return naming.clean_name(name[: naming.LONGEST_NAME])


def _file(content: bytes | IO[bytes], name: str, ending: str, mimetype: str) -> Response:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-") or "study"
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    return send_file(stream, mimetype, as_attachment=True, download_name=f"{stem}.{ending}")


def _csv(table: Table) -> bytes:
    return table.csv().encode("utf-8-sig")  # the byte-order mark makes Excel read it as UTF-8


def make_file(
    study: Study,
    file: str,
    title: str,
    progress: jobs.Progress = lambda _: None,
    *,
    with_rows: bool = True,
) -> bytes:
    """Make the report, the workbook, an export, or a table as CSV."""
    analysis = Analysis(study)
    if file in EXPORTS:
        return EXPORTS[file].make(analysis)
    if file.endswith(".csv"):
        return _csv(TABLES[file.removesuffix(".csv")](analysis))
    report = build_report(analysis, title, lambda share: progress(0.8 * share))
    report = report if with_rows else report.without(_ROW_TABLES)
    if file == "report.json":
        return to_package(report)
    return to_workbook(report) if file == "tables.xlsx" else to_html(report).encode()


def _computed(file: str, name: str, mimetype: str, *stages: SlowStage) -> Response:
    """Send a file, waiting for a job if it is slow to make. With `ready` in the query, answer at
    once with how far the work has come: see `assets/downloads.js`."""
    analysis, is_asking = Analysis(_study()), "ready" in request.args
    with_rows = loans.may_list_rows(analysis.study)
    if not with_rows and file.removesuffix(".csv") in _ROW_TABLES:
        raise InputError(loans.WITHHELD)
    token = analysis.study.token()
    arguments = {"study": token, "file": file, "title": name, "with_rows": with_rows}
    job = jobs.Job("download", key_of(arguments, analysis.stored_files), arguments, _KEEP_SECONDS)

    def progress(state: jobs.Pending) -> Response:
        return jsonify(ready=False, share=state.share)

    for stage in (stage for stage in stages if stage.is_wanted(analysis)):
        state = (jobs.watch if is_asking else jobs.wait)(stage.job(analysis))
        if isinstance(state, jobs.Pending):
            return progress(state)
    patience = 1 if file.endswith(".csv") or file in EXPORTS else 0.05  # a report is never quick
    make = partial(make_file, analysis.study, file, name, with_rows=with_rows)
    made = jobs.here_or_as_job(job, make, patience=patience)
    if is_asking:
        return progress(made) if isinstance(made, jobs.Pending) else jsonify(ready=True)
    content = jobs.wait(job) if isinstance(made, jobs.Pending) else made
    loans.require_live(analysis.study)  # the link may have ended during the wait
    return _file(content, name, file.rpartition(".")[2], mimetype)


@downloads.get("/waves.csv")
def waves() -> Response:
    """Send a seeded wave time series for the sea state in the query."""
    hs, tp = (request.args.get(name, -1.0, type=float) for name in ("hs", "tp"))
    series = responses.waves(*Analysis(_study()).long_term.waves(hs, tp))
    return _file(_csv(series), "waves", "csv", "text/csv")


@downloads.get("/<name>.csv")
def table(name: str) -> Response:
    return _computed(f"{name}.csv", name, "text/csv", *filter(None, [TABLES[name].waits_for]))


@downloads.get("/report.html")
@downloads.get("/tables.xlsx")
@downloads.get("/report.json")
def whole_report() -> Response:
    """Send the report. The browser makes the zip from its JSON, since the server cannot draw."""
    file = request.path.rpartition("/")[2]
    slow: list[SlowStage] = [BANDS, RANKING] if as_reported(_study()).rank else [BANDS]
    return _computed(file, _title(), _REPORTS[file], *slow)


@downloads.get("/study.json")
def study_json() -> Response:
    return _file(study_files.to_json(_study(), _title()), _title(), "json", "application/json")


@downloads.get("/bundle.zip")
def bundle() -> Response:
    loans.require_copying(_study())
    stream = tempfile.TemporaryFile(dir=configuration().folder("incoming"))  # noqa: SIM115 (send_file closes it)
    study_files.write_bundle(_study(), _title(), stream)
    stream.seek(0)
    return _file(stream, _title(), "zip", "application/zip")


@downloads.get("/<file>")
def export(file: str) -> Response:
    return _computed(file, file.rpartition(".")[0], EXPORTS[file].mimetype)
