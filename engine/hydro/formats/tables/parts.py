"""A table of transfer functions while it is being read."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from engine.hydro.formats.parsing import Wanted
from engine.hydro.formats.tables.columns import Column
from engine.hydro.formats.tables.titles import Title
from engine.hydro.transfer import Answers
from engine.numerics import Array


@dataclass(frozen=True)
class Curve:
    column: Column
    values: Array  # from one column, or from a pair that gives the phase too
    has_phase: bool
    mode: int | None
    place: int  # the position among the table's amplitudes, from 1
    rows: Array  # a mask of the rows that belong to the curve


@dataclass
class Table:
    name: str
    header: list[str]
    columns: list[Column]
    answers: Answers
    wanted: Wanted
    conventions: dict[str, str]
    headings_from: Literal["", "title", "columns"] = ""

    def __post_init__(self) -> None:
        is_headed = any(column.heading for column in self.columns)
        above = self.header[:-1] if is_headed else self.header
        self.title = Title(self.name, [line[:500] for line in above[-50:]])
        self._said: dict[str, bool] = {}

    def having(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def remove(self, columns: list[Column]) -> None:
        self.columns = [c for c in self.columns if c not in columns]

    @cached_property
    def text(self) -> str:
        return "\n".join(self.header[-50:]).lower()

    def says(self, pattern: str) -> bool:
        """True if the lines above the table match. It is cached, since every column asks."""
        if pattern not in self._said:
            self._said[pattern] = re.search(pattern, self.text) is not None
        return self._said[pattern]
