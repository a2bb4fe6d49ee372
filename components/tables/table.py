"""A table, and its plain-text forms."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Table:
    """`columns` pairs each heading, unit included, with the format of its numbers.

    `basis` says what the numbers rest on, and goes wherever the table goes.
    """

    title: str
    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Any]]
    basis: str = ""

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    @property
    def cells(self) -> list[list[str]]:
        """Rounded for people."""
        return [
            [_shown(value, spec) for value, (_, spec) in zip(row, self.columns, strict=True)]
            for row in self.rows
        ]

    def to_frame(self) -> "DataFrame":
        """At full precision, with the title and the basis in its `attrs`."""
        import pandas as pd

        frame = pd.DataFrame(list(map(list, self.rows)), columns=self.headings)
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
        extra = [self.basis] if self.basis else []
        out = io.StringIO()
        csv.writer(out).writerows(
            [_inert(value) for value in row]
            for row in [
                [*self.headings, *(["Basis"] if extra else [])],
                *([*row, *extra] for row in self.rows),
            ]
        )
        return out.getvalue()


def _shown(value: Any, spec: str) -> str:
    if value is None or value != value:
        return "–"
    if isinstance(value, str):
        return value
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
