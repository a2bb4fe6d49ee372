"""Load cases as files for simulators."""

import io

import xlsxwriter

from components.export import Export
from components.report.workbook import WORKBOOK
from components.results.load_cases.openfast import seastate_files
from components.results.load_cases.orcaflex import variation_files
from components.results.load_cases.tables import by_case, list_table, runs_table, whole_table
from components.tables.column import text_columns
from components.tables.table import Table
from engine.errors import MARKS, without_flags
from services.analysis.analysis import Analysis

CSV, EXCEL = "load-cases.csv", "load-cases.xlsx"
ORCAFLEX, OPENFAST = "load-cases-orcaflex.zip", "load-cases-openfast.zip"


def _csv(analysis: Analysis) -> bytes:
    analysis.load_cases.require_cases()
    return whole_table(analysis).csv().encode("utf-8-sig")


def _workbook(analysis: Analysis) -> bytes:
    stages, columns = analysis.load_cases, text_columns(severity="Severity", message="Message")
    stages.require_cases()
    notes = [
        [MARKS[note.severity], without_flags(note.text)]
        for note in (*stages.notes, *by_case(stages.cases))
    ]
    tables = [
        whole_table(analysis),
        runs_table(stages.cases),
        Table("Notes", columns, notes, list_table(analysis).basis),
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


EXPORTS = {
    CSV: Export("text/csv", _csv),
    EXCEL: Export(WORKBOOK, _workbook),
    ORCAFLEX: Export("application/zip", variation_files),
    OPENFAST: Export("application/zip", seastate_files),
}
