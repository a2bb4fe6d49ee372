"""What a report holds, apart from how it is shown."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from components.figures.style import Figure
from components.tables.catalogue import TABLES
from components.tables.table import Table
from engine.errors import Note
from services.analysis.analysis import Analysis


@dataclass(frozen=True)
class Equation:
    """Set on a line of its own, and numbered."""

    latex: str


@dataclass(frozen=True)
class Section:
    """`figures` are drawn only when asked for. `data` are tables too long to print. `source` names
    a file that all of its results come from, but for the `unsourced` tables. Without a `title`, it
    takes its chapter's."""

    text: Sequence[str | Equation] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    figures: Callable[[], dict[str, Figure]] = dict
    data: dict[str, Table] = field(default_factory=dict)
    source: str = ""
    unsourced: Collection[str] = ()
    title: str = ""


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
    """The first section is the summary. `left_out` says what the report lacks, and why."""

    title: str
    subtitle: str
    title_block: dict[str, str]
    sections: Sequence[Section]
    left_out: Sequence[str] = ()

    @property
    def warnings(self) -> list[Note]:
        return doubts(note for section in self.sections for note in section.notes)

    def tables(self) -> list[Table]:
        return [table for section in self.sections for table in section.tables.values()]

    def numbered_tables(self) -> dict[str, tuple[int, Table]]:
        """Those that are printed, by name."""
        printed = [pair for s in self.sections for pair in s.tables.items() if pair[1].rows]
        return {name: (number, table) for number, (name, table) in enumerate(printed, 1)}

    def without(self, names: Collection[str]) -> "Report":
        """Without the tables of these names."""

        def kept(tables: dict[str, Table]) -> dict[str, Table]:
            return {name: table for name, table in tables.items() if name not in names}

        sections = [replace(s, tables=kept(s.tables), data=kept(s.data)) for s in self.sections]
        return replace(self, sections=sections)


def doubts(notes: Iterable[Note]) -> list[Note]:
    return list(dict.fromkeys(note for note in notes if note.level == "warning"))


def tables_of(analysis: Analysis, *names: str) -> dict[str, Table]:
    return {name: TABLES[name](analysis) for name in names}


def with_source(basis: str, source: str) -> str:
    """What a result rests on, with the file that it comes from."""
    if not source:
        return basis
    return f"{basis.rstrip('.')}. {source}." if basis else f"{source}."
