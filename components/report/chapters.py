"""Every choice of contents, in the order a reviewer asks for them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from components.report import contour_sections as contours
from components.report import criteria_sections, references
from components.report import extreme_sections as extremes
from components.report import response_sections as responses
from components.report.content import Chapter, Section, doubts
from components.report.repeat import repeat
from components.report.summary import summary, summary_checks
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
    """Without the comparison of models, which is slow, if its section is left out."""
    return study if study.report.wants("model", usual=True) else replace(study, rank=False)


def left_out(analysis: Analysis) -> list[str]:
    """The usual sections that were switched off, and those asked for that cannot be had."""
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
    """From the chapters that are included and can be computed, each entry once."""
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


def _has_record(a: Analysis) -> bool:
    return a.has_record


def _is_series(a: Analysis) -> bool:
    return extremes.has_dates(a) and not a.extremes.listing


CHAPTERS = [
    Chapter(
        "summary",
        "Summary",
        summary,
        optional=False,
        checks=summary_checks,
        settings=contours.contour_settings,
        methods=lambda a: [*references.of_contours(a), references.OF_SINGLE_WAVES],
    ),
    Chapter(
        "sea-states",
        "Contours and design sea states",
        contours.sea_states,
        optional=False,
        checks=lambda a: doubts(a.notes),
    ),
    *criteria_sections.CHAPTERS,
    Chapter(
        "data", "Data", contours.data, _has_record, "a record", checks=lambda a: a.record.notes
    ),
    Chapter(
        "calibration",
        "Calibration and allowances",
        contours.calibration,
        contours.is_calibrated,
        "a buoy or a correction, from the Calibration page",
        checks=contours.calibration_checks,
        settings=lambda _: ["calibration"],
    ),
    Chapter(
        "model",
        "Joint model",
        contours.model,
        checks=lambda a: doubts(n for n in a.model_notes if n in a.design_notes),
        settings=lambda _: ["rank"],
    ),
    Chapter("checks", "Passed checks and notes", contours.passed_checks),
    Chapter(
        "responses",
        "Long-term responses",
        responses.responses,
        lambda a: any(response.spec for response in a.study.responses),
        "a response",
        checks=responses.checks,
        settings=responses.settings,
        methods=references.of_responses,
    ),
    Chapter("files", "Diffraction files", responses.files, responses.has_files, "such a file"),
    Chapter(
        "extremes",
        "Return values",
        extremes.levels,
        _has_record,
        "a record",
        checks=extremes.level_checks,
        settings=extremes.level_settings,
        methods=references.of_extremes,
    ),
    Chapter(
        "parts",
        "Return values by month and sector",
        extremes.parts,
        extremes.has_dates,
        "a record with dates",
        checks=lambda a: doubts(a.extremes.notes(["tables"])),
        settings=extremes.part_settings,
        methods=references.of_extremes,
    ),
    Chapter(
        "failure",
        "Failure by heading",
        extremes.failure,
        lambda a: a.has_record and bool(a.study.extremes.capacities),
        "a record, and capacities from the Extremes page",
        checks=extremes.failure_checks,
        settings=lambda _: extremes.FAILURE_SETTINGS,
        methods=references.of_classical_fits,
    ),
    Chapter("dependence", "Cross-check: measures of dependence", contours.dependence, usual=False),
    Chapter(
        "classical",
        "Cross-check: classical fits of extremes",
        extremes.cross_checks,
        lambda a: a.has_record and a.extremes.storms is not None,
        "return values from the model of storms",
        usual=False,
        checks=lambda a: doubts([*a.extremes.threshold_notes, *a.extremes.annual.notes]),
        settings=lambda _: extremes.CROSS_CHECK_SETTINGS,
        methods=references.of_classical_fits,
    ),
    Chapter(
        "thresholds",
        "Cross-check: thresholds and storm separations",
        extremes.sweep,
        _is_series,
        "a time series",
        usual=False,
        settings=lambda _: extremes.SWEEP_SETTINGS,
        methods=references.of_classical_fits,
    ),
    Chapter(
        "cells",
        "Cross-check: season and sector cells",
        extremes.cells,
        extremes.has_dates,
        "a record with dates",
        usual=False,
        checks=lambda a: a.extremes.cells_notes,
        settings=lambda _: extremes.CELL_SETTINGS,
        methods=references.of_classical_fits,
    ),
    Chapter("methods", "Methods and references", _methods),
    Chapter("settings", "Settings and version", _settings),
]
