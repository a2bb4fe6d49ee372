"""Every table of a report as a sheet of one workbook, at full precision."""

import io
import math
from typing import Any

import xlsxwriter

from components.report.content import Report
from components.report.title_block import title_table
from components.tables.column import SHARE, text_columns
from components.tables.table import Table
from engine.errors import MARKS, without_flags

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_ROWS = 100_000


def checks_table(report: Report) -> Table:
    rows = [
        [section.title, MARKS[note.severity], without_flags(note.text)]
        for section in report.sections
        for note in section.notes
    ]
    rows += [["Contents", MARKS["note"], text] for text in report.left_out]
    columns = text_columns(section="Section", severity="Severity", message="Message")
    return Table("Checks and notes", columns, rows)


def to_workbook(report: Report) -> bytes:
    tables = {k: t for s in report.sections for k, t in (s.tables | s.data).items() if t.rows}
    for name, (number, table) in report.numbered_tables().items():
        tables[name] = table.titled(f"Table {number}. {table.title}")
    first = next(iter(tables))
    front = {first: tables[first], "checks": checks_table(report)}
    front["title-block"] = title_table(report.title_block)
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"title": report.title, "author": report.title_block["author"].text})
        for name, table in (front | tables).items():
            _fill(book, book.add_worksheet(name.replace("-", " ").capitalize()), table.for_export)
    return out.getvalue()


def _fill(book: Any, sheet: Any, table: Table) -> None:
    """Write a table to a sheet. Text is written as text, so that it never becomes a formula."""
    bold = book.add_format({"bold": True})
    cut = f" Only the first {_MOST_ROWS:,} rows are included." if table.rows[_MOST_ROWS:] else ""
    sheet.write_string(0, 0, table.title, bold)
    sheet.write_string(1, 0, table.basis + cut)
    for column, (heading, spec) in enumerate(table.columns):
        sheet.write_string(2, column, heading, bold)
        texts = [row[column] for row in table.rows[:200] if isinstance(row[column], str)]
        decimals = "3" if spec == SHARE else spec[-2] if spec.endswith("f") else ""
        shown = {"num_format": f"0.{'0' * int(decimals)}".rstrip(".")} if decimals else {}
        width = min(max(10, len(heading), *map(len, texts)) + 2, 120)
        sheet.set_column(column, column, width, book.add_format(shown))
    for number, row in enumerate(table.rows[:_MOST_ROWS], 3):
        for column, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(number, column, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(number, column, value)
    sheet.freeze_panes(3, 0)
