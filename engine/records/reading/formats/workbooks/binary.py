"""Compact Excel's binary workbooks, .xls and .xlsb, by changing cell addresses in place."""

import struct
from array import array

import numpy as np

from engine.numerics import Array
from engine.records.reading.formats.workbooks.extent import CellBudget

# Record types, from [MS-XLS] and [MS-XLSB].
_END, _DIMENSIONS, _TEXTS, _CONTINUE = 0x0A, 0x200, 0xFC, 0x3C
_SHARED_TEXT, _NUMBERS, _BLANK, _FORMULA, _FORMULA_TEXT = 0xFD, 0xBD, 0x201, 0x06, 0x207
_PASSWORD = 0x2F
_CELLS = (_FORMULA, _SHARED_TEXT, _NUMBERS, 0x203, 0x204, 0x205, 0x27E, 0xD6)
_B_ROW, _B_BLANK, _B_SHARED_TEXT, _B_LAST_CELL, _B_TEXT = 0, 1, 7, 11, 19
_B_DATA, _B_DATA_END = 145, 146
_LAST_SECTOR = 0xFFFFFFFA


def xls(data: bytes, budget: CellBudget) -> bytes:
    file = np.frombuffer(data + bytes(-len(data) % 4096), np.uint8).copy()
    size, pieces = _workbook_stream(file)
    stream = bytearray(file.reshape(-1, size)[pieces].tobytes())
    _arrange_xls(stream, budget)
    file.reshape(-1, size)[pieces] = np.frombuffer(stream, np.uint8).reshape(-1, size)
    return file.tobytes()


def _chain(table: Array, first: int) -> Array:
    sectors: list[int] = []
    while first < _LAST_SECTOR:
        sectors.append(first)
        first = int(table[first])
        if len(sectors) > len(table):
            raise ValueError("its sectors run in a circle")
    return np.array(sectors, np.int64)


def _workbook_stream(file: Array) -> tuple[int, Array]:
    """Find the workbook stream in a compound file. Return its sector size and its sectors."""
    shift, directory, first_small, more = struct.unpack_from("<30xH16xI8xI4xI", file.data)
    if shift not in (9, 12):
        raise ValueError("its header is damaged")
    size = 1 << shift
    sectors = file.view("<u4").reshape(-1, size // 4)[1:]
    if max(struct.unpack_from("<40x2I16xI4xI", file.data)) > len(sectors):
        raise ValueError("it declares more sectors than it has")
    listed = file[76:512].view("<u4").tolist()
    while more < _LAST_SECTOR:
        *further, more = sectors[more].tolist()
        listed += further
        if len(listed) > len(sectors) + size:
            raise ValueError("its sectors run in a circle")
    table = sectors[[sector for sector in listed if sector < len(sectors)]].ravel()
    entries = sectors[_chain(table, directory)].reshape(-1, 32)
    names = [e[:16].tobytes().decode("utf-16-le", "replace").partition("\0")[0] for e in entries]
    if (name := next((each for each in ("Workbook", "Book") if each in names), None)) is None:
        raise ValueError("it has a password, or is another kind of document")
    first, length, gigabytes = entries[names.index(name), 29:].tolist()
    if max(length, entries[0, 30]) > len(file) or (shift == 12 and gigabytes):
        raise ValueError("it is cut short")
    if length >= 4096:
        return size, _chain(table, first) + 1
    small_sectors = _chain(table, int(entries[0, 29])) + 1
    small_table = sectors[_chain(table, first_small)].ravel()
    sector, within = np.divmod(_chain(small_table, first), size // 64)
    return 64, small_sectors[sector] * (size // 64) + within


def _integers_at(data: bytes | bytearray, kind: str, at: Array) -> Array:
    count = max(len(data) - np.dtype(kind).itemsize + 1, 0)
    return np.ndarray((count,), kind, data, strides=(1,))[at].astype(np.int64)


def _xls_records(stream: bytearray) -> Array:
    """Return the offset of each record and the end of the last, without the sector's padding."""
    starts, at, last = array("q"), 0, len(stream) - 4
    while at <= last:
        starts.append(at)
        at += 4 + stream[at + 2] + 256 * stream[at + 3]
    return np.append(starts, at) if at <= len(stream) else np.array(starts)


def _arrange_xls(stream: bytearray, budget: CellBudget) -> None:
    edges = _xls_records(stream)
    starts, sizes = edges[:-1], np.diff(edges) - 4
    kinds = _integers_at(stream, "<u2", starts)
    if _PASSWORD in kinds[:5]:
        raise ValueError("it has a password")
    for at, size in zip(starts[kinds == _DIMENSIONS], sizes[kinds == _DIMENSIONS], strict=True):
        stream[at + 4 : at + 4 + size] = bytes(int(size))  # else the library allocates this
    for k in np.flatnonzero(kinds == _TEXTS)[-1:]:
        stop = k + 1 + np.argmax(np.append(kinds[k + 1 :], 0) != _CONTINUE)
        texts = [bytes(stream[edges[n] + 4 : edges[n + 1]]) for n in range(k, stop)]
        if struct.unpack_from("<I", texts[0], 4)[0] > sum(map(len, texts)):
            raise ValueError("it declares more texts than it has")
        used = _integers_at(stream, "<u4", starts[kinds == _SHARED_TEXT] + 10)
        budget.take_shared_text(np.array(_text_lengths(texts), np.int64), used)
    # A sheet is read up to the first end mark, even that of a chart within it.
    cells = np.flatnonzero(np.isin(kinds, _CELLS))
    for sheet in np.split(cells, np.unique(np.searchsorted(cells, np.flatnonzero(kinds == _END)))):
        counts = np.where(kinds[sheet] == _NUMBERS, np.maximum(sizes[sheet] // 6 - 1, 1), 1)
        record = np.repeat(starts[sheet], counts)
        beside = np.arange(len(record)) - np.repeat(np.cumsum(counts) - counts, counts)
        rows, columns = (_integers_at(stream, "<u2", record + offset) for offset in (4, 6))
        _move_xls(stream, rows, columns + beside, record, budget)


def _move_xls(
    stream: bytearray, rows: Array, columns: Array, starts: Array, budget: CellBudget
) -> None:
    if (moves := budget.arrange(rows, columns)) is None:
        return
    _, firsts, counts = np.unique(starts, return_index=True, return_counts=True)
    for k, count in zip(firsts.tolist(), counts.tolist(), strict=True):
        at = int(starts[k])
        kind, size = struct.unpack_from("<HH", stream, at)
        if not moves.kept[k : k + count].any():
            struct.pack_into("<H", stream, at, _BLANK)
            # The text that a formula gives follows it, and would go to the formula before.
            after = at + 4 + size
            if kind == _FORMULA and struct.unpack_from("<H", stream, after)[0] == _FORMULA_TEXT:
                struct.pack_into("<H", stream, after, _BLANK)
            continue
        struct.pack_into("<HH", stream, at + 4, moves.rows[k], moves.columns[k])
        if kind == _NUMBERS:
            struct.pack_into("<H", stream, at + 2 + size, moves.columns[k] + count - 1)


def _text_lengths(records: list[bytes]) -> list[int]:
    """Return the lengths of the shared strings. One that continues in the next record restates the
    width of its characters there."""
    data, lengths = b"".join(records), []
    edges = iter(np.cumsum([len(record) for record in records]).tolist())
    at, edge = 8, 0
    while at + 3 <= len(data):
        left, flags = struct.unpack_from("<HB", data, at)
        lengths.append(left)
        at, extra = at + 3, 0
        for flag, width, each in ((8, 2, 4), (4, 4, 1)):  # formatting, and phonetic text
            if flags & flag:
                extra += each * int.from_bytes(data[at : at + width], "little")
                at += width
        while left and at < len(data):
            while edge < at:
                edge = next(edges)
            taken = min(left, (edge - at) >> (flags & 1))
            at, left = at + (taken << (flags & 1)), left - taken
            if left and edge < len(data):
                flags, at = data[edge], edge + 1
            elif left:
                return lengths
        at += extra
    return lengths


def _xlsb_records(data: bytes) -> tuple[Array, Array, Array]:
    """Return each record's type, offset and the offset of its fields. Type and size are varints:
    seven bits to a byte, with the eighth set if another byte follows."""
    found, at, end = array("q"), 0, len(data)
    while at < end:
        found.append(at)
        if data[at] > 127:
            at += 1
        size, at = data[at + 1], at + 2
        if size > 127:
            shift = 7
            while size >> shift and shift < 28:
                size, shift, at = (size ^ 1 << shift) | data[at] << shift, shift + 7, at + 1
        at += size
    if at > end:
        raise ValueError("it is cut short")
    starts, each = np.array(found, np.int64), np.frombuffer(data, np.uint8)
    first, second = each[starts].astype(np.int64), each[starts + 1].astype(np.int64)
    kinds = np.where(first > 127, first & 127 | (second & 127) << 7, first)
    last_of_size = starts + 1 + (first > 127)
    for _ in range(3):
        last_of_size += each[last_of_size] > 127
    return kinds, starts, last_of_size + 1


def xlsb_text_lengths(data: bytes) -> Array:
    kinds, _, fields = _xlsb_records(data)
    return _integers_at(data, "<u4", fields[kinds == _B_TEXT] + 1)


def xlsb_sheet(data: bytes, text_lengths: Array, budget: CellBudget) -> bytes:
    kinds, starts, fields = _xlsb_records(data)
    in_data = (np.cumsum(kinds == _B_DATA) > 0) & (np.cumsum(kinds == _B_DATA_END) == 0)
    cells = np.flatnonzero(in_data & (kinds > _B_BLANK) & (kinds <= _B_LAST_CELL))
    # A cell is in the row that was last announced.
    row_fields = np.maximum.accumulate(np.where(in_data & (kinds == _B_ROW), fields, 0))[cells]
    if not row_fields.all():
        raise ValueError("a cell is in no row")
    used = _integers_at(data, "<u4", fields[in_data & (kinds == _B_SHARED_TEXT)] + 8)
    budget.take_shared_text(text_lengths, used)
    rows, columns = (_integers_at(data, "<u4", at) for at in (row_fields, fields[cells]))
    if (moves := budget.arrange(rows, columns)) is None:
        return data
    out = bytearray(data)
    for k, cell in enumerate(cells):
        if moves.kept[k]:
            struct.pack_into("<I", out, row_fields[k], moves.rows[k])
            struct.pack_into("<I", out, fields[cell], moves.columns[k])
        else:
            out[starts[cell]] = _B_BLANK
    return bytes(out)
