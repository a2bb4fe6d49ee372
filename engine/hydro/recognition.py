"""Tell a diffraction result from wave data, by what is in the file."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import parsing
from engine.hydro.formats.tables import reader as tables
from engine.hydro.reader import FORMATS, read_drift, read_rao
from engine.hydro.transfer import MOST_BYTES, Answers
from engine.records.reading.columns.names import meaning
from engine.records.reading.columns.roles import Roles
from engine.records.reading.formats.sheet import Sheet, to_number
from engine.records.reading.formats.unpack import Budget, Content, File, unpack
from engine.records.reading.options import Question, ReadOptions
from engine.records.reading.reader import Reading, read_sheet

_READERS = {"rao": read_rao, "drift": read_drift}
_HOLDS = {"rao": "RAOs", "drift": "wave drift forces"}
_DRIFT = r"\bdrift (force|moment|coef)|\bmean drift|\bqtfs?\b|n ?m?/m(\^|\*\*)?[2²]"
_RAO = r"\braos?\b|transfer function|response amplitude|\b(m|deg|rad|[km]n ?m?)/m\b(?![\^*/])"
_MODE = r"\b(surge|sway|heave|roll|pitch|yaw|amplitude|drift)\b"
_AXIS = r"\b(periods?|freq\w*|omega|rad/s|hz)\b"
_COMPLEX = r"\d[-+][\d.]+(e[-+]?\d+)?[ij]\b"
_LONGEST_PERIOD = 300  # s; a first column beyond it is of times or row numbers


@dataclass(frozen=True)
class Diffraction:
    """A file that holds a diffraction result or, unless `certain`, may hold one."""

    name: str
    uses: tuple[str, ...]  # which of "rao" and "drift" it can be read as
    certain: bool = True
    problem: str = ""  # the reason, if it has no uses
    alone: bool = True  # no other file came with it

    @property
    def statement(self) -> str:
        holds = " and ".join(_HOLDS[use] for use in self.uses) or "a diffraction result"
        return f"{self.name} holds {holds}, not wave data. {self.problem}".strip()


def diffraction_among(files: Sequence[File], reading: Reading) -> Diffraction | None:
    """Return the first diffraction result among the files that gave this `reading` as wave data, or
    else a lone file that could be either."""
    if reading.found is not None and reading.found.time is not None:
        return None  # no diffraction result is a time series of Hs
    budget, found, count = Budget(), list[Diffraction](), 0
    with suppress(InputError):  # the reading has already reported this
        for content in (content for file in files for content in unpack(file, budget)):
            count += 1
            found += filter(None, [recognise(content)])
    usable = [each for each in found if each.certain or count == 1]
    return replace(usable[0], alone=count == 1) if usable else None


def recognise(content: Content) -> Diffraction | None:
    with np.errstate(all="ignore"):
        reader = next(each for each in FORMATS.values() if each.recognises(content))
    if reader is not tables:
        return _try_reading(content, ("rao", "drift"))
    return _table(content) if len(content.data) <= MOST_BYTES else None


def _try_reading(content: Content, uses: Sequence[str]) -> Diffraction:
    """Read the file for each use, and keep the uses that succeed or only need a choice."""
    possible, problems = [], []
    for use in uses:
        try:
            try:
                _READERS[use](content, Answers())
            except Question:
                # A reader asks for the case before it knows what the cases hold.
                _READERS[use](content, Answers(case=1))
        except Question:
            pass
        except InputError as error:
            problems.append(str(error))
            continue
        possible.append(use)
    return Diffraction(content.name, tuple(possible), problem="" if possible else problems[0])


def _table(content: Content) -> Diffraction | None:
    """Judge a plain table by its words, or failing that by its first column."""
    sheet, head = None, parsing.head_of(content).lower()
    with suppress(InputError):
        sheet = read_sheet(content)
    if sheet and _has_times(sheet):
        return None
    lines = head.split("\n")[:200]
    titles = [line for line in lines if not parsing.starts_with_number(line)]
    titles += [column.name.lower() for column in sheet.columns] if sheet else []
    words = " ".join(titles).replace("_", " ")
    says_rao, says_drift = (bool(re.search(pattern, words)) for pattern in (_RAO, _DRIFT))
    if sheet:
        has_hs = Roles(sheet, ReadOptions()).get("hs") is not None
    else:
        has_hs = any(meaning(word).role == "hs" for word in re.findall(r"\w+", words)[:500])

    if has_hs:
        either = _try_reading(content, ("rao", "drift")) if says_rao or says_drift else None
        return replace(either, certain=False) if either and either.uses else None
    if says_rao or says_drift:
        found = _try_reading(content, ("drift", "rao") if says_drift else ("rao",))
        return found if sheet or found.uses else None  # a read-me may speak of RAOs
    if (re.search(_MODE, words) and re.search(_AXIS, words)) or re.search(_COMPLEX, head):
        found = _try_reading(content, ("drift",) if re.search(r"\bdrift\b", words) else ("rao",))
        return found if found.uses else None
    if _starts_with_an_axis(lines) and (found := _try_reading(content, ("rao", "drift"))).uses:
        return replace(found, certain=False)
    return None


def _has_times(sheet: Sheet) -> bool:
    try:
        times = Roles(sheet, ReadOptions()).times()
    except Question as question:
        return question.about == "date_order"
    return times is not None and bool(np.isfinite(times.seconds).any())


def _starts_with_an_axis(lines: list[str]) -> bool:
    """True if the first column is nearly monotonic, and could be periods or frequencies."""
    cells = [re.match(r"\s*([\d.]+(e[-+]?\d+)?)", line) for line in lines]
    first = np.array([to_number(cell[1]) for cell in cells if cell])
    if len(first) < 3 or not np.median(first) < _LONGEST_PERIOD:
        return False
    steps = np.diff(np.minimum(first, 1e300))
    return bool(max((steps > 0).mean(), (steps < 0).mean()) > 0.85)
