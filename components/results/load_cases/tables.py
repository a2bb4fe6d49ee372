"""Tables of load cases."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from components.tables.column import RETURN_PERIOD, Column, text_columns
from components.tables.named import named
from components.tables.table import Table
from engine.design.load_cases.cases import HEADINGS, LoadCase
from engine.errors import MARKS, Note, without_flags
from services.analysis.analysis import Analysis

_CASE = Column("case", "Case")
_WAVES = [
    Column("hs", "Hs", "m", ".2f"),
    Column("tp", "Tp", "s", ".2f"),
    Column("spectrum", "Spectrum"),
    Column("gamma", "Gamma", None, ".2f"),
    Column("heading", "Heading", "deg", "g"),
    Column("hours", "Duration", "h", "g"),
]


def _waves(case: LoadCase) -> list[object]:
    waves = case.waves
    return [waves.hs, waves.tp, waves.spectrum, waves.gamma, waves.heading, case.hours]


def sentence(note: Note) -> str:
    return f"{MARKS[note.severity]}: {without_flags(note.text)}"


def by_case(cases: Iterable[LoadCase]) -> list[Note]:
    """Return each note of the cases once, after the names of the cases that it holds for."""
    names: dict[Note, list[str]] = {}
    for case in cases:
        for note in case.notes:
            names.setdefault(note, []).append(case.name)
    return [replace(note, text=f"{', '.join(of)}: {note.text}") for note, of in names.items()]


def list_table(analysis: Analysis) -> Table:
    """Return the cases for reading, without their seeds and notes."""
    stages, seeds = analysis.load_cases, Column("seeds", "Seeds", None, "d")
    columns = [_CASE, Column("origin", "Origin"), RETURN_PERIOD, *_WAVES, seeds]
    rows = [
        [case.name, "; ".join(case.origins), case.return_period, *_waves(case), len(case.seeds)]
        for case in stages.cases
    ]
    return Table("Load cases", columns, rows, f"{analysis.basis}. {HEADINGS}")


@named("load-cases")
def whole_table(analysis: Analysis) -> Table:
    """Return the cases for a file that stands alone, with their seeds and every note."""
    stages, short = analysis.load_cases, list_table(analysis)
    rows = [
        [*row[:-1], "; ".join(map(str, case.seeds)), " ".join(map(sentence, case.notes))]
        for row, case in zip(short.rows, stages.cases, strict=True)
    ]
    basis = " ".join([short.basis, *map(sentence, stages.notes)])
    columns = [*short.columns[:-1], *text_columns(seeds="Seeds", notes="Notes")]
    return Table(short.title, columns, rows, basis)


def runs_table(cases: Sequence[LoadCase]) -> Table:
    rows = [
        [case.name, number, *_waves(case), each]
        for case in cases
        for number, each in enumerate(case.seeds, 1)
    ]
    run, seed = Column("run", "Run", None, "d"), Column("seed", "Seed", None, "d")
    return Table("Runs", [_CASE, run, *_WAVES, seed], rows, HEADINGS)
