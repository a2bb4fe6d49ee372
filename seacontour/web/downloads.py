"""Routes that give files of the study in the address: `s` is its token, `name` its title."""

import io
import re
import tempfile
from typing import IO

from flask import Blueprint, Response, jsonify, request, send_file

from components.report.html import to_html
from components.report.sections import build_report
from components.report.workbook import to_workbook
from components.tables.catalogue import TABLES
from components.tables.responses import waves_table
from components.tables.table import Table
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS, RANKING, SlowStage
from services.compute import jobs
from services.compute.cache import key_of
from services.store import studies, study_files
from services.store.configuration import configuration
from services.study.study import Study

downloads = Blueprint("downloads", __name__)
_KEEP_SECONDS = 300  # of a file that a job has made
_EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _study() -> Study:
    return Study.from_token(request.args.get("s"))


def _title() -> str:
    name = request.args.get("name") or Analysis(_study()).source_label
    return studies.clean_name(name[: studies.LONGEST_NAME])


def _file(content: bytes | IO[bytes], name: str, ending: str, mimetype: str) -> Response:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-") or "study"
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    return send_file(stream, mimetype, as_attachment=True, download_name=f"{stem}.{ending}")


def _csv(table: Table) -> bytes:
    return table.csv().encode("utf-8-sig")  # the byte-order mark makes Excel read it as UTF-8


def make_file(
    study: Study, file: str, title: str, progress: jobs.Progress = lambda _: None
) -> bytes:
    """The report, the workbook, or a table as CSV."""
    analysis = Analysis(study)
    if file.endswith(".csv"):
        return _csv(TABLES[file.removesuffix(".csv")](analysis))
    report = build_report(analysis, title, lambda share: progress(0.8 * share))
    return to_workbook(report) if file == "tables.xlsx" else to_html(report).encode()


def _computed(file: str, name: str, mimetype: str, *stages: SlowStage) -> Response:
    """What is slow runs as a job, which the request waits for. With `ready` in the query it does
    not wait, and answers with how far the work has come: see `assets/downloads.js`."""
    analysis, is_asking = Analysis(_study()), "ready" in request.args
    arguments = {"study": analysis.study.token(), "file": file, "title": name}
    job = jobs.Job("download", key_of(arguments, analysis.stored_files), arguments, _KEEP_SECONDS)

    def progress(state: jobs.Pending) -> Response:
        return jsonify(ready=False, share=state.share)

    for stage in (stage for stage in stages if stage.is_wanted(analysis)):
        state = (jobs.watch if is_asking else jobs.wait)(stage.job(analysis))
        if isinstance(state, jobs.Pending):
            return progress(state)
    patience = 1 if file.endswith(".csv") else 0.05  # a report is never quick enough
    made = jobs.here_or_as_job(
        job, lambda: make_file(analysis.study, file, name), patience=patience
    )
    if is_asking:
        return progress(made) if isinstance(made, jobs.Pending) else jsonify(ready=True)
    content = jobs.wait(job) if isinstance(made, jobs.Pending) else made
    return _file(content, name, file.rpartition(".")[2], mimetype)


@downloads.get("/waves.csv")
def waves() -> Response:
    """A seeded wave time series for the sea state in the query."""
    hs, tp = (request.args.get(name, -1.0, type=float) for name in ("hs", "tp"))
    series = waves_table(*Analysis(_study()).long_term.waves(hs, tp))
    return _file(_csv(series), "waves", "csv", "text/csv")


@downloads.get("/<name>.csv")
def table(name: str) -> Response:
    TABLES.require(name)
    slow: list[SlowStage] = [BANDS] if name == "bands" else [RANKING] if name == "ranking" else []
    return _computed(f"{name}.csv", name, "text/csv", *slow)


@downloads.get("/report.html")
def html_report() -> Response:
    return _computed("report.html", _title(), "text/html", BANDS, RANKING)


@downloads.get("/tables.xlsx")
def workbook() -> Response:
    return _computed("tables.xlsx", _title(), _EXCEL, BANDS, RANKING)


@downloads.get("/study.json")
def study_json() -> Response:
    return _file(study_files.to_json(_study(), _title()), _title(), "json", "application/json")


@downloads.get("/bundle.zip")
def bundle() -> Response:
    stream = tempfile.TemporaryFile(dir=configuration().folder("incoming"))  # noqa: SIM115 (send_file closes it)
    study_files.write_bundle(_study(), _title(), stream)
    stream.seek(0)
    return _file(stream, _title(), "zip", "application/zip")
