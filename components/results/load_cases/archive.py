"""A zip for a simulator: a file for each run, and a page of notes."""

import io
import textwrap
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence

from components.results.load_cases.tables import by_case, sentence, whole_table
from engine.design.load_cases.cases import LoadCase
from engine.errors import InputError, Note
from engine.interruption import checkpoint
from services.analysis.analysis import Analysis

MOST_RUNS = 10_000


def runs(cases: Sequence[LoadCase]) -> Iterator[tuple[str, LoadCase, int]]:
    """Yield the stem of each file with its case and seed. A stem holds no text of a user's."""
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
    """Return lines that each start with `prefix`, whatever a user's text holds."""
    plain = ("".join(c if c.isprintable() else " " for c in text) for text in paragraphs)
    return [prefix + line for text in plain for line in textwrap.wrap(text, 96)]


def zipped(
    files: Mapping[str, bytes],
    analysis: Analysis,
    cases: Sequence[LoadCase],
    about: Sequence[str],
    notes: Sequence[Note],
) -> bytes:
    """Zip the files with the list of cases, and a README of the paragraphs `about` them."""
    every_note = [*notes, *analysis.load_cases.notes, *by_case(cases)]
    paragraphs = [*about, analysis.basis, *map(sentence, every_note)]
    readme = "\n\n".join("\n".join(wrapped([text])) for text in paragraphs) + "\n"
    listed = whole_table(analysis).csv().encode("utf-8-sig")
    contents = {"README.txt": readme.encode(), "load-cases.csv": listed, **files}
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in contents.items():
            entry = zipfile.ZipInfo(name)  # without the time, so the same study gives the same zip
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return out.getvalue()
