"""What a report holds, apart from how it is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from components.figures.style import Figure
from components.tables.table import Table
from engine.errors import Note


@dataclass
class Section:
    """`figures` are drawn only when asked for. `data` are tables too long to print."""

    title: str
    text: Sequence[str] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    figures: Callable[[], dict[str, Figure]] = dict
    data: dict[str, Table] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: Sequence[Section]

    @property
    def warnings(self) -> list[Note]:
        notes = (note for section in self.sections for note in section.notes)
        return list(dict.fromkeys(note for note in notes if note.level == "warning"))

    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables.values()]
