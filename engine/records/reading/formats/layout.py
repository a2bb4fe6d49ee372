"""Find the table in a text: its separator, its header, its units row and where its data start."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache

from engine.records.reading.columns.names import is_known, names_a_partition
from engine.records.reading.columns.times import CLOCK, is_date
from engine.records.reading.columns.units import is_unit
from engine.records.reading.formats.sheet import NUMBER

WHITESPACE = " "
_SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
_BLANK = re.compile(r"|na|n/a|nan|null|none|nat|mm|-+|\*+|\?|#.*[!?a]|[+-]?inf\w*", re.IGNORECASE)
_NUMBER, _CLOCK = re.compile(NUMBER), re.compile(CLOCK)
_SEASON = re.compile(r"(1[7-9]\d\d|2[0-2]\d\d)[-/–](\d\d|\d{4})")
_LONGEST_LINE = 100_000
_LOOK_BACK = 12


@dataclass(frozen=True)
class Layout:
    """The position and headings of a table in a text."""

    separator: str
    start: int  # the index of the first data line
    width: int  # the number of headings
    row_width: int  # the number of cells in most rows
    names: list[str] | None
    units: list[str]
    groups: list[str]
    tails: bool = False  # rows go on for a varying number of cells that are not read


def split(line: str, separator: str) -> list[str]:
    line = line[:_LONGEST_LINE]
    if '"' in line:
        line = line.strip() if separator == WHITESPACE else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(None if separator == WHITESPACE else separator)
    return [cell.strip() for cell in cells]


@lru_cache(maxsize=20_000)
def _kind(cell: str) -> str:
    if len(cell) > 60:
        return "text"
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if (season := _SEASON.fullmatch(cell)) and (int(season[1]) + 1 - int(season[2])) % 100 == 0:
        return "date"
    if _NUMBER.fullmatch(cell):
        return "number"
    if _BLANK.fullmatch(cell):
        return "blank"
    if (number := _NUMBER.match(cell)) and is_unit(cell[number.end() :]):
        return "number"
    return "date" if is_date(cell) or (":" in cell and _CLOCK.fullmatch(cell)) else "text"


def find_separator(lines: list[str]) -> str:
    """Return the separator that leaves the most characters in numeric or date cells."""
    sample = [line for line in lines if line.strip()]
    sample = sample[len(sample) // 2 :] if len(sample) > 6 else sample
    sample = sample[:: max(len(sample) // 12, 1)]

    def score(separator: str) -> int:
        rows = [cells for line in sample if len(cells := split(line, separator)) > 1]
        return sum(len(c) for row in rows for c in row if _kind(c) in ("number", "date"))

    scores = {separator: score(separator) for separator in _SEPARATORS}
    # Spaces also occur inside cells, so a real separator wins even when slightly behind.
    return next(s for s in _SEPARATORS if scores[s] >= 0.8 * max(scores.values()))


def find_layout(lines: list[str], separator: str) -> Layout | None:
    filled = [i for i, line in enumerate(lines) if line.strip(f' \t"{separator}')]

    @cache
    def cells(index: int) -> list[str]:
        return split(lines[index], separator)

    def values(index: int) -> list[int]:
        return [j for j, cell in enumerate(cells(index)) if _kind(cell) in ("number", "date")]

    late = filled[len(filled) // 2 :] if len(filled) > 6 else filled
    body = [i for i in late[:: max(len(late) // 15, 1)] if len(values(i)) >= 2]
    body = body or [i for i in filled if len(values(i)) >= 2][-15:]
    if not body:
        return None
    width = Counter(len(cells(i)) for i in body).most_common(1)[0][0]
    fixed = _before_tails([cells(i) for i in late[:60] if len(values(i)) >= 2])
    tally = Counter(j for i in body for j in values(i) if not fixed or j < fixed)
    numeric = [j for j, count in tally.items() if count >= len(body) / 3] or list(tally)

    def is_data(index: int) -> bool:
        row = cells(index)
        kinds = [_kind(row[j]) if j < len(row) else "text" for j in numeric]
        enough = "date" in kinds or kinds.count("number") >= 2
        return enough and kinds.count("text") <= 0.34 * len(kinds) and not row[0].startswith("#")

    run = next((k for k in range(len(filled)) if all(map(is_data, filled[k : k + 3]))), None)
    if run is None:  # a few rows, and a footer
        run = next((k for k, index in enumerate(filled) if is_data(index)), None)
    if run is None:
        return None
    example = cells(filled[run])
    width = max(width, len(example)) if separator == WHITESPACE else width
    if fixed:
        titles = [split(lines[i].lstrip("#%!$ "), separator) for i in filled[:run][-_LOOK_BACK:]]
        titles = [row[:fixed] for row in titles if len(row) >= fixed and any(map(is_known, row))]
        names = max(titles, key=lambda row: sum(map(is_known, row)), default=None)
        blank = [""] * fixed
        below = [split(lines[i].lstrip("#%!$ "), separator) for i in filled[:run][-1:]]
        units = next((r[:fixed] for r in below if len(r) >= fixed and r[:fixed] != names), blank)
        units = units if any(map(is_unit, units)) else blank
        return Layout(separator, filled[run], fixed, fixed, names, units, blank, tails=True)
    above = {
        k: row
        for k in range(max(run - _LOOK_BACK, 0), run)
        if not is_data(filled[k])
        and (row := _headings(lines[filled[k]], separator, example, width))
    }
    if not above:
        return Layout(separator, filled[run], width, width, None, [""] * width, [""] * width)

    def merit(k: int) -> tuple[int, int, int]:
        names = above[k]
        return sum(map(is_known, set(names))), sum(bool(n) and not is_unit(n) for n in names), k

    header = max(above, key=merit)
    row_width, width = width, len(above[header])
    first = next(k for k in range(header + 1, run + 1) if is_data(filled[k]))
    units, groups = [""] * width, [""] * width
    for k, row in above.items():
        if header < k < first and any(map(is_unit, row)):
            units = (row + units)[:width]
        elif k == header - 1 and any(map(names_a_partition, row)) and separator in lines[filled[k]]:
            for j in range(width):  # a merged cell is saved in its first column only
                groups[j] = (row[j] if j < len(row) else "") or groups[j - 1]
    return Layout(separator, filled[first], width, row_width, above[header], units, groups)


def _before_tails(rows: list[list[str]]) -> int:
    """Return the number of cells that all rows share, if one of them counts the groups that follow,
    such as the partitions of a spectrum. Otherwise return 0."""
    lengths = sorted({len(row) for row in rows})
    if len(lengths) < 2 or len(rows) < 6:
        return 0
    for j in range(min(lengths[0], 60)):
        if all(row[j].isdecimal() and len(row[j]) < 4 for row in rows):
            pairs = sorted({(int(row[j]), len(row)) for row in rows})
            (few, short), (many, long) = pairs[0], pairs[-1]
            each = (long - short) // (many - few) if many > few else 0
            fixed = short - each * few
            if each > 1 and fixed > j and all(n == fixed + each * k for k, n in pairs):
                return fixed
    return 0


def _headings(line: str, separator: str, example: list[str], width: int) -> list[str] | None:
    """Split a line into one heading per cell of a data row, or return None if it does not fit."""
    line = line.lstrip("#%!$ ").removeprefix("//")
    if separator != WHITESPACE:
        row = split(line, separator)
        while len(row) > width and not row[-1]:
            row.pop()
        readings = [row, line.split()] if len(row) == 1 else [row]
    else:
        bracketed = re.sub(r"(?<=[^\s)\]])\s+(?=[(\[])", "", line[:_LONGEST_LINE])
        readings = [split(bracketed, WHITESPACE), re.split(r"\s{2,}|\t", line.strip())]
        readings += [split(line, other) for other in ",;" if other in line]
    kinds = [_kind(cell) for cell in example]
    for row in readings:
        if len(row) == width:
            return row
        if len(row) == width - 1 and separator == WHITESPACE and kinds[:2] == ["date", "date"]:
            return [row[0], "clock", *row[1:]]
        if len(row) == width - 1 and separator != WHITESPACE and not example[-1]:
            return [*row, ""]
    # Rows may leave off their last cells, as NDBC's did before a column was added.
    row = readings[0]
    return row if width < len(row) <= width + max(1, width // 5) else None
