"""The order of the report's chapters, and which of them a study has."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from components.report.content import Chapter, Section
from components.results.associated.chapter import ASSOCIATED, TURBINES
from components.results.calibration.chapter import CALIBRATION
from components.results.contours.chapter import CHECKS, SEA_STATES
from components.results.criteria.chapter import COORDINATES, CRITERIA_BY_PART
from components.results.extremes.chapter import CROSS_CHECKS, FAILURE, PARTS, RETURN_VALUES
from components.results.load_cases.chapter import LOAD_CASES
from components.results.model.chapter import DEPENDENCE, MODEL
from components.results.occurrence.chapter import OCCURRENCE
from components.results.record.chapter import DATA
from components.results.responses.chapter import FILES, RESPONSES
from components.results.settings.chapter import repeat
from components.results.storms.chapter import STORMS
from components.results.summary.chapter import SUMMARY
from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.study.study import Study

T = TypeVar("T")


def applies(chapter: Chapter, analysis: Analysis) -> bool:
    try:
        return chapter.applies(analysis)
    except InputError:
        return True  # building it says what is wrong


def is_wanted(chapter: Chapter, study: Study) -> bool:
    return not chapter.optional or study.report.wants(chapter.key, usual=chapter.usual)


def included(analysis: Analysis) -> list[Chapter]:
    return [c for c in CHAPTERS if is_wanted(c, analysis.study) and applies(c, analysis)]


def as_reported(study: Study) -> Study:
    """Return the study without the slow comparison of models, if its section is left out."""
    return study if study.report.wants("model", usual=True) else replace(study, rank=False)


def left_out(analysis: Analysis) -> list[str]:
    """Say which usual sections were switched off, and which were asked for but cannot be had."""
    spec, known = analysis.study.report, {chapter.key: chapter for chapter in CHAPTERS}
    off = [
        f"“{c.title}”"
        for c in CHAPTERS
        if c.usual and not is_wanted(c, analysis.study) and applies(c, analysis)
    ]
    found = [f"Left out by choice: {', '.join(off)}."] if off else []
    for key in spec.added:
        if key not in known:
            found.append(f"There is no section “{key}”. The sections are {', '.join(known)}.")
        elif not applies(known[key], analysis):
            found.append(f"“{known[key].title}” is left out, since it needs {known[key].needs}.")
    if analysis.study.extremes.capacities and not analysis.has_record:
        found.append("“Failure by heading” is left out, since it needs a record.")
    return found


def _gathered(analysis: Analysis, part: Callable[[Chapter], Iterable[T]]) -> list[T]:
    """Collect one part of each chapter that is included and can be computed, without repeats."""
    found: list[T] = []
    for chapter in included(analysis):
        with suppress(InputError):
            list(chapter.checks(analysis))
            found += list(part(chapter))
    return list(dict.fromkeys(found))


def _methods(a: Analysis) -> Section:
    return Section(_gathered(a, lambda chapter: chapter.methods(a)))


def _settings(a: Analysis) -> Section:
    return repeat(a, _gathered(a, lambda chapter: chapter.settings(a)))


CHAPTERS = [
    *(SUMMARY, SEA_STATES, CRITERIA_BY_PART, ASSOCIATED, TURBINES, COORDINATES, OCCURRENCE),
    *(LOAD_CASES, DATA, STORMS, CALIBRATION, MODEL, CHECKS, RESPONSES, FILES, RETURN_VALUES),
    *(PARTS, FAILURE, DEPENDENCE, *CROSS_CHECKS),
    Chapter("methods", "Methods and references", _methods),
    Chapter("settings", "Settings and version", _settings),
]
