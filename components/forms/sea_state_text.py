"""Sea states and contours as people type them, or paste them from a spreadsheet or a report."""

import re
from collections.abc import Sequence
from itertools import count

import numpy as np

from components.forms.parsing import parse_number
from engine.contours.outline import simplified
from engine.errors import InputError
from engine.numerics import Array
from engine.records.reading.columns.names import meaning
from engine.steepness import steepness
from engine.variables import PERIODS, variable
from services.study.parts import Mark

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)")
_BREAKING = 1 / 7  # no wave is steeper, and a sea state is far less so
_PASTED_POINTS = 90  # the study's address must hold them
_RETURN_PERIOD = "return period"


def _cells(line: str) -> list[str]:
    """Split a line into cells. With tabs, semicolons or spaces between them, a comma is a decimal
    mark."""
    line = re.sub(r',"[^"]*"$', ",basis", line)  # the last column of our own CSV files
    line = re.sub(r"(?<=\d) ?[ms]\b(?= *([\d;,\t]|$))", "", line)  # units after numbers
    if re.search(r"[\t;]", line):
        return [cell.strip() for cell in re.split(r"[\t;]", line) if cell.strip()]
    between_spaces = re.search(r"\d,\d+ +\d|\d +\d+,\d+$", line)
    spaced = between_spaces and ", " not in line and line.count(",") < 3
    if "," in line and not spaced:
        return [cell.strip(' "') for cell in line.split(",") if cell.strip()]
    return re.sub(r" +(?=[(\[]|(?:low|high|min|max|lower|upper)\b)", "_", line).split()


def _roles(cells: Sequence[str]) -> list[str] | None:
    """Return the role of each column, or None if these cells are not headings."""

    def role(cell: str) -> str:
        cell = cell.replace("_", " ")
        if re.match(r"return|rp\b", cell, re.I):
            return _RETURN_PERIOD
        return meaning(cell).role or meaning(cell.split()[0]).role or ""

    roles = [role(cell) for cell in cells if cell.strip("_")]
    return roles if "hs" in roles and not any(map(_NUMBER.fullmatch, cells)) else None


def _table(text: str) -> tuple[list[str] | None, list[list[str]]]:
    rows = [cells for line in text.splitlines() if (cells := _cells(line.strip()))]
    roles = _roles(rows[0]) if rows else None
    if roles and re.search(r"\b(ft|feet|cm)\b", " ".join(rows[0]).replace("_", " ")):
        raise InputError("Give Hs in metres.")
    if roles and roles.count("hs") > 1:
        raise InputError("There are several columns of Hs. Paste one at a time.")
    return roles, rows[1:] if roles else rows


def _require_possible(hs: float, period: float, kind: str) -> None:
    if period <= 0 or steepness(hs, period) > _BREAKING:
        symbol = variable(kind).symbol
        raise InputError(
            f"Hs {hs:g} m with {symbol} {period:g} s is steeper than waves can be. Put Hs first, "
            f"or start with a line of headings, such as “{symbol}, Hs”."
        )


def free_name(stem: str, taken: Sequence[str]) -> str:
    return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)


def marks_text(marks: Sequence[Mark], kind: str) -> str:
    """Format the marks one per line, naming the kind of period if it is not the plot's."""

    def line(mark: Mark) -> str:
        other = [variable(mark.variable).symbol] if mark.variable != kind else []
        return "; ".join([worded(mark.name), f"{mark.hs:g}", f"{mark.period:g}", *other])

    return "\n".join(map(line, marks))


def worded(name: str) -> str:
    """Clean a name so that it cannot be read as a number or as two cells."""
    name = " ".join(name.replace(";", ",").split())
    return f"No. {name}" if _NUMBER.fullmatch(name) else name


def parse_marks(text: str, kind: str) -> list[Mark]:
    """Parse lines of an optional name, Hs and a period of this `kind`, or as the headings say."""
    roles, rows = _table(text)
    marks: list[Mark] = []
    for cells in rows:
        for name, *numbers, own in _under(roles, cells, kind) if roles else [_bare(cells, kind)]:
            hs, period = map(parse_number, numbers)
            _require_possible(hs, period, own)
            name = worded(name) or free_name("Sea state", [mark.name for mark in marks])
            marks.append(Mark(name=name, hs=hs, period=period, variable=own))
    return marks


def _under(roles: list[str], cells: list[str], kind: str) -> list[tuple[str, str, str, str]]:
    """Read a line by its headings. Return (name, Hs, period, kind) for each period of one kind."""
    kinds = [role for role in roles if role in PERIODS]
    if len(cells) != len(roles) or not kinds:
        raise InputError(
            f"“{' '.join(cells)[:40]}” does not match the headings, which need Hs and a period."
        )
    kind = kind if kind in kinds else kinds[0]
    first = min(roles.index("hs"), roles.index(kinds[0]))
    periods = [cell for cell, role in zip(cells, roles, strict=True) if role == kind]
    name, hs = " ".join(cells[:first]), cells[roles.index("hs")]
    if len(periods) == 1 or not name:
        return [(name, hs, period, kind) for period in periods]
    return [(f"{name} ({period} s)", hs, period, kind) for period in periods]


def _bare(cells: list[str], kind: str) -> tuple[str, str, str, str]:
    """Read a line without headings. A third number is refused: it may be a name or a period."""
    line = " ".join(cells)[:40]
    if cells[-1].lower() in PERIODS:
        *cells, kind = *cells[:-1], cells[-1].lower()
    words, numbers = cells[:-2], cells[-2:]
    are_numbers = len(numbers) == 2 and all(map(_NUMBER.fullmatch, numbers))
    if not are_numbers or any(map(_NUMBER.fullmatch, words)):
        raise InputError(
            f"Cannot read “{line}”. Give a name and two numbers, Hs and {variable(kind).symbol}, "
            "such as “ULS 1; 9.5; 13”, or start with a line of headings."
        )
    return " ".join(words), numbers[0], numbers[1], kind


def parse_contour(text: str, kind: str, return_period: float) -> tuple[Array, str]:
    """Parse a contour into ordered rows of Hs and period, and return the kind of period too. A line
    has Hs and a period, or Hs and the low and high periods, as metocean reports print them."""
    roles, rows = _table(text)
    if roles and _RETURN_PERIOD in roles:
        column = roles.index(_RETURN_PERIOD)
        rows = [r for r in rows if len(r) > column and parse_number(r[column]) == return_period]
        if not rows:
            raise InputError(f"No line has a return period of {return_period:g} years.")
    columns = list(range(len(rows[0]) if rows else 0))
    if roles:
        kind = next((role for role in roles if role in PERIODS), kind)
        columns = [roles.index("hs"), *(i for i, role in enumerate(roles) if role == kind)]
    if len(rows) < 3 or len(columns) not in (2, 3):
        symbol = variable(kind).symbol
        raise InputError(
            f"Paste three or more lines of Hs and {symbol}, or of Hs, low {symbol} and high "
            f"{symbol}."
        )
    if short := [cells for cells in rows if len(cells) <= max(columns)]:
        raise InputError(f"The line “{' '.join(short[0])[:40]}” lacks a number.")
    table = np.array([[parse_number(cells[i]) for i in columns] for cells in rows])
    if len(columns) == 3:
        if (table[:, 1] > table[:, 2]).any():
            raise InputError(
                "Three columns are Hs, the low period and the high period, in that order."
            )
        table = table[np.argsort(table[:, 0])]
        table = np.vstack([table[:, [0, 1]], table[::-1, [0, 2]]])
    if kind in PERIODS:
        top = table[table[:, 0].argmax()]
        for hs, period in table[table[:, 0] > 0.7 * top[0]]:
            _require_possible(hs, period, kind)
        if table.min() < 0 or top[0] > 40 or table[:, 1].max() > 120:
            raise InputError("Give Hs in metres, from 0 to 40, and the period in seconds.")
    return np.round(simplified(table, _PASTED_POINTS), 3), kind
