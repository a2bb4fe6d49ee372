"""Compact the XML parts of an .xlsx workbook."""

import re
from array import array

import numpy as np

from engine.numerics import Array
from engine.records.reading.formats.workbooks.extent import CellBudget, address

_TAG = re.compile(rb"<((?:[\w.-]{1,40}:)?)(c|row)(?=[\s/>])([^<>]*)>")
_PLACE = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]*)\$?(\d*)["']""")
_CONTENT = re.compile(rb"<(?:[\w.-]{1,40}:)?(?:v|is)[\s/>]")
_ITEM = re.compile(rb"<((?:[\w.-]{1,40}:)?)si[\s>]")
_COUNTS = re.compile(rb"""\s(?:uniqueCount|count)\s*=\s*["'][^"'<]*["']""")
_SHORTENED = 200
_STEP = 1 << 22


def sheet(xml: bytes, budget: CellBudget) -> tuple[bytes, int]:
    """Return the sheet with its cells moved together, and an upper bound on their number."""
    if (places := _usual_places(xml)) and budget.fits_as_it_is(*places):
        return xml, len(places[0])
    rows, columns, starts, stops = _filled_cells(xml).T
    moves = budget.arrange(rows, columns)
    if moves is None:
        return xml, len(rows)
    head = re.search(rb"<((?:[\w.-]{1,40}:)?)sheetData[^<>]*>", xml)
    if head is None:
        raise ValueError("a sheet has cells outside its data")
    prefix, last = head[1], -1
    out = bytearray(xml[: head.end()])
    for k in np.flatnonzero(moves.kept)[np.argsort(moves.rows[moves.kept], kind="stable")]:
        row, cell = int(moves.rows[k]), xml[starts[k] : stops[k]]
        if row != last:
            out += b"</%brow>" % prefix * (last >= 0) + b'<%brow r="%d">' % (prefix, row + 1)
            last = row
        tag, _, rest = cell.partition(b">")
        name, *attributes = _PLACE.sub(b"", tag).split(None, 1)
        place = address(row, int(moves.columns[k])).encode()
        out += b'%b r="%b" %b>%b' % (name, place, b"".join(attributes), rest)
    out += b"</%brow></%bsheetData></%bworksheet>" % (prefix, prefix, prefix)
    return bytes(out), len(rows)


def _usual_places(xml: bytes) -> tuple[Array, Array] | None:
    """Return the rows and columns of all cells, filled or not, if each starts as Excel writes it:
    <c r="B7". This fast path serves nearly every workbook."""
    if re.search(rb":c[\s/>]", xml):
        return None
    data, rows, columns = np.frombuffer(xml, np.uint8), [], []
    for offset in range(0, len(data), _STEP):
        part = np.concatenate([data[offset : offset + _STEP + 20], np.zeros(20, np.uint8)])
        at = np.flatnonzero(part[:_STEP] == ord("<"))
        at = at[part[at + 1] == ord("c")]
        at = at[part[at + 2] < ord("A")]
        if any((part[at + k] != byte).any() for k, byte in enumerate(b' r="', 2)):
            return None
        at += 6
        column = _digits(part, at, ord("A"), 26, 1, 3)
        row = _digits(part, at, ord("0"), 10, 0, 7)
        if not ((part[at] == ord('"')).all() and row.all() and column.all()):
            return None
        rows.append(row - 1)
        columns.append(column - 1)
    return np.concatenate(rows), np.concatenate(columns)


def _digits(data: Array, at: Array, first: int, base: int, worth: int, most: int) -> Array:
    """Parse the numbers that start `at`, and move `at` past them. The digit `first` is `worth`."""
    numbers = np.zeros(len(at), np.int32)
    for _ in range(most):
        digit = data[at] - np.uint8(first)
        if not (more := digit < base).any():
            break
        numbers = np.where(more, numbers * base + digit + worth, numbers)
        at += more
    return numbers


def _filled_cells(xml: bytes) -> Array:
    """Return the row, column, start and end of each cell with a value. A row or a cell with no
    address follows the one before it."""
    found, row, column, end = array("q"), -1, -1, 0
    for tag in _TAG.finditer(xml):
        place = _PLACE.search(tag[3])
        letters, digits = place.groups() if place else (b"", b"")
        if len(letters) > 6 or len(digits) > 10 or (digits and not int(digits)):
            raise ValueError("a cell has no valid address")
        if tag[2] == b"row":
            row, column = int(digits) - 1 if digits else row + 1, -1
            continue
        column = _column(letters) if letters else column + 1
        if tag[3].endswith(b"/"):
            continue
        if tag.start() < end:
            raise ValueError("a cell is not closed")
        closing = xml.index(b"</%bc" % tag[1], tag.end())
        end = xml.index(b">", closing) + 1
        if _CONTENT.search(xml, tag.end(), closing):
            found.extend((int(digits) - 1 if digits else max(row, 0), column, tag.start(), end))
    return np.array(found, np.int64).reshape(-1, 4)


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - 64
    return number - 1


def shared_texts(xml: bytes, sheets: list[bytes], cells: int, budget: CellBudget) -> bytes:
    """Return the shared strings, with long ones truncated if their copies would not fit."""
    xml = _COUNTS.sub(b"", xml[:2000]) + xml[2000:]  # else the library allocates these
    items = list(_ITEM.finditer(xml))
    stops = [item.start() for item in items[1:]] + [len(xml)]
    sizes = [stop - item.start() for item, stop in zip(items, stops, strict=False)]
    if max(sizes, default=0) <= _SHORTENED or budget.has_room_for_text(max(sizes) * cells, cells):
        return xml
    uses = np.zeros(len(items), np.int64)
    pattern = re.compile(rb"""t\s*=\s*["']s["'][^<>]{0,200}>\s*<[^<>]{1,50}>(\d{1,9})<""")
    for text in sheets:
        indices = np.fromiter((int(found[1]) for found in pattern.finditer(text)), np.int64)
        uses += np.bincount(indices[indices < len(items)], minlength=len(items))
    if budget.has_room_for_text(float(uses @ np.array(sizes)), cells):
        return xml
    out = bytearray(xml[: items[0].start()])
    for item, stop in zip(items, stops, strict=True):
        whole = xml[item.start() : stop]
        if len(whole) > _SHORTENED:
            plain = re.sub(rb"<[^<>]*>", b"", whole)[:_SHORTENED].decode(errors="ignore")
            start, p = re.sub(r"&[^;]*$", "", plain).encode(), item[1]
            whole = b"<%bsi><%bt>%b</%bt></%bsi>" % (p, p, start, p, p)
            whole += b"</%bsst>" % p * (stop == len(xml))
        out += whole
    return bytes(out)
