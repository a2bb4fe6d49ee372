"""Scatter tables: how often each class of Hs and period occurs."""

import re
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from engine.errors import InputError, Note, caution
from engine.numerics import Array
from engine.records.reading.columns.names import meaning
from engine.records.reading.columns.units import factor, unit_in
from engine.records.reading.formats.layout import WHITESPACE, split
from engine.records.reading.formats.sheet import to_number
from engine.records.reading.options import Question, ReadOptions
from engine.records.record import Record, ScatterTable
from engine.variables import PERIODS

_VALUE = r"(\d+(?:[.,]\d*)?(?:[eE][+-]?\d+)?)"
_CLASS = re.compile(
    rf"[\[(]?([<>≤≥]=?)?\s*{_VALUE}(?:\s*(?:-|–|to|;|, )\s*{_VALUE})?[\])]?"
    r"\s*(?:[ms]\b)?\s*(?:\|.*)?"
)
_MOST_CLASSES = 400
_LONGEST_LABEL, _LONGEST_TITLE = 60, 5000
_DRAWN = 100_000
_MOST_DRAWN = 2_000_000
# The totals of tables of whole-numbered shares: a power of ten, or the hours in a year.
_WHOLES = np.array([1e3, 1e4, 1e5, 1e6, 8760, 8766])


@dataclass(frozen=True)
class Scatter:
    """A scatter table. `cells[i, j]` is for `rows[i]` by `columns[j]`, each a (low, high) pair."""

    name: str
    corner: str
    preamble: str
    rows: Array
    columns: Array
    cells: Array
    by_centres: bool
    notes: list[str] = field(default_factory=list)


def find_scatter(name: str, lines: list[str], separator: str) -> Scatter | None:
    """Find a scatter table: a row of ordered classes above a column of ordered classes."""
    if len(lines) > _MOST_CLASSES:
        return None
    grid = [split(line, separator) for line in lines if line.strip(f" \t{separator}")]
    number = cache(lambda cell: to_number(cell.rstrip("% ")))
    for top, row in enumerate(grid[:30]):
        if separator == WHITESPACE and _classes(row[:1]) and len(grid) > top + 1:
            has_blank_corner = len(grid[top + 1]) == len(row) + 1
            row = ["", *row] if has_blank_corner else row
        across = _classes(row[1 : _MOST_CLASSES + 2])
        down = _classes([cells[0] for cells in grid[top + 1 :]])
        if _classes(row[:1]) or not 3 <= len(across) <= _MOST_CLASSES or len(down) < 3:
            continue
        rows, columns = _bounds(down), _bounds(across)
        if rows is None or columns is None:
            continue
        body = [(cells + [""] * len(across))[1 : len(across) + 1] for cells in grid[top + 1 :]]
        cells = np.nan_to_num([[number(c) for c in r] for r in body[: len(down)]])
        if 0 <= cells.min() < cells.max() and 1e-100 < cells.max() < 1e12:
            preamble = " ".join(" ".join(cells) for cells in grid[:top])[-_LONGEST_TITLE:]
            corner = " ".join(row[0].split())[:_LONGEST_TITLE]
            return Scatter(name, corner, preamble, rows, columns, cells, not down[1][3])
    return None


def _classes(labels: list[str]) -> list[re.Match[str]]:
    """Return the leading labels that are classes. A row or column of totals ends them."""
    classes = []
    for label in labels:
        if not (match := _CLASS.fullmatch(" ".join(label.split())[:_LONGEST_LABEL])):
            break
        classes.append(match)
    return classes


def _bounds(labels: list[re.Match[str]]) -> Array | None:
    pairs = np.array([[to_number(m[2]), to_number(m[3] or m[2])] for m in labels])
    if not pairs.max() <= 2000:
        return None
    steps = np.diff(pairs.mean(axis=1))
    if not ((steps > 1e-9).all() or (steps < -1e-9).all()):
        return None
    widths = np.abs(np.gradient(pairs.mean(axis=1)))
    for pair, label, width in zip(pairs, labels, widths, strict=True):
        if not label[3]:
            below = 0.5 if not label[1] else float(label[1][0] in "<≤")
            pair += np.array([-below, 1 - below]) * width
    return np.maximum(pairs, 0)


def scatter_record(table: Scatter, options: ReadOptions) -> Record:
    """Return a record of points drawn within the cells in the table's proportions, for fitting."""
    sides = re.split(r"\s*[/\\|]\s*|\s+(?:vs\.?|by|x)\s+", table.corner, maxsplit=1)
    roles = [meaning(side).role for side in sides]
    words = re.findall(r"\w+", f"{table.corner} {table.preamble}")
    mentioned = {meaning(word).role for word in words}
    kinds = [role for role in roles if role in PERIODS] or sorted(mentioned.intersection(PERIODS))
    kind = options.period or (kinds[0] if len(kinds) == 1 else "")
    if not kind:
        raise Question(
            f"{table.name} is a scatter table that does not say which period it holds. Choose Tp, "
            "Tz, Te or Tm (--period).",
            about="period",
        )
    heights, periods, cells = table.rows, table.columns, table.cells
    hs_heading = sides[roles.index("hs")] if "hs" in roles else ""
    scale = factor("hs", options.units.get("hs") or unit_in(hs_heading, "hs"))
    # Corners are written both ways round, but a sea's mean Hs is always below its mean period.
    if scale * cells.sum(axis=1) @ heights.mean(axis=1) > cells.sum(axis=0) @ periods.mean(axis=1):
        heights, periods, cells = periods, heights, cells.T
    if scale * heights[cells.any(axis=1)].max() > 30 or periods[cells.any(axis=0)].max() > 45:
        raise InputError(
            f"The classes of {table.name} are too high for metres and seconds. Give the unit of Hs "
            "(--unit hs=cm).",
            about="unit_hs",
        )
    total = cells.sum()
    one_each = bool((cells == np.round(cells)).all() and 1000 < total <= _MOST_DRAWN)
    counts = np.round(cells if one_each else cells * _DRAWN / total).astype(int)
    rng = np.random.default_rng(0)
    row, column = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    hs = scale * _spread(heights, counts.sum(axis=1), row, rng)
    columns = {"hs": hs, kind: _spread(periods, counts.sum(axis=0), column, rng)}
    up, across = np.argsort(heights.mean(axis=1)), np.argsort(periods.mean(axis=1))
    own = ScatterTable(scale * heights[up], periods[across], cells[up][:, across], _count(cells))
    notes = (*_notes(own, by_centres=table.by_centres), *map(Note, table.notes))
    return Record(
        time=None, columns=columns, period_kind=kind, hours=None, notes=notes, scatter_table=own
    )


def _count(cells: Array) -> int | None:
    """Return the number of sea states, or None if the cells may be shares: fractions, a small sum,
    or a sum within rounding error of one of `_WHOLES`."""
    total, rounding = cells.sum(), 1.5 * np.sqrt(np.count_nonzero(cells))
    is_whole = (cells == np.round(cells)).all()
    is_count = is_whole and total > 1000 and np.abs(total - _WHOLES).min() > rounding
    return int(total) if is_count else None


def _notes(table: ScatterTable, *, by_centres: bool) -> tuple[Note, ...]:
    cells = table.cells
    holds = (
        f"Its cells sum to {cells.sum():,.6g} and are read as shares of the time, so it gives no "
        "number of sea states and no record length."
    )
    if table.count:
        holds = f"It counts {table.count:,} sea states."
    text = (
        f"This is a scatter table of {len(table.hs)} Hs classes by {len(table.period)} period "
        f"classes. {holds} For fitting, each cell is spread over its classes."
    )
    notes = [Note(text)]
    if by_centres:
        notes.append(Note("The table's labels are taken as the midpoints of the classes."))
    if not table.count:
        rarest = cells[cells > 0].min() / cells.sum()
        text = (
            f"The table holds nothing rarer than {100 * rarest:.2g} % of the time, so the storms "
            "that govern long return periods are rounded away. Use a time series if there is one."
        )
        notes.append(caution(text))
    elif table.count > _MOST_DRAWN:
        text = (
            f"The fit leaves out cells that hold under {50 / _DRAWN:.4f} % of the time, and with "
            "them the rarest storms. Use a time series if there is one."
        )
        notes.append(caution(text))
    return tuple(notes)


def _spread(bounds: Array, totals: Array, member: Array, rng: np.random.Generator) -> Array:
    """Draw a random value in each member's class. The density within a class follows the slope
    between classes, since a uniform one would fatten the tail."""
    widths = np.maximum(bounds[:, 1] - bounds[:, 0], 1e-9)
    slope = np.gradient(np.log((totals + 0.5) / widths), bounds.mean(axis=1))
    tilt = np.clip(slope * widths, -3, 3)[member] + 1e-9
    share = np.log1p(rng.uniform(0.001, 0.999, len(member)) * np.expm1(tilt)) / tilt
    return bounds[member, 0] + share * widths[member]
