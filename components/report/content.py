"""The contents of a report, apart from how it is shown."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from components.figures.style import Figure
from components.tables.table import Table
from engine.errors import Note
from services.analysis.analysis import Analysis


@dataclass(frozen=True)
class Equation:
    """An equation that is set on a line of its own, and numbered."""

    latex: str


Text = Iterator[str | Equation]


class Entry(NamedTuple):
    """One entry of the title block."""

    label: str
    text: str


@dataclass(frozen=True)
class Section:
    """One numbered section, which takes its chapter's title unless it has its own.

    Its `figures` are drawn only when asked for, and those in `wide` fill the page's width at that
    height in pixels. `data` are tables too long to print. `source` names a file that all of its
    results come from, except the `unsourced` tables.
    """

    text: Sequence[str | Equation] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    figures: Callable[[], dict[str, Figure]] = dict
    data: dict[str, Table] = field(default_factory=dict)
    source: str = ""
    unsourced: Collection[str] = ()
    title: str = ""
    wide: Mapping[str, int] = field(default_factory=dict)


def _nothing(_: Analysis) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Chapter:
    """One choice of contents, which gives a section of the report, or several of a kind.

    It is offered where it `applies`, which `needs` puts in words, and included unasked if it is
    `usual`. `checks` gives its notes without its tables, for the Report page. `settings` gives the
    paths that its results rest on, and `methods` its part of "Methods and references".
    """

    key: str
    title: str
    build: Callable[[Analysis], Section | list[Section]]
    applies: Callable[[Analysis], bool] = lambda _: True
    needs: str = ""
    usual: bool = True
    optional: bool = True
    checks: Callable[[Analysis], Iterable[Note]] = _nothing
    settings: Callable[[Analysis], Iterable[str]] = _nothing
    methods: Callable[[Analysis], Iterable[str | Equation]] = _nothing


@dataclass(frozen=True)
class Report:
    """A whole report, which opens with its summary. `left_out` says what it lacks, and why."""

    title: str
    subtitle: str
    title_block: dict[str, Entry]
    sections: Sequence[Section]
    left_out: Sequence[str] = ()

    @property
    def warnings(self) -> list[Note]:
        return doubts(note for section in self.sections for note in section.notes)

    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables.values()]

    def numbered_tables(self) -> dict[str, tuple[int, Table]]:
        """Return the printed tables with their numbers, by name."""
        printed = [pair for s in self.sections for pair in s.tables.items() if pair[1].rows]
        return {name: (number, table) for number, (name, table) in enumerate(printed, 1)}

    def without(self, names: Collection[str]) -> "Report":
        """Return the report without the tables of these names."""

        def kept(tables: dict[str, Table]) -> dict[str, Table]:
            return {name: table for name, table in tables.items() if name not in names}

        sections = [replace(s, tables=kept(s.tables), data=kept(s.data)) for s in self.sections]
        return replace(self, sections=sections)


def doubts(notes: Iterable[Note]) -> list[Note]:
    return list(dict.fromkeys(note for note in notes if note.level == "warning"))


def own_notes(analysis: Analysis, notes: Iterable[Note]) -> list[Note]:
    """Return every caution, and those other notes that the contours do not already have."""
    return [note for note in notes if note.level == "warning" or note not in analysis.notes]


def with_source(basis: str, source: str) -> str:
    """Add the file that a result comes from to its basis."""
    if not source:
        return basis
    return f"{basis.rstrip('.')}. {source}." if basis else f"{source}."
