"""Workbooks (.xlsx, .xls, .ods). A sheet becomes text, so that it is read exactly as a CSV is."""

import csv
import io
from datetime import datetime, timedelta
from typing import Any

from engine.errors import InputError
from engine.records.formats.unpack import MOST_BYTES, Content

_MOST_CELLS = MOST_BYTES // 10


def sheets_as_text(content: Content) -> dict[str, bytes]:
    """Each sheet that has cells, tab-separated."""
    from python_calamine import CalamineWorkbook

    texts = {}
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content.data))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            if sheet.height * sheet.width > _MOST_CELLS:
                raise ValueError(f"sheet {name} has over {_MOST_CELLS:,} cells")
            if sheet.height:
                out = io.StringIO()
                writer = csv.writer(out, delimiter="\t", lineterminator="\n")
                writer.writerows(map(_text, row) for row in sheet.iter_rows())
                texts[name] = out.getvalue().encode()
    except Exception as error:  # the library has no one class for a damaged file
        raise InputError(
            f"{content.name} cannot be opened as a workbook ({error}). Save it again, or as CSV.",
            about="source",
        ) from None
    return texts


def _text(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell
    if isinstance(cell, datetime):
        # A workbook stores days as a float, so the hour can come back a moment early.
        return (cell + timedelta(milliseconds=500)).isoformat(timespec="seconds")
    return " ".join(cell.split()) if isinstance(cell, str) else cell
