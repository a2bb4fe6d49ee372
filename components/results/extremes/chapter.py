"""The report's sections on return values of one variable, and on failure by heading."""

from collections.abc import Callable, Iterator
from functools import partial

from components.figures.style import Figure
from components.report.content import Chapter, Section, Text, doubts
from components.results.contours.methods import storm_method
from components.results.extremes import classical_figures, classical_tables, figures, tables
from components.tables.named import built
from engine.errors import Note
from services.analysis.analysis import Analysis


def _paths(*names: str) -> list[str]:
    return [f"extremes.{name}" for name in names]


_PEAKS = _paths("variable", "threshold", "separation_hours")
_CLASSICAL = [*_PEAKS, *_paths("tail", "estimator", "confidence", "resamples")]
_ALL_FITS = [*_CLASSICAL, *_paths("year", "largest")]
_CELLS = [*_CLASSICAL, *_paths("seasons", "sectors")]


def _levels(a: Analysis) -> Section:
    data = {} if a.extremes.is_of_maxima else built(a, tables.storm_peaks)
    drawn = partial(figures.levels, a, cross_checks=False)  # those have their own section
    wide = {"return-levels": 300, "peaks-series": 190}
    return Section(tables=built(a, tables.return_values), figures=drawn, data=data, wide=wide)


def _level_checks(a: Analysis) -> list[Note]:
    """Return the checks without plain facts of the record, which the section on the data has."""
    return [n for n in a.extremes.notes() if n.level == "warning" or n not in a.record.notes]


def _level_settings(a: Analysis) -> Iterator[str]:
    yield from ("extremes_method", "extremes.variable")
    if a.extremes.storms:
        yield "storm_confidence"
    else:
        yield from _paths("confidence", "resamples") if a.extremes.is_of_maxima else _ALL_FITS


def _has_dates(a: Analysis) -> bool:
    listing = a.extremes.listing
    is_dated = listing is None or (listing.kind == "peaks" and listing.dated)
    return a.has_record and a.record.time is not None and is_dated


def _parts(a: Analysis) -> Section:
    printed = built(a, *tables.FURTHER["tables"])
    lacking = "There is no table by sector, since too few of the storms have a direction."
    text = [] if printed[tables.by_sector.name].rows else [lacking]
    return Section(text, printed, figures=partial(figures.sectors, a))


def _part_settings(a: Analysis) -> Iterator[str]:
    yield from ("extremes_method", "extremes.variable")
    yield from ["extremes.table_sectors"] if "direction" in a.record.columns else ()
    yield from () if a.extremes.storms else _CLASSICAL


def _cross_checks(a: Analysis) -> Section:
    return Section(
        tables=built(a, classical_tables.cross_checks),
        figures=lambda: {"classical-levels": figures.levels(a)["return-levels"]},
        wide={"classical-levels": 330},
    )


def _further(name: str, draw: Callable[[Analysis], dict[str, Figure]], a: Analysis) -> Section:
    return Section(tables=built(a, *tables.FURTHER[name]), figures=partial(draw, a))


def _failure_checks(a: Analysis) -> list[Note]:
    _ = a.extremes.by_heading  # which says why, if it cannot be had
    return a.extremes.cells_notes


def _methods(a: Analysis) -> Text:
    storms = a.extremes.storms
    return storm_method(cyclones=storms.has_cyclones) if storms else _classical_methods(a)


def _classical_methods(_: Analysis) -> Text:
    yield (
        "Classical fits of extremes: annual maxima, peaks over threshold, and seasons and "
        "directions, after Zhang (2014), Modeling time varying and multivariate environmental "
        "conditions for extreme load prediction on offshore structures in a reliability "
        "perspective, National University of Singapore. Intervals are by profile likelihood and "
        "by bootstrap."
    )


RETURN_VALUES = Chapter(
    "extremes",
    "Return values",
    _levels,
    lambda a: a.has_record,
    "a record",
    checks=_level_checks,
    settings=_level_settings,
    methods=_methods,
)
PARTS = Chapter(
    "parts",
    "Return values by month and sector",
    _parts,
    _has_dates,
    "a record with dates",
    checks=lambda a: doubts(a.extremes.notes(["tables"])),
    settings=_part_settings,
    methods=_methods,
)
FAILURE = Chapter(
    "failure",
    "Failure by heading",
    partial(_further, "failure", classical_figures.failure),
    lambda a: a.has_record and bool(a.study.extremes.capacities),
    "a record, and capacities from the Extremes page",
    checks=_failure_checks,
    settings=lambda _: [*_CELLS, *_paths("capacities", "orientation"), "reliability"],
    methods=_classical_methods,
)
_cross_check = partial(Chapter, usual=False, methods=_classical_methods)
CROSS_CHECKS = [
    _cross_check(
        "classical",
        "Cross-check: classical fits of extremes",
        _cross_checks,
        lambda a: a.has_record and a.extremes.storms is not None,
        "return values from the model of storms",
        checks=lambda a: doubts([*a.extremes.threshold_notes, *a.extremes.annual.notes]),
        settings=lambda _: _ALL_FITS,
    ),
    _cross_check(
        "thresholds",
        "Cross-check: thresholds and storm separations",
        partial(_further, "random-set", classical_figures.random_set),
        lambda a: _has_dates(a) and not a.extremes.listing,
        "a time series",
        settings=lambda _: [*_PEAKS, "extremes.confidence"],
    ),
    _cross_check(
        "cells",
        "Cross-check: season and sector cells",
        partial(_further, "cells", classical_figures.cells),
        _has_dates,
        "a record with dates",
        checks=lambda a: a.extremes.cells_notes,
        settings=lambda _: _CELLS,
    ),
]
