"""Every table of a study, by the name it downloads under."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from components.tables import contours, extremes, records, responses
from components.tables.settings import settings_table
from components.tables.table import Table
from engine.errors import InputError
from engine.records.summary import occurrence
from engine.registry import Registry
from services.analysis.analysis import Analysis
from services.analysis.extremes import ExtremeStages


def _of_extremes(build: Callable[[ExtremeStages], Table]) -> Callable[[Analysis], Table]:
    return lambda analysis: build(analysis.extremes)


def _parts(kind: str) -> Callable[[Analysis], Table]:
    return _of_extremes(
        lambda x: extremes.parts_table(kind, x.parts.get(kind, []), x.peaks, x.study.return_periods)
    )


def _return_levels(analysis: Analysis) -> Table:
    stages, periods = analysis.extremes, analysis.study.return_periods
    marginal = analysis.marginal_levels(np.array(periods))
    return extremes.levels_table(stages.peaks, stages.annual, periods, marginal, stages.basis)


TABLES: Registry[Callable[[Analysis], Table]] = Registry(
    "table",
    {
        "record": lambda a: records.record_table(a.record, a.source_label),
        "variables": lambda a: records.variables_table(a.record),
        "columns": lambda a: records.mapping_table(a.reading),
        "dropped": lambda a: records.dropped_table(a.reading, a.whole_record),
        "dropped-rows": lambda a: records.dropped_rows_table(a.reading),
        "scatter": lambda a: records.scatter_table(occurrence(a.record), a.source_label),
        "design-sea-states": lambda a: contours.design_table(
            a.contours, a.design_points, a.response, a.basis
        ),
        "contours": lambda a: contours.coordinates_table(a.contours, a.basis),
        "along-contours": lambda a: contours.along_table(
            a.contours, a.study.sea_states, a.response, a.study.fractile, a.basis
        ),
        "overlays": lambda a: contours.overlays_table(
            a.contours[0], a.overlays, a.response, a.basis
        ),
        "marked-sea-states": lambda a: contours.marks_table(
            a.marks, a.model, a.response, a.study.fractile
        ),
        "bands": lambda a: contours.bands_table(a.bands, a.model, a.response, a.basis),
        "ranking": lambda a: contours.ranking_table(a.ranking, a.source_label),
        "levels": lambda a: responses.levels_table(
            a.long_term.comparison, a.long_term.response, a.study.omission, a.basis
        ),
        "importance": lambda a: responses.importance_table(a.long_term.comparison),
        "reliability": lambda a: responses.reliability_table(
            a.long_term.reliability, a.study.reliability, a.long_term.response
        ),
        "campaign": lambda a: responses.campaign_table(
            a.long_term.campaign, a.study.return_periods[0]
        ),
        "next-sea-states": lambda a: responses.batch_table(
            a.long_term.campaign, a.long_term.runs, a.model
        ),
        "return-levels": _return_levels,
        "peaks": _of_extremes(lambda x: extremes.peaks_table(x.peaks, x.basis)),
        "random-set": _of_extremes(lambda x: extremes.sweep_table(x.sweep, x.peaks)),
        "by-month": _parts("months"),
        "by-season": _parts("seasons"),
        "by-sector": _parts("sectors"),
        "cells": _of_extremes(
            lambda x: extremes.cells_table(x.cells, x.peaks, x.study.return_periods[0])
        ),
        "combined": _of_extremes(
            lambda x: extremes.combined_table(x.cells, x.peaks, x.study.return_periods)
        ),
        "failure-form": _of_extremes(
            lambda x: extremes.heading_table(x.by_heading, x.cells, sampled=False)
        ),
        "failure-sampled": _of_extremes(
            lambda x: extremes.heading_table(x.by_heading, x.cells, sampled=True)
        ),
        "settings": settings_table,
        "model": lambda a: contours.model_table(a.model, a.basis),
    },
)
# The tables of each further part of an analysis of extremes.
EXTREMES_PARTS = {
    "random-set": ("random-set",),
    "tables": ("by-month", "by-season", "by-sector"),
    "cells": ("cells", "combined"),
    "failure": ("failure-form", "failure-sampled"),
}


def extremes_parts(analysis: Analysis) -> list[str]:
    """The further analyses that the record allows. Failure by heading needs the user's
    capacities."""
    found = []
    for part, names in EXTREMES_PARTS.items():
        if part != "failure" or analysis.study.extremes.capacities:
            with suppress(InputError):
                TABLES[names[0]](analysis)
                found.append(part)
    return found
