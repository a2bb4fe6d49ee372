"""Tables of return values, by the storm-based model unless the study uses a classical fit."""

from contextlib import suppress
from functools import partial

import numpy as np

from components.results.contours.tables import UNCERTAINTY
from components.results.extremes import classical_tables as classical
from components.results.extremes.columns import (
    ASSUMED,
    DIRECTION,
    STORMS,
    TIME,
    level_columns,
    part_column,
)
from components.results.storms import tables as listed
from components.tables.column import (
    RETURN_PERIOD,
    Column,
    number_columns,
    resting_on,
    variable_column,
)
from components.tables.named import NamedTable, named
from components.tables.table import Table, percent
from engine.errors import InputError, counted
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.parts import Part
from engine.records.record import Record
from services.analysis.analysis import Analysis

ASSUMED_MEANING = (
    "A value rests on assumed cyclones if most of the storms that would exceed it are tropical "
    "cyclones of which the record has no example there."
)


@named("return-levels")
def return_values(analysis: Analysis) -> Table:
    stages, study = analysis.extremes, analysis.study
    if stages.is_of_maxima:
        return classical.annual_maxima(analysis)
    if not (storms := stages.storms):
        return classical.fits(analysis)
    periods, curve = np.array(study.return_periods), storms.curve
    values = [curve.level(periods, best_estimate=best) for best in (study.best_estimate, True)]
    rows = np.column_stack([periods, *values, curve.interval(periods, study.storm_confidence)])
    share = percent(study.storm_confidence)
    labels = {"level": "Return value", "best_estimate": "Best estimate"}
    labels |= {"lower": f"Lower {share}", "upper": f"Upper {share}"}
    columns = resting_on(stages.storm_notes, *number_columns(storms.of.unit, ".2f", **labels))
    basis = stages.basis if study.best_estimate else f"{stages.basis}. {UNCERTAINTY}"
    title = f"Return values of {storms.of.symbol}"
    return Table(title, [RETURN_PERIOD, *columns], rows.tolist(), basis)


@named("peaks", lists_rows=True)
def storm_peaks(analysis: Analysis) -> Table:
    stages = analysis.extremes
    if storms := stages.storms:
        found, of = storms.peaks, storms.of
        cells = (
            np.datetime_as_string(found.time),
            found.values,
            found.direction,
            storms.cyclone_chance,
        )
        rows = sorted(zip(*(column[: storms.count].tolist() for column in cells), strict=True))
        more = [Column("cyclone", "Probability of being a tropical cyclone", None, ".2f")]
    else:
        series, at, of, more = stages.series, stages.peaks.rows, stages.series.of, []
        own = np.datetime_as_string(series.time[at]), stages.peaks.values, series.direction[at]
        rows = list(zip(*(column.tolist() for column in own), strict=True))
    return Table("Storm peaks", [TIME, variable_column(of), DIRECTION, *more], rows, stages.basis)


def membership(kind: str, record: Record, key: str = "hs") -> str:
    """Say which storms of the variable `key` count in a month, a season or a sector."""
    if kind != "sectors":
        return (
            f"A storm counts in the {kind[:-1]} of its peak, so the {kind}' rates of exceedance "
            "add up to that of the year."
        )
    whose = "wind comes" if record.goes_by_wind(key) else "waves come"
    return (
        f"Directions are those that the {whose} from. A storm counts in each sector that it "
        "crosses, for as high as it rises there, so the sectors' rates of exceedance add up to "
        "somewhat more than the omnidirectional one."
    )


def _by_part(kind: str, analysis: Analysis) -> Table:
    """Return the values by "months", "seasons" or "sectors". The last row is for the whole."""
    if not (storms := analysis.extremes.storms):
        return classical.by_part(kind, analysis)
    study, of, periods = analysis.study, storms.of, np.array(analysis.study.return_periods)

    def values(curve: ReturnCurve | None) -> list[float]:
        if curve is None:
            return [np.nan] * (3 * len(periods))
        levels = curve.level(periods, best_estimate=study.best_estimate)
        return np.c_[levels, curve.interval(periods, study.storm_confidence)].ravel().tolist()

    def assumed_at(part: Part) -> str:
        levels = np.array(values(part.curve)[::3])
        lower = part.without_assumed(levels, best_estimate=study.best_estimate)
        return "; ".join(counted(years, "year") for years in periods[np.isfinite(lower)])

    parts = analysis.storm_parts(of.key).value.get(kind, [])
    rows = [[part.name, part.storms, part.highest, *values(part.curve)] for part in parts]
    if rows:
        whole = "Omnidirectional" if kind == "sectors" else "All year"
        rows.append([whole, storms.count, storms.peaks.values[0], *values(storms.whole_curve)])
    columns = [part_column(kind), STORMS, Column("highest", "Highest on record", of.unit, ".2f")]
    columns += level_columns(of, study.return_periods, analysis.extremes.storm_notes, bounds=True)
    basis = (
        f"{membership(kind, analysis.record, of.key)} Lower and Upper are the "
        f"limits of the {percent(study.storm_confidence)} interval. Storms are counted above "
        f"{storms.threshold:.3g} {of.unit}."
    )
    if any(marks := list(map(assumed_at, parts))):
        rows = [[*row, mark] for row, mark in zip(rows, [*marks, ""], strict=True)]
        columns, basis = [*columns, ASSUMED], f"{basis} {ASSUMED_MEANING}"
    return Table(f"Return values of {of.symbol} by {kind[:-1]}", columns, rows, basis)


by_month = NamedTable("by-month", partial(_by_part, "months"))
by_season = NamedTable("by-season", partial(_by_part, "seasons"))
by_sector = NamedTable("by-sector", partial(_by_part, "sectors"))
# The further analyses, by the names that `seacontour extremes --also` takes.
FURTHER = {
    "storms": (listed.storms, listed.cyclones_in_gaps),
    "random-set": (classical.sweep,),
    "tables": (by_month, by_season, by_sector),
    "cells": (classical.cells, classical.combined),
    "failure": (classical.failure_by_form, classical.failure_by_sampling),
}


def possible_analyses(analysis: Analysis) -> list[str]:
    """Return the further analyses that the record allows. Failure needs the user's capacities."""
    possible = []
    for name, tables in FURTHER.items():
        if name != "failure" or analysis.study.extremes.capacities:
            with suppress(InputError):
                tables[0](analysis)
                possible.append(name)
    return possible
