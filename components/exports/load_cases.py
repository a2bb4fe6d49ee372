"""Load cases as files for simulators."""

import io
from collections.abc import Callable

import xlsxwriter

from components.exports.export import Export
from components.exports.openfast import seastate_files
from components.exports.orcaflex import variation_files
from components.tables.load_cases import by_case, list_table, runs_table, whole_table
from components.tables.table import Table
from engine.errors import MARKS, without_flags
from services.analysis.load_cases import LoadCaseStages

CSV, EXCEL = "load-cases.csv", "load-cases.xlsx"
ORCAFLEX, OPENFAST = "load-cases-orcaflex.zip", "load-cases-openfast.zip"
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _csv(stages: LoadCaseStages) -> bytes:
    stages.require_cases()
    return whole_table(stages).csv().encode("utf-8-sig")


def _workbook(stages: LoadCaseStages) -> bytes:
    stages.require_cases()
    notes = [
        [MARKS[note.severity], without_flags(note.text)]
        for note in (*stages.notes, *by_case(stages.cases))
    ]
    tables = [
        whole_table(stages),
        runs_table(stages.cases),
        Table("Notes", [("Severity", ""), ("Message", "")], notes, list_table(stages).basis),
    ]
    out = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(out, options) as book:
        bold = book.add_format({"bold": True})
        for table in tables:
            sheet = book.add_worksheet(table.title)
            sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
            sheet.write(0, 0, table.basis)
            sheet.write_row(1, 0, table.headings, bold)
            for number, row in enumerate(table.rows, 2):
                sheet.write_row(number, 0, row)
            for column, cells in enumerate(zip(table.headings, *table.rows[:200], strict=True)):
                sheet.set_column(column, column, min(max(len(str(c)) for c in cells) + 2, 60))
            sheet.freeze_panes(2, 1)
    return out.getvalue()


def _export(mimetype: str, make: Callable[[LoadCaseStages], bytes]) -> Export:
    return Export(mimetype, lambda analysis: make(LoadCaseStages(analysis)))


EXPORTS: dict[str, Export] = {
    CSV: _export("text/csv", _csv),
    EXCEL: _export(_WORKBOOK, _workbook),
    ORCAFLEX: _export("application/zip", variation_files),
    OPENFAST: _export("application/zip", seastate_files),
}
