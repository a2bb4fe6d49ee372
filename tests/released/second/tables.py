"""What is frozen of a table, and how a later table is compared with that.

A column is found by its CSV heading, which keeps its name. Titles and cells of text may be
reworded, and columns and rows may be added."""

import math
from collections import Counter
from itertools import groupby

from tests.released.results import differences, read_csv

_MOST_ROWS = 6  # whose numbers are kept


def _marks(unsound, row):
    return sorted(column for i, column in unsound if i == row)


def snapshot(table):
    """The CSV headings, the numbers of a few rows, and every unsound cell, as runs of rows:
    [first row, last row, columns]."""
    headings, rows = read_csv(table.csv())
    numeric = {}
    for i, (row, written) in enumerate(zip(table.rows, rows, strict=True)):
        # Text is left out even where it reads as a number, since it is rounded for people.
        cells = [None if isinstance(v, str) else x for v, x in zip(row, written, strict=False)]
        cells = [x if x is not None and math.isfinite(x) else None for x in cells]
        if any(x is not None for x in cells):
            numeric[i] = cells
    kept = list(numeric)[:: math.ceil(len(numeric) / _MOST_ROWS) or 1]
    runs = groupby(range(len(rows)), lambda i: _marks(table.unsound, i))
    runs = [(list(run), columns) for columns, run in runs if columns]
    return {
        "headings": headings,
        "length": len(rows),
        "rows": {i: numeric[i] for i in kept},
        "unsound": [[run[0], run[-1], columns] for run, columns in runs],
    }


def _numbered(headings):
    """Several columns may have one heading, such as "Lower"."""
    seen = Counter()
    for heading in headings:
        seen[heading] += 1
        yield heading, seen[heading]


def changes(text, unsound, then):
    """Where a table has lost or changed anything of the snapshot `then`. `text` is its CSV, and
    `unsound` its marked cells by row and column, or None to leave those out."""
    headings, rows = read_csv(text)
    places = {name: j for j, name in enumerate(_numbered(headings))}
    if gone := [name[0] for name in _numbered(then["headings"]) if name not in places]:
        return [f"the columns {gone} are gone"]
    columns = [places[name] for name in _numbered(then["headings"])]
    if columns != sorted(columns):
        return ["the columns have another order"]
    if then["rows"] and len(rows) < then["length"]:
        return [f"it had {then['length']} rows, and has {len(rows)}"]

    def unlike(new, old):
        numbers = then["rows"].get(str(old), [])
        now = [rows[new][j] for j in columns[: len(numbers)]]
        found = differences(now, numbers, f"row {old}")
        was = next((run[2] for run in then["unsound"] if run[0] <= old <= run[1]), [])
        marked = (
            was if unsound is None else [k for k, j in enumerate(columns) if (new, j) in unsound]
        )
        return found + [f"row {old} was unsound in columns {was}, is in {marked}"] * (marked != was)

    if len(rows) == then["length"]:
        return [line for i in range(len(rows)) for line in unlike(i, i)]
    # Rows have been added, so those that were kept must be among them, in order.
    remaining = iter(range(len(rows)))
    for old in map(int, then["rows"]):
        if all(unlike(new, old) for new in remaining):
            return [f"row {old} is gone, or has other numbers or marks"]
    return []
