"""Every table of a study, by the name it downloads under. Unsound numbers are marked here."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from components.tables import (
    associated,
    calibration,
    contours,
    criteria,
    extremes,
    load_cases,
    models,
    records,
    responses,
    storms,
    structure,
)
from components.tables.lists import maxima_table
from components.tables.settings import settings_table
from components.tables.table import Table
from engine.assessment.soundness import condemns, is_unsound
from engine.errors import InputError, counted
from engine.records.summary import occurrence
from engine.registry import Registry
from services.analysis.analysis import Analysis

Builder = Callable[[Analysis], Table]


def _by_row(build: Builder) -> Builder:
    """For a table whose rows start with a return period."""

    def marked(a: Analysis) -> Table:
        table = build(a)
        bad = {
            (t, r): a.is_unsound(t, response=r)
            for t in a.study.return_periods
            for r in (False, True)
        }
        of_contour = ("Largest", "Best", "Lower", "Upper", "Hs", "T")  # how those headings start
        return table.marking(
            lambda row, heading, _: (
                heading not in [*table.headings[:1], "β", "Number"]
                and bad[row[0], not heading.startswith(of_contour)]
            )
        )

    return marked


def _period_of(heading: str, a: Analysis) -> float | None:
    periods = a.study.return_periods
    return next((t for t in periods if heading.partition(" (")[0] == counted(t, "year")), None)


def _levels(a: Analysis) -> Table:
    table = responses.levels_table(
        a.long_term.comparison, a.long_term.response, a.study.omission, a.basis
    )
    return table.marking(
        lambda _, heading, __: a.is_unsound(_period_of(heading, a) or 0, response=True)
    )


def _reliability(a: Analysis) -> Table:
    table = responses.reliability_table(
        a.long_term.reliability, a.study.reliability, a.long_term.response
    )
    return (
        table.marking(lambda _, heading, __: heading == "Value")
        if a.long_term_is_unsound
        else table
    )


def _classical(build: Builder, *, of_whole: bool = False) -> Builder:
    """For a table of classical return values. Only those of the whole record must pass its
    maximum."""

    def marked(a: Analysis) -> Table:
        series = a.extremes.series
        highest = float(series.values.max()) if of_whole else None

        def is_bad(_: object, heading: str, value: object) -> bool:
            years = _period_of(heading, a)
            if not isinstance(value, float) or not (years or heading in ("Lower", "Upper")):
                return False
            return is_unsound(series.of, value, years or 0, highest)

        return build(a).marking(is_bad)

    return marked


def _classical_levels(a: Analysis) -> Table:
    stages, periods = a.extremes, a.study.return_periods
    marginal = a.marginal_levels(np.array(periods))
    table = extremes.levels_table(
        stages.peaks, stages.annual, periods, marginal, stages.classical_basis
    )
    return table.titled(f"Cross-checks. {table.title}") if stages.storms else table


def _return_levels(a: Analysis) -> Table:
    if a.extremes.is_of_maxima:
        return maxima_table(a)
    if model := a.extremes.storms:
        return storms.levels_table(model, a.study, a.extremes.basis).marking(
            lambda row, heading, _: (
                "(years)" not in heading and condemns(a.extremes.storm_notes, row[0])
            )
        )
    return TABLES["classical-levels"](a)


def _peaks(a: Analysis) -> Table:
    stages = a.extremes
    if stages.storms:
        return storms.peaks_table(stages.storms, stages.basis)
    return extremes.peaks_table(stages.peaks, stages.basis)


def _parts(kind: str) -> Builder:
    def classical(a: Analysis) -> Table:
        parts, periods = a.extremes.parts.get(kind, []), a.study.return_periods
        return extremes.parts_table(kind, parts, a.extremes.peaks, periods)

    def build(a: Analysis) -> Table:
        if model := a.extremes.storms:
            parts = a.storm_parts(model.of.key).get(kind, [])
            table = storms.parts_table(kind, parts, model, a.study, a.record)
            return table.marking(
                lambda _, heading, __: (
                    bool(years := _period_of(heading, a))
                    and condemns(a.extremes.storm_notes, years)
                )
            )
        return _classical(classical)(a)

    return build


def _failure(*, sampled: bool) -> Builder:
    def build(a: Analysis) -> Table:
        table = extremes.heading_table(a.extremes.by_heading, a.extremes.cells, sampled=sampled)
        return table.marking(
            lambda _, heading, __: heading != "Season" and a.extremes.cells_are_unsound
        )

    return build


TABLES: Registry[Builder] = Registry(
    "table",
    {
        "record": lambda a: records.record_table(a.record, a.source_label, a.study.hours),
        "variables": lambda a: records.variables_table(a.record),
        "columns": lambda a: records.mapping_table(a.reading),
        "dropped": lambda a: records.dropped_table(a.reading, a.whole_record),
        "dropped-rows": lambda a: records.dropped_rows_table(a.reading),
        "scatter": lambda a: records.scatter_table(occurrence(a.record), a.source_label),
        "calibration": lambda a: calibration.agreement_table(a.calibration),
        "paired-peaks": lambda a: calibration.paired_peaks_table(a.calibration),
        "model": lambda a: models.model_table(a.model, a.basis),
        "dependence": lambda a: models.dependence_table(a.dependence),
        "ranking": lambda a: models.ranking_table(a.ranking, a.source_label),
        "design-sea-states": _by_row(
            lambda a: contours.design_table(a.contours, a.design_points, a.response, a.basis)
        ),
        "contours": _by_row(lambda a: contours.coordinates_table(a.contours, a.basis)),
        "along-contours": _by_row(
            lambda a: contours.along_table(
                a.contours, a.study.sea_states, a.response, a.study.fractile, a.basis
            )
        ),
        "bands": _by_row(lambda a: contours.bands_table(a.bands, a.model, a.response, a.basis)),
        "overlays": contours.overlays_table,
        "marked-sea-states": contours.marks_table,
        "responses": structure.responses_table,
        "by-heading": structure.headings_table,
        "files-read": structure.files_table,
        "levels": _levels,
        "importance": _by_row(lambda a: responses.importance_table(a.long_term.comparison)),
        "reliability": _reliability,
        "campaign": lambda a: responses.campaign_table(
            a.long_term.campaign, a.study.return_periods[0]
        ),
        "next-sea-states": lambda a: responses.batch_table(
            a.long_term.campaign, a.long_term.runs, a.model
        ),
        "return-levels": _return_levels,
        "classical-levels": _classical(_classical_levels, of_whole=True),
        "peaks": _peaks,
        "random-set": lambda a: extremes.sweep_table(a.extremes.sweep, a.extremes.peaks),
        "by-month": _parts("months"),
        "by-season": _parts("seasons"),
        "by-sector": _parts("sectors"),
        "cells": _classical(
            lambda a: extremes.cells_table(
                a.extremes.cells, a.extremes.peaks, a.study.return_periods[0]
            )
        ),
        "combined": _classical(
            lambda a: extremes.combined_table(
                a.extremes.cells, a.extremes.peaks, a.study.return_periods
            ),
            of_whole=True,
        ),
        "failure-form": _failure(sampled=False),
        "failure-sampled": _failure(sampled=True),
        **criteria.TABLES,
        **associated.TABLES,
        **load_cases.TABLES,
        "settings": settings_table,
    },
)
# The tables of each further part of an analysis of extremes.
EXTREMES_PARTS = {
    "random-set": ("random-set",),
    "tables": ("by-month", "by-season", "by-sector"),
    "cells": ("cells", "combined"),
    "failure": ("failure-form", "failure-sampled"),
}


def extremes_parts(analysis: Analysis, *, classical: bool = True) -> list[str]:
    """The further analyses that a whole run holds: those that the record allows, with or without
    the `classical` ones. Failure by heading needs the user's capacities."""
    wanted = {"tables", "random-set", "cells"} if classical else {"tables"}
    wanted |= {"cells", "failure"} if analysis.study.extremes.capacities else set()
    possible = []
    for part in filter(wanted.__contains__, EXTREMES_PARTS):
        with suppress(InputError):
            TABLES[EXTREMES_PARTS[part][0]](analysis)
            possible.append(part)
    return possible
