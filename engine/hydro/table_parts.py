"""A table of transfer functions while it is being read."""

from dataclasses import dataclass

from engine.hydro.columns import Column
from engine.hydro.parsing import Wanted
from engine.hydro.titles import Title
from engine.hydro.transfer import Answers
from engine.numerics import Array


@dataclass(frozen=True)
class Curve:
    """The values of one column, or of a pair, in the rows that `rows` marks. `place` counts the
    table's amplitudes from 1."""

    column: Column
    values: Array
    has_phase: bool
    mode: int | None
    place: int
    rows: Array


@dataclass
class Table:
    name: str
    header: list[str]
    columns: list[Column]
    answers: Answers
    wanted: Wanted
    conventions: dict[str, str]

    def __post_init__(self) -> None:
        is_headed = any(column.heading for column in self.columns)
        above = self.header[:-1] if is_headed else self.header
        self.title = Title(self.name, [line[:500] for line in above[-50:]])

    def having(self, role: str) -> list[Column]:
        return [column for column in self.columns if column.role == role]

    def remove(self, columns: list[Column]) -> None:
        self.columns = [c for c in self.columns if not any(c is other for other in columns)]

    @property
    def text(self) -> str:
        return "\n".join(self.header[-50:]).lower()
