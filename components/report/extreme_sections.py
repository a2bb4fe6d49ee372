"""The sections on return values of one variable, and on failure by heading."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from components.figures import extremes_catalogue as figures
from components.figures import storms
from components.figures.records import time_series
from components.figures.style import Figure
from components.report.content import Section, tables_of
from components.tables.catalogue import EXTREMES_PARTS
from engine.errors import Note
from services.analysis.analysis import Analysis


def _of_extremes(*names: str) -> list[str]:
    return [f"extremes.{name}" for name in names]


_STORMS = _of_extremes("variable", "threshold", "separation_hours")
_CLASSICAL = [*_STORMS, *_of_extremes("tail", "estimator", "confidence", "resamples")]
CROSS_CHECK_SETTINGS = [*_CLASSICAL, *_of_extremes("year", "largest")]
SWEEP_SETTINGS = [*_STORMS, "extremes.confidence"]
CELL_SETTINGS = [*_CLASSICAL, *_of_extremes("seasons", "sectors")]
FAILURE_SETTINGS = [*CELL_SETTINGS, *_of_extremes("capacities", "orientation"), "reliability"]


def levels(a: Analysis) -> Section:
    def drawn() -> dict[str, Figure]:
        """The classical curves belong to their own section."""
        stages, study = a.extremes, a.study
        if not (model := stages.storms):
            return figures.levels(a)
        periods = np.geomspace(0.2, max(*study.return_periods, 100), 50)
        curves = storms.return_values(model, periods, study.storm_confidence, {}, stages.basis)
        series = time_series(a.record, a.record_key, stages.spec.variable)
        return {"return-levels": curves, "peaks-series": storms.marked_series(series, model)}

    data = {} if a.extremes.is_of_maxima else tables_of(a, "peaks")
    return Section(tables=tables_of(a, "return-levels"), figures=drawn, data=data)


def level_checks(a: Analysis) -> list[Note]:
    """Plain facts of the record belong to the section on the data."""
    return [n for n in a.extremes.notes() if n.level == "warning" or n not in a.record.notes]


def level_settings(a: Analysis) -> Iterator[str]:
    yield from ("extremes_method", "extremes.variable")
    if a.extremes.storms:
        yield "storm_confidence"
    elif a.extremes.is_of_maxima:
        yield from _of_extremes("confidence", "resamples")
    else:
        yield from CROSS_CHECK_SETTINGS


def has_dates(a: Analysis) -> bool:
    listing = a.extremes.listing
    is_dated = listing is None or (listing.kind == "peaks" and listing.dated)
    return a.has_record and a.record.time is not None and is_dated


def parts(a: Analysis) -> Section:
    tables = tables_of(a, *EXTREMES_PARTS["tables"])
    lacking = "There is no table by sector, since too few of the storms have a direction."
    text = [] if tables["by-sector"].rows else [lacking]
    return Section(text, tables, figures=partial(figures.sectors, a))


def part_settings(a: Analysis) -> list[str]:
    sectors = ["extremes.table_sectors"] if "direction" in a.record.columns else []
    return [
        "extremes_method",
        "extremes.variable",
        *sectors,
        *([] if a.extremes.storms else _CLASSICAL),
    ]


def cross_checks(a: Analysis) -> Section:
    def drawn() -> dict[str, Figure]:
        return {"classical-levels": figures.levels(a)["return-levels"]}

    return Section(tables=tables_of(a, "classical-levels"), figures=drawn)


def sweep(a: Analysis) -> Section:
    return Section(tables=tables_of(a, "random-set"), figures=partial(figures.random_set, a))


def cells(a: Analysis) -> Section:
    tables = tables_of(a, *EXTREMES_PARTS["cells"])
    return Section(tables=tables, figures=partial(figures.cells, a))


def failure(a: Analysis) -> Section:
    tables = tables_of(a, *EXTREMES_PARTS["failure"])
    return Section(tables=tables, figures=partial(figures.failure, a))


def failure_checks(a: Analysis) -> list[Note]:
    _ = a.extremes.by_heading  # which says why, if it cannot be had
    return a.extremes.cells_notes
