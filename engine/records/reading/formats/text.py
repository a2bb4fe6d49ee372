"""Delimited and whitespace-separated text."""

import re
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pcsv

from engine.numerics import Array
from engine.records.reading.columns.units import is_unit, looks_like_unit
from engine.records.reading.formats.layout import WHITESPACE, Layout, find_layout, split
from engine.records.reading.formats.sheet import Column, Sheet, distinct, to_numpy
from engine.records.reading.formats.unpack import Budget
from engine.records.reading.options import source_error

_HEAD_LINES = 1500
_MOST_COLUMNS = 5000
_MOST_RAGGED = 500_000
_LONGEST_LINE = 500_000
_SHORTEST_RUN = 24
# Datawell's .his files have no header. Tz is the spectral one.
_DATAWELL = "time Tp Dirp Sprp Tz Hm0(cm) TI T1 Tc Tdw2 Tdw1 Tpc nu eps QP Ss Tref Tsea Bat"


def head_lines(data: bytes) -> list[str]:
    return data[: 1 << 22].decode(errors="ignore").split("\n", _HEAD_LINES)[:_HEAD_LINES]


def read_text(
    name: str, data: bytes, lines: list[str], separator: str, budget: Budget, glossary: str = ""
) -> Sheet:
    """Read the table in UTF-8 `data`, which starts with `lines`. `glossary` describes columns."""
    layout = find_layout(lines, separator)
    if layout is None:
        raise source_error(
            f"{name} holds no table of numbers: it has no data rows, or is another kind of file. "
            "It needs one row per sea state, with columns such as time, Hs and Tp."
        )
    if layout.width > _MOST_COLUMNS:
        raise source_error(f"{name} has over {_MOST_COLUMNS:,} columns. Save fewer.")
    offset = sum(len(line.encode()) + 1 for line in lines[: layout.start])
    budget.spend(rows=data.count(b"\n", offset))
    body = pa.py_buffer(data)[offset:]
    read = _read_spaced if separator == WHITESPACE else _read_delimited
    try:
        loaders, malformed = read(body, layout)
    except pa.ArrowInvalid:
        raise source_error(
            f"{name} cannot be split into rows: it may have a quote that is never closed, or a "
            "line of several megabytes. Correct it and save it again."
        ) from None
    names, notes = layout.names, []
    # A last column that no row fills means a heading with a space in it, which would shift every
    # name after it. Only NDBC is known to announce a column before filling it.
    too_many = separator == WHITESPACE and layout.width > layout.row_width
    if names and too_many and names[-1] != "TIDE" and distinct(loaders[-1]())[0] == [""]:
        names, loaders = None, loaders[: layout.row_width]
    if names is None and layout.width == 19 and re.match(r"\d{4}-.*T.*Z,", lines[layout.start]):
        names = _DATAWELL.split()
        notes.append("There is no header; the columns are read as a Datawell .his file's.")
    described = _glossary([*lines[: layout.start], *glossary.splitlines()], names or [])
    preamble = "\n".join(line[:400] for line in lines[: layout.start][:200])
    columns = []
    for j, load in enumerate(loaders):
        heading = names[j] if names else ""
        description, unit = described.get(heading.lower(), ("", ""))
        description = f"{layout.groups[j]} {description}".strip()
        columns.append(Column(heading, load, layout.units[j] or unit, description))
    return Sheet(name, columns, malformed, names is not None, notes, preamble)


def _glossary(lines: list[str], names: list[str]) -> dict[str, tuple[str, str]]:
    """Return descriptions and units from lines such as "Hm0 : significant height (m)"."""
    wanted, entries = {name.lower() for name in names}, {}
    for line in lines:
        match = re.match(r"[#%\s]*([^\s:=,;\"]+)\s*[:=,;\t](.*)", line[:400])
        if match and match[1].lower() in wanted:
            parts = [part.strip() for part in re.split(r"[,;\t()\[\]\"]", match[2])]
            if wanted.isdisjoint(part.lower() for part in parts):
                last = filter(looks_like_unit, [part for part in parts if part][1:][-1:])
                units = chain(filter(is_unit, reversed(parts)), last)
                entries[match[1].lower()] = match[2], next(units, "")
    return entries


def _read_delimited(body: Any, layout: Layout) -> tuple[list[Callable[[], Any]], int]:
    """Return a loader per column, and a count of bad rows. Short and padded rows are repaired."""
    ragged: list[str] = []

    def keep(row: Any) -> str:
        ragged.append(row.text)
        return "skip" if len(ragged) < _MOST_RAGGED else "error"

    names = [str(j) for j in range(layout.row_width)]
    table = pcsv.read_csv(
        pa.BufferReader(body),
        pcsv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
        pcsv.ParseOptions(
            delimiter=layout.separator, newlines_in_values=True, invalid_row_handler=keep
        ),
        pcsv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    lines_at_head = len(re.findall(rb"\S\n", body[: 1 << 16].to_pybytes()))
    if table.num_rows + len(ragged) < 0.5 * lines_at_head - 1:
        raise pa.ArrowInvalid  # an open quote has swallowed the lines after it
    mended, malformed = [], 0
    for text in ragged:
        cells = split(text.replace("\n", " "), layout.separator)
        if (any(cells[layout.width :]) and not layout.tails) or "\n" in text:
            malformed += 1 + text.count("\n")
        elif any(cells):
            mended.append(cells)

    def load(j: int) -> Any:
        chunks = table.column(j).chunks if j < layout.row_width else [pa.repeat("", table.num_rows)]
        late = [row[j] if j < len(row) else "" for row in mended]
        extra = [pa.array(late, pa.string())] if mended else []
        cells = pa.chunked_array([*chunks, *extra], pa.string())
        trimmed = pc.ascii_trim(cells, ' \t"')
        return cells if trimmed.equals(cells) else trimmed  # most columns need no second copy

    return [partial(load, j) for j in range(layout.width)], malformed


def _read_spaced(body: Any, layout: Layout) -> tuple[list[Callable[[], Any]], int]:
    """Return a loader per column, and a count of bad rows. A short row does not say which cell it
    lacks, so it is kept only in a fixed-width table or in a long run of such rows."""
    offsets = pa.py_buffer(np.array([0, body.size], np.int32))
    whole = pa.Array.from_buffers(pa.string(), 1, [None, offsets, body])
    lines = pc.ascii_rtrim_whitespace(pc.list_flatten(pc.split_pattern(whole, "\n")))
    lines = pc.filter(lines, pc.cast(pc.binary_length(lines), pa.bool_()))
    if (pc.max(pc.binary_length(lines)).as_py() or 0) > _LONGEST_LINE:  # it is no row of the table
        lines = pc.utf8_slice_codeunits(lines, 0, _LONGEST_LINE)
    if b'"' in body[:4096].to_pybytes():
        lines = pc.replace_substring_regex(lines, r'"([^" ]*) ([^" ]+)"', r"\1_\2")
    rows = pc.ascii_split_whitespace(pc.ascii_ltrim_whitespace(lines))
    counts = to_numpy(pc.list_value_length(rows), np.int32)
    short = counts < layout.width
    if short.any() and not layout.tails and (edges := _fixed_edges(lines, counts, layout.width)):
        return [partial(_slice, lines, *edges[j : j + 2]) for j in range(layout.width)], 0
    in_long_run = _run_lengths(counts) >= min(_SHORTEST_RUN, len(counts))
    usable = ~short if layout.tails else (counts == layout.width) | (short & in_long_run)
    cells, starts = pc.list_flatten(rows), (np.cumsum(counts) - counts)[usable]

    def load(j: int) -> Any:
        present = counts[usable] > j
        index = np.where(present, starts + j, starts).astype(np.int64)
        positions = pa.Array.from_buffers(pa.int64(), len(index), [None, pa.py_buffer(index)])
        taken = pc.take(cells, positions)
        if not present.all():
            taken = pc.if_else(pa.array(present), taken, "")
        return pc.utf8_trim(taken, '"')

    return [partial(load, j) for j in range(layout.width)], int((~usable).sum())


def _run_lengths(values: Array) -> Array:
    lengths = np.diff(np.flatnonzero(np.r_[True, np.diff(values) != 0, True]))
    return np.repeat(lengths, lengths)


def _fixed_edges(lines: Any, counts: Array, width: int) -> list[int] | None:
    """Return the column edges of a fixed-width table, or None if the rows do not line up."""

    def ends(chosen: Array) -> set[tuple[int, ...]]:
        rows = np.flatnonzero(chosen)
        sample = (lines[int(i)].as_py() for i in rows[:: max(len(rows) // 200, 1)])
        return {tuple(m.end() for m in re.finditer(r"\S+", line)) for line in sample}

    full = ends(counts == width)
    if len(full) != 1:
        return None
    (edges,) = full
    others = ends(counts != width)
    aligned = sum(set(row) <= set(edges) for row in others)
    return [0, *edges] if aligned and aligned >= len(others) / 2 else None


def _slice(lines: Any, start: int, stop: int) -> Any:
    return pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(lines, start, stop))
