"""A table, and its plain-text forms."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

SHARE = "share"  # the format of percentages of time, in which the rarest are not shown as zero


@dataclass(frozen=True)
class Table:
    """`columns` pairs each heading, unit included, with the format of its numbers.

    `basis` says what the numbers rest on, and goes wherever the table goes.
    """

    title: str
    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Any]]
    basis: str = ""
    unsound: frozenset[tuple[int, int]] = frozenset()  # cells, by row and column

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    @property
    def cells(self) -> list[list[str]]:
        """Rounded for people."""
        cells = [
            [_shown(value, spec) for value, (_, spec) in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]
        for row, column in self.unsound:
            cells[row][column] += " (unsound)"
        return cells

    def titled(self, title: str) -> "Table":
        return replace(self, title=title)

    def marking(self, is_unsound: Callable[[Sequence[Any], str, Any], bool]) -> "Table":
        """`is_unsound` is asked of each number, with its row and its heading."""
        marked = [
            (i, j)
            for i, row in enumerate(self.rows)
            for j, (heading, spec) in enumerate(self.columns)
            if spec and row[j] is not None and is_unsound(row, heading, row[j])
        ]
        return replace(self, unsound=frozenset(marked))

    @property
    def for_export(self) -> "Table":
        """Numbers stay numbers, so a last column names any that are unsound."""
        if not self.unsound:
            return self
        rows = []
        for i, row in enumerate(self.rows):
            named = [name for j, name in enumerate(self.headings) if (i, j) in self.unsound]
            rows.append([*row, "; ".join(dict.fromkeys(named))])
        return Table(self.title, [*self.columns, ("Unsound: do not use", "")], rows, self.basis)

    def to_frame(self) -> "DataFrame":
        """At full precision, with the title and the basis in its `attrs`."""
        import pandas as pd

        table = self.for_export
        frame = pd.DataFrame(list(map(list, table.rows)), columns=table.headings)
        frame.attrs = {"title": self.title, "basis": self.basis}
        return frame

    def text(self) -> str:
        lines = [self.headings, *self.cells]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = [
            "  ".join(
                cell.rjust(width) if spec else cell.ljust(width)
                for cell, width, (_, spec) in zip(line, widths, self.columns, strict=True)
            ).rstrip()
            for line in lines
        ]
        return "\n".join(filter(None, [self.title, self.basis, *aligned]))

    def csv(self) -> str:
        table, out = self.for_export, io.StringIO()
        lines = [[*table.headings, "Basis"], *([*row, self.basis] for row in table.rows)]
        csv.writer(out).writerows(map(_inert, line if self.basis else line[:-1]) for line in lines)
        return out.getvalue()


def _shown(value: Any, spec: str) -> str:
    if value is None or value != value:
        return "–"
    if isinstance(value, str):
        return value
    if spec == SHARE:
        return "<0.001" if 0 < value < 0.0005 else f"{value:.3f}"
    return significant(value) if spec == "auto" else format(value, spec)


def significant(value: float, digits: int = 4) -> str:
    """About `digits` digits, with an exponent only for very small or very large numbers."""
    if 10**digits <= abs(value) + 0.5 < 1e9:
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}".rstrip(".")


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, int):
        return value
    return "" if value is None or value != value else f"{value:.8g}"


def years(return_period: float) -> str:
    return f"{return_period:,.10g}"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g} %"
