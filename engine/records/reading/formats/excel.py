"""Convert each sheet of a workbook (.xlsx, .xlsb, .xls, .ods) to text, to be read as a CSV is."""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from engine.records.reading.formats.unpack import Budget, Content, read_member
from engine.records.reading.formats.workbooks import binary, ods, xlsx
from engine.records.reading.formats.workbooks.extent import CellBudget, TooCostly
from engine.records.reading.options import source_error

_HALF_SECOND = timedelta(milliseconds=500)
_STRAYS_NAMED = 5


def sheets_as_text(content: Content, notes: list[str] | None = None) -> dict[str, bytes]:
    """Return each non-empty sheet as tab-separated text. Stray cells are reported in `notes`."""
    from python_calamine import CalamineWorkbook

    budget = CellBudget()
    try:
        with TemporaryDirectory() as folder:
            path = _save_compact_copy(content.data, Path(folder), budget)
            with CalamineWorkbook.from_path(path) as book:
                texts = {n: _as_text(book.get_sheet_by_name(n)) for n in book.sheet_names}
    except TooCostly as error:
        raise source_error(f"{content.name} {error}") from None
    except BaseException as error:
        # The library has no single class for a damaged file, and its panics are not Exceptions.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise source_error(
            f"{content.name} cannot be opened as a workbook ({str(error)[:200]}). Save it again, "
            "or as CSV."
        ) from None
    if budget.strays and notes is not None:
        notes.append(_stray_note(content.name, budget.strays))
    return {name: text for name, text in texts.items() if text}


def _stray_note(name: str, strays: list[str]) -> str:
    if len(strays) == 1:
        return f"{name} has a stray cell at {strays[0]}, far from its table. It is left out."
    where = ", ".join(strays[:_STRAYS_NAMED]) + (" and others" if strays[_STRAYS_NAMED:] else "")
    return f"{name} has {len(strays):,} stray cells far from its table: {where}. They are left out."


def _save_compact_copy(data: bytes, folder: Path, budget: CellBudget) -> Path:
    """Save a copy that is cheap to open, so that the library sees only checked parts."""
    if not data.startswith(b"PK"):
        (path := folder / "book.xls").write_bytes(binary.xls(data, budget))
        return path
    archive, unpacking = zipfile.ZipFile(io.BytesIO(data)), Budget()
    parts = {m.filename: read_member(archive, m, unpacking) for m in archive.infolist()}
    if "content.xml" in parts:
        path, parts["content.xml"] = folder / "book.ods", ods.content(parts["content.xml"], budget)
    elif any(name.lower().endswith("workbook.bin") for name in parts):
        path = folder / "book.xlsb"
        parts |= _xlsb_parts(parts, budget)
    else:
        path = folder / "book.xlsx"
        parts |= _xlsx_parts(parts, budget)
    with zipfile.ZipFile(path, "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, part)
    return path


def _xlsx_parts(parts: dict[str, bytes], budget: CellBudget) -> dict[str, bytes]:
    sheets = {name: xlsx.sheet(xml, budget) for name, xml in parts.items() if b"sheetData" in xml}
    changed = {name: xml for name, (xml, _) in sheets.items()}
    cells = sum(count for _, count in sheets.values())
    return changed | {
        name: xlsx.shared_texts(xml, list(changed.values()), cells, budget)
        for name, xml in parts.items()
        if name.lower().endswith("sharedstrings.xml")
    }


def _xlsb_parts(parts: dict[str, bytes], budget: CellBudget) -> dict[str, bytes]:
    texts = b"".join(part for n, part in parts.items() if n.lower().endswith("sharedstrings.bin"))
    lengths = binary.xlsb_text_lengths(texts)
    sheets = (name for name in parts if "sheets/" in name.lower() and name.lower().endswith(".bin"))
    return {name: binary.xlsb_sheet(parts[name], lengths, budget) for name in sheets}


def _as_text(sheet: Any) -> bytes:
    out = io.StringIO()
    if sheet.height:
        writer = csv.writer(out, delimiter="\t", lineterminator="\n")
        writer.writerows(
            [c if type(c) is float and c % 1 else _text(c) for c in row]
            for row in sheet.iter_rows()
        )
    return out.getvalue().encode()


def _text(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell
    if isinstance(cell, datetime):
        # A workbook stores days as a float, so the hour can come back a moment early.
        return (cell + _HALF_SECOND).isoformat("T", "seconds")
    return " ".join(cell.split()) if isinstance(cell, str) else cell
