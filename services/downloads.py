"""Routes that give files of the study in the address: `s` is its token, `name` its title."""

import io
import re
import tempfile
from typing import IO

from flask import Blueprint, Response, request, send_file

from components.tables.table import Table
from services import jobs, report, studies, study_files
from services.analysis import Analysis
from services.long_term import LongTermStages
from services.settings import settings
from services.study import Study
from services.tables import TABLES

downloads = Blueprint("downloads", __name__)
_EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _study() -> Study:
    return Study.from_token(request.args.get("s"))


def _finished(*kinds: str) -> Analysis:
    """With its slow stages run as jobs, so that the bound on those holds here too."""
    analysis = Analysis(_study())
    for kind in kinds:
        jobs.wait(kind, analysis)
    return analysis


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
    return _csv("waves", LongTermStages(Analysis(_study())).waves(hs, tp))


@downloads.get("/<name>.csv")
def table(name: str) -> Response:
    slow = {"bands": ["band"], "ranking": ["rank"]}.get(name, [])
    return _csv(name, TABLES[name](_finished(*slow)))


@downloads.get("/report.html")
def html_report() -> Response:
    content = report.to_html(report.build(_finished(*jobs.KINDS), _title()))
    return _file(content.encode(), _title(), "html", "text/html")


@downloads.get("/tables.xlsx")
def workbook() -> Response:
    content = report.to_workbook(report.build(_finished(*jobs.KINDS), _title()))
    return _file(content, _title(), "xlsx", _EXCEL)


@downloads.get("/study.json")
def study_json() -> Response:
    return _file(study_files.to_json(_study(), _title()), _title(), "json", "application/json")


@downloads.get("/bundle.zip")
def bundle() -> Response:
    stream = tempfile.TemporaryFile(dir=settings().folder("incoming"))  # noqa: SIM115 (send_file closes it)
    study_files.write_bundle(_study(), _title(), stream)
    stream.seek(0)
    return _file(stream, _title(), "zip", "application/zip")
