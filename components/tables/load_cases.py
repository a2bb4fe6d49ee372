"""Tables of load cases."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from components.tables.contours import RETURN_PERIOD
from components.tables.table import Table
from engine.design.load_cases.cases import HEADINGS, LoadCase
from engine.errors import MARKS, Note, without_flags
from services.analysis.analysis import Analysis
from services.analysis.load_cases import LoadCaseStages

_WAVES = [
    ("Hs (m)", ".2f"),
    ("Tp (s)", ".2f"),
    ("Spectrum", ""),
    ("Gamma", ".2f"),
    ("Heading (deg)", "g"),
    ("Duration (h)", "g"),
]


def _waves(case: LoadCase) -> list[object]:
    waves = case.waves
    return [waves.hs, waves.tp, waves.spectrum, waves.gamma, waves.heading, case.hours]


def sentence(note: Note) -> str:
    return f"{MARKS[note.severity]}: {without_flags(note.text)}"


def by_case(cases: Iterable[LoadCase]) -> list[Note]:
    """The notes of the cases, each once, after the names of those that it holds for."""
    names: dict[Note, list[str]] = {}
    for case in cases:
        for note in case.notes:
            names.setdefault(note, []).append(case.name)
    return [replace(note, text=f"{', '.join(of)}: {note.text}") for note, of in names.items()]


def list_table(stages: LoadCaseStages) -> Table:
    """For reading, with the notes beside it."""
    columns = [("Case", ""), ("Origin", ""), RETURN_PERIOD, *_WAVES, ("Seeds", "d")]
    rows = [
        [case.name, "; ".join(case.origins), case.return_period, *_waves(case), len(case.seeds)]
        for case in stages.cases
    ]
    return Table("Load cases", columns, rows, f"{stages.analysis.basis}. {HEADINGS}")


def whole_table(stages: LoadCaseStages) -> Table:
    """For a file that stands alone: with the seeds themselves, and every note."""
    short = list_table(stages)
    rows = [
        [*row[:-1], "; ".join(map(str, case.seeds)), " ".join(map(sentence, case.notes))]
        for row, case in zip(short.rows, stages.cases, strict=True)
    ]
    basis = " ".join([short.basis, *map(sentence, stages.notes)])
    return Table(short.title, [*short.columns[:-1], ("Seeds", ""), ("Notes", "")], rows, basis)


def runs_table(cases: Sequence[LoadCase]) -> Table:
    rows = [
        [case.name, number, *_waves(case), seed]
        for case in cases
        for number, seed in enumerate(case.seeds, 1)
    ]
    return Table("Runs", [("Case", ""), ("Run", "d"), *_WAVES, ("Seed", "d")], rows, HEADINGS)


TABLES: dict[str, Callable[[Analysis], Table]] = {
    "load-cases": lambda analysis: whole_table(LoadCaseStages(analysis))
}
