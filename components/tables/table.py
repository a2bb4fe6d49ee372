"""A table, and its plain-text forms."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from components.tables.column import AUTO, RETURN_PERIOD, SHARE, Column

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Table:
    """A table of results, as pages, files and the terminal print it.

    Attributes:
        title: What the table shows.
        columns: For each column, a pair of its heading, with any unit, and the format of its
            numbers. In a study's tables each pair is a `Column`, which also has a stable `key`.
        rows: The values at full precision, in the units of the headings. A missing value is None
            or NaN.
        basis: What the numbers rest on. It goes wherever the table goes.
        unsound: The row and column of each cell that must not be used. Cells whose column rests on
            a failed check are added to it.
    """

    title: str
    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Any]]
    basis: str = ""
    unsound: frozenset[tuple[int, int]] = frozenset()

    def __post_init__(self) -> None:
        typed = {j: column for j, column in enumerate(self.columns) if isinstance(column, Column)}
        at = next((j for j, column in typed.items() if column.key == RETURN_PERIOD.key), None)
        refuted = {
            (i, j)
            for j, column in typed.items()
            if column.rests_on
            for i, row in enumerate(self.rows)
            if row[j] is not None and column.is_unsound(i, row[j], None if at is None else row[at])
        }
        object.__setattr__(self, "unsound", frozenset(refuted.union(self.unsound)))

    def find(self, key: str) -> list[int]:
        """Return the positions of the columns that have a key, such as one per return period.

        Args:
            key: The `key` of a `Column`, such as "level".
        """
        return [j for j, column in enumerate(self.columns) if getattr(column, "key", "") == key]

    @property
    def headings(self) -> list[str]:
        """The heading of each column, with its unit."""
        return [heading for heading, _ in self.columns]

    @property
    def cells(self) -> list[list[str]]:
        """The values as rounded text, with any that are unsound marked so."""
        cells = [
            [_shown(value, spec) for value, (_, spec) in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]
        for row, column in self.unsound:
            cells[row][column] += " (unsound)"
        return cells

    def titled(self, title: str) -> "Table":
        """Return the same table under another title.

        Args:
            title: The new title.
        """
        return replace(self, title=title)

    def marking(self, is_unsound: Callable[[Sequence[Any], str, Any], bool]) -> "Table":
        """Return the table with marks of your own in place of its present ones.

        Args:
            is_unsound: Called for each number with its row, its heading and its value.
        """
        marked = [
            (i, j)
            for i, row in enumerate(self.rows)
            for j, (heading, spec) in enumerate(self.columns)
            if spec and row[j] is not None and is_unsound(row, heading, row[j])
        ]
        return replace(self, columns=self._pairs, unsound=frozenset(marked))

    @property
    def _pairs(self) -> list[tuple[str, str]]:
        return [(heading, spec) for heading, spec in self.columns]

    @property
    def for_export(self) -> "Table":
        """The table with a last column that names any unsound values, so numbers stay numbers."""
        if not self.unsound:
            return self
        rows = []
        for i, row in enumerate(self.rows):
            named = [name for j, name in enumerate(self.headings) if (i, j) in self.unsound]
            rows.append([*row, "; ".join(dict.fromkeys(named))])
        return Table(self.title, [*self._pairs, ("Unsound: do not use", "")], rows, self.basis)

    def to_frame(self) -> "DataFrame":
        """Return a pandas DataFrame at full precision, with the title and basis in its `attrs`."""
        import pandas as pd

        table = self.for_export
        frame = pd.DataFrame(list(map(list, table.rows)), columns=table.headings)
        frame.attrs = {"title": self.title, "basis": self.basis}
        return frame

    def text(self) -> str:
        """Return the table as aligned plain text."""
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
        """Return the table as CSV, to eight digits and with its basis in the last column."""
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
    return significant(value) if spec == AUTO else format(value, spec)


def significant(value: float, digits: int = 4) -> str:
    """Format to about `digits` digits, with an exponent only for very small or large numbers."""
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
