"""Routes that give files of the study in the address: `s` is its token, `name` its title."""

import io
import re
import tempfile
from typing import IO

from flask import Blueprint, Response, request, send_file

from components.report.content import Report
from components.report.html import to_html
from components.report.sections import build_report
from components.report.workbook import to_workbook
from components.tables.catalogue import TABLES
from components.tables.responses import waves_table
from components.tables.table import Table
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS, RANKING, SlowStage
from services.compute import jobs
from services.store import studies, study_files
from services.store.configuration import configuration
from services.study.study import Study

downloads = Blueprint("downloads", __name__)
_EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _study() -> Study:
    return Study.from_token(request.args.get("s"))


def _finished(*stages: SlowStage) -> Analysis:
    """With its slow stages run as jobs, so that the bound on those holds here too."""
    analysis = Analysis(_study())
    for stage in stages:
        if stage.is_wanted(analysis):
            jobs.wait(stage.job(analysis))
    return analysis


def _report() -> Report:
    return build_report(_finished(BANDS, RANKING), _title())


def _title() -> str:
    name = request.args.get("name") or Analysis(_study()).source_label
    return studies.clean_name(name[: studies.LONGEST_NAME])


def _file(content: bytes | IO[bytes], name: str, ending: str, mimetype: str) -> Response:
    stem = re.sub(r"[^\w-]+", "-", name).strip("-") or "study"
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    return send_file(stream, mimetype, as_attachment=True, download_name=f"{stem}.{ending}")


def _csv(name: str, table: Table) -> Response:
    # The byte-order mark makes Excel read the file as UTF-8.
    return _file(table.csv().encode("utf-8-sig"), name, "csv", "text/csv")


@downloads.get("/waves.csv")
def waves() -> Response:
    """A seeded wave time series for the sea state in the query."""
    hs, tp = (request.args.get(name, -1.0, type=float) for name in ("hs", "tp"))
    return _csv("waves", waves_table(*Analysis(_study()).long_term.waves(hs, tp)))


@downloads.get("/<name>.csv")
def table(name: str) -> Response:
    slow: list[SlowStage] = [BANDS] if name == "bands" else [RANKING] if name == "ranking" else []
    return _csv(name, TABLES[name](_finished(*slow)))


@downloads.get("/report.html")
def html_report() -> Response:
    return _file(to_html(_report()).encode(), _title(), "html", "text/html")


@downloads.get("/tables.xlsx")
def workbook() -> Response:
    return _file(to_workbook(_report()), _title(), "xlsx", _EXCEL)


@downloads.get("/study.json")
def study_json() -> Response:
    return _file(study_files.to_json(_study(), _title()), _title(), "json", "application/json")


@downloads.get("/bundle.zip")
def bundle() -> Response:
    stream = tempfile.TemporaryFile(dir=configuration().folder("incoming"))  # noqa: SIM115 (send_file closes it)
    study_files.write_bundle(_study(), _title(), stream)
    stream.seek(0)
    return _file(stream, _title(), "zip", "application/zip")
