"""What the zips of simulator files share: a file for each run, and a page of notes."""

import io
import textwrap
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence

from components.tables.load_cases import by_case, sentence, whole_table
from engine.design.load_cases.cases import LoadCase
from engine.errors import InputError, Note
from engine.interruption import checkpoint
from services.analysis.load_cases import LoadCaseStages

MOST_RUNS = 10_000


def runs(cases: Sequence[LoadCase]) -> Iterator[tuple[str, LoadCase, int]]:
    """The stem of each file, with its case and seed. No text of a user's is in a stem."""
    if (total := sum(len(case.seeds) for case in cases)) > MOST_RUNS:
        raise InputError(
            f"That is {total:,} files, and the most is {MOST_RUNS:,}. Ask for fewer seeds or fewer "
            "sea states.",
            about="seeds",
        )
    for case in cases:
        checkpoint()
        for number, seed in enumerate(case.seeds, 1):
            yield f"{case.name}_run{number:03}", case, seed


def wrapped(paragraphs: Iterable[str], prefix: str = "") -> list[str]:
    """As lines that each start with `prefix`, whatever a user's text holds."""
    plain = ("".join(c if c.isprintable() else " " for c in text) for text in paragraphs)
    return [prefix + line for text in plain for line in textwrap.wrap(text, 96)]


def zipped(
    files: Mapping[str, bytes],
    stages: LoadCaseStages,
    cases: Sequence[LoadCase],
    about: Sequence[str],
    notes: Sequence[Note],
) -> bytes:
    """The files, the list of cases, and a README of the paragraphs `about` them and all notes."""
    paragraphs = [
        *about,
        stages.analysis.basis,
        *map(sentence, [*notes, *stages.notes, *by_case(cases)]),
    ]
    readme = "\n\n".join("\n".join(wrapped([text])) for text in paragraphs) + "\n"
    listed = whole_table(stages).csv().encode("utf-8-sig")
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in {
            "README.txt": readme.encode(),
            "load-cases.csv": listed,
            **files,
        }.items():
            entry = zipfile.ZipInfo(name)  # without the time, so the same study gives the same zip
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return out.getvalue()
