"""Compact an .ods workbook, in which any row or cell may have a repeat count."""

import re
from itertools import pairwise

import numpy as np

from engine.numerics import Array
from engine.records.reading.formats.workbooks.extent import MOST_CELLS, CellBudget, Moves, TooCostly

_SHEET = re.compile(rb"<table:table[\s>]")
_ROW = re.compile(rb"<table:table-row[\s/>]")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell[\s/>]")
_EMPTY = re.compile(_CELL.pattern + rb"(?!office:value|[^<]*?office:(?:[a-z]{4,7}-)?value)")
_REPEATED = rb"""table:number-%b-repeated\s*=\s*["']\+?(\d+)["']"""
_ROWS, _COLUMNS = (re.compile(_REPEATED % lines) for lines in (b"rows", b"columns"))
_FORMULA = re.compile(rb"""table:formula\s*=\s*(?:"[^"<]*"|'[^'<]*')""")
_SPACES = re.compile(rb"""text:c\s*=\s*["']\+?\d{2,}["']""")
_SPARE_REPEATS = 1_500_000


def content(xml: bytes, budget: CellBudget) -> bytes:
    # Formulas are not read, and a run of spaces is read as one.
    xml = _SPACES.sub(b"", _FORMULA.sub(b"", xml))
    edges = [*_starts(_SHEET, xml).tolist(), len(xml)]
    sheets = (_sheet(xml[a:b], budget) for a, b in pairwise(edges))
    return b"".join([xml[: edges[0]], *sheets])


def _starts(pattern: re.Pattern[bytes], xml: bytes) -> Array:
    return np.fromiter(map(re.Match.start, pattern.finditer(xml)), np.int64)


def _repeats(pattern: re.Pattern[bytes], xml: bytes, starts: Array) -> Array:
    """Return each element's repeat count, skipping the column definitions before the first."""
    counts = np.ones(len(starts), np.int64)
    found = [(m.start(), min(int(m[1][:12]), 1 << 31)) for m in pattern.finditer(xml, starts[0])]
    if found:
        at, stated = np.array(found).T
        counts[np.searchsorted(starts, at, side="right") - 1] = stated
    return counts


def _sheet(xml: bytes, budget: CellBudget) -> bytes:
    row_starts, starts = _starts(_ROW, xml), _starts(_CELL, xml)
    if not len(row_starts) or not len(starts):
        return xml
    down, across = _repeats(_ROWS, xml, row_starts), _repeats(_COLUMNS, xml, starts)
    in_row = np.maximum(np.searchsorted(row_starts, starts) - 1, 0)
    before = np.cumsum(across) - across
    left = before - before[np.searchsorted(in_row, in_row)]
    top = (np.cumsum(down) - down)[in_row]
    filled = np.delete(np.arange(len(starts)), np.searchsorted(starts, _starts(_EMPTY, xml)))
    stops = np.append(starts[1:], len(xml))
    copies = across[filled].astype(float) * down[in_row[filled]]
    if copies.sum() > min(10 * len(filled) + _SPARE_REPEATS, MOST_CELLS):
        raise TooCostly("repeats the same cells over a very large area. Clear those cells.")
    sizes = (stops - starts)[filled]
    budget.take_text(float(np.maximum(copies - 1, 0) @ np.maximum(sizes - 150, 0)), len(filled))
    counts = copies.astype(np.int64)
    cell = np.repeat(filled, counts)
    nth = np.arange(len(cell)) - np.repeat(np.cumsum(counts) - counts, counts)
    below, beside = np.divmod(nth, across[cell])
    rows, columns = top[cell] + below, left[cell] + beside
    moves = budget.arrange(rows, columns)
    # Empty cells to the left of a table are held too, in each row.
    if moves is None and len(cell) and columns.min() > 25:
        moves = Moves(np.ones(len(cell), bool), rows, columns - columns.min())
    return xml if moves is None else _rebuilt(xml, moves, starts[cell], stops[cell])


def _rebuilt(xml: bytes, moves: Moves, starts: Array, stops: Array) -> bytes:
    out = bytearray(xml[: xml.index(b">") + 1] + b"<table:table-row>")
    row = column = 0
    order = np.lexsort((moves.columns, moves.rows))
    for k in order[moves.kept[order]]:
        while row < moves.rows[k]:
            out += b"<table:table-cell/></table:table-row><table:table-row>"
            row, column = row + 1, 0
        if gap := int(moves.columns[k]) - column:
            out += b'<table:table-cell table:number-columns-repeated="%d"/>' % gap
        out += _COLUMNS.sub(b"", xml[starts[k] : stops[k]].partition(b"</table:table-row")[0])
        column = int(moves.columns[k]) + 1
    return bytes(out) + b"</table:table-row>" + xml[xml.rindex(b"</table:table>") :]
