"""Tables of the classical fits: annual maxima, peaks over threshold, and seasons and sectors."""

from functools import partial
from typing import Any

import numpy as np

from components.results.extremes.columns import SHAPE, STORMS, level_columns, part_column
from components.results.responses.tables import probability
from components.tables.column import AUTO, Column, Limits, number_columns
from components.tables.named import NamedTable, named
from components.tables.table import Table, percent, years
from engine.extremes.classical.cells import FEWEST_IN_CELL, combined_level
from engine.extremes.classical.poisson import TAILS, level_range
from engine.numerics import Array
from services.analysis.analysis import Analysis
from services.analysis.extremes import ExtremeStages

_METHOD = Column("method", "Method")


def _whole_record_columns(stages: ExtremeStages, *, bounds: bool = False) -> list[Column]:
    """Return columns of values for the whole record, which its highest value can refute."""
    of, periods = stages.series.of, stages.study.return_periods
    return level_columns(of, periods, Limits(of, float(stages.series.values.max())), bounds=bounds)


def _title(stages: ExtremeStages) -> str:
    share = percent(stages.spec.confidence)
    return f"Return values of {stages.series.of.symbol}, with {share} confidence intervals"


def annual_maxima(analysis: Analysis) -> Table:
    stages, periods, rows = analysis.extremes, analysis.study.return_periods, []
    for fit in stages.annual.fits.values():
        values = np.c_[fit.model.level(np.array(periods)), level_range(fit.plausible, periods)]
        rows.append([fit.label, fit.model.shape, *fit.model.gev, *values.ravel().tolist()])
    own = number_columns(stages.series.of.unit or "-", ".3f", location="Location", scale="Scale")
    columns = [_METHOD, SHAPE, *own, *_whole_record_columns(stages, bounds=True)]
    return Table(_title(stages), columns, rows, stages.basis)


def fits(analysis: Analysis) -> Table:
    stages, periods = analysis.extremes, analysis.study.return_periods

    def row(name: str, shape: Any, scale: Any, levels: Array, intervals: Array | None) -> list[Any]:
        ends = np.full((len(periods), 2), np.nan) if intervals is None else intervals
        return [name, shape, scale, *np.column_stack([levels, ends]).ravel().tolist()]

    peaks = stages.peaks
    model, own = peaks.model, peaks.level(periods)
    methods = {"profile likelihood": peaks.profile_interval(periods)} if peaks.by_likelihood else {}
    methods["bootstrap"] = peaks.bootstrap_interval(periods)
    name = f"Peaks over threshold, {TAILS[peaks.spec.tail].label}"
    rows = [
        row(f"{name} ({method})", model.shape, model.scale, own, intervals)
        for method, intervals in methods.items()
    ]
    for fit in stages.annual.fits.values():
        levels, intervals = fit.model.level(np.array(periods)), level_range(fit.plausible, periods)
        rows.append(row(fit.label, fit.model.shape, fit.model.gev[1], levels, intervals))
    if (marginal := stages.marginal_levels(np.array(periods))) is not None:
        rows.append(row("Marginal of the joint model", None, None, marginal, None))
    columns = [_METHOD, SHAPE, Column("scale", "Scale", peaks.series.of.unit or "-", ".3f")]
    columns += _whole_record_columns(stages, bounds=True)
    return Table(_title(stages), columns, rows, stages.classical_basis)


@named("classical-levels")
def cross_checks(analysis: Analysis) -> Table:
    table = fits(analysis)
    return table.titled(f"Cross-checks. {table.title}") if analysis.extremes.storms else table


def by_part(kind: str, analysis: Analysis) -> Table:
    parts, periods = analysis.extremes.parts.get(kind, []), analysis.study.return_periods
    peaks = analysis.extremes.peaks
    of, whole, rows = peaks.series.of, peaks.level(periods), []
    for part in parts:
        if part.model is None:
            name = f"{part.name} (fewer than {FEWEST_IN_CELL} storms)"
            rows.append([name, part.peaks, None, *[None] * len(periods)])
            continue
        reached = part.model.rate * np.array(periods) >= 1
        levels = np.where(reached, part.model.level(np.array(periods)), np.nan)
        name = f"{part.name} *" if (levels > whole).any() else part.name
        rows.append([name, part.peaks, part.model.base, *levels.tolist()])
    if rows:
        rows.append(["All storms", len(peaks.rows), peaks.model.base, *whole.tolist()])
    columns = [part_column(kind), STORMS, Column("threshold", "Threshold", of.unit or "-", ".2f")]
    columns += level_columns(of, periods, Limits(of))
    basis = (
        f"Each return value is for the storms of that {kind[:-1]} alone. * Exceeds the value for "
        "all storms, which is due to sampling variability."
    )
    return Table(f"Return values of {of.symbol} by {kind[:-1]}", columns, rows, basis)


@named("cells")
def cells(analysis: Analysis) -> Table:
    found, of = analysis.extremes.cells, analysis.extremes.series.of
    period, rows = analysis.study.return_periods[0], []
    for i, j in np.argwhere(found.counts > 0):
        model = found.cell(i, j)
        level = float(model.level(period)) if model.rate * period >= 1 else None
        name = f"{found.seasons.names[i]}, {found.sectors.names[j]}"
        name += " (pooled)" if found.pooled[i, j] else ""
        count = int(found.counts[i, j])
        rows.append([name, count, model.base, model.rate, model.shape, model.scale, level])
    columns = [
        Column("cell", "Season and sector"),
        STORMS,
        Column("threshold", "Threshold", of.unit or "-", ".2f"),
        Column("rate", "Storms per year", None, ".2f"),
        SHAPE,
        Column("scale", "Scale", of.unit or "-", ".3f"),
        *level_columns(of, [period], Limits(of)),
    ]
    return Table("Generalised Pareto fit for each season and sector", columns, rows)


def combined_levels(stages: ExtremeStages, periods: Array) -> dict[str, Array]:
    """Return the levels of one stationary fit, of all cells and of the smoothed cells, by label."""
    found = stages.cells
    return {
        "Stationary": stages.peaks.level(periods),
        "All cells combined": combined_level(found.model, periods),
        "Fourier-smoothed cells": combined_level(found.smooth_model, periods),
    }


@named("combined")
def combined(analysis: Analysis) -> Table:
    levels = combined_levels(analysis.extremes, np.array(analysis.study.return_periods))
    rows = [[name, *values.tolist()] for name, values in levels.items()]
    columns = [Column("model", "Model"), *_whole_record_columns(analysis.extremes)]
    return Table("All-year omnidirectional return values", columns, rows)


@named("random-set")
def sweep(analysis: Analysis) -> Table:
    found, unit = analysis.extremes.sweep, analysis.extremes.peaks.series.of.unit
    ends, levels, period = found.found.intervals, found.levels, years(found.return_period)
    accepted = f"{len(ends)} of {np.isfinite(found.pareto).sum()}"
    rows = [["Combinations accepted by both goodness-of-fit tests", accepted]]
    if len(ends):
        spans = [f"{values.min():.2f} to {values.max():.2f}" for values in (levels, ends)]
        rows += [
            [f"Mean of the accepted {period}-year values ({unit})", f"{levels.mean():.2f}"],
            [f"Min to max of the accepted values ({unit})", spans[0]],
            [f"Envelope of their confidence intervals ({unit})", spans[1]],
        ]
    columns = [Column("quantity", "Quantity"), Column("value", "Value", None, AUTO)]
    return Table("Sensitivity to threshold and storm separation", columns, rows)


def _failure(analysis: Analysis, *, sampled: bool) -> Table:
    stages = analysis.extremes
    result, seasons, sectors = stages.by_heading, stages.cells.seasons, stages.cells.sectors
    chances = result.sampled if sampled else result.form
    full = np.c_[chances, chances.sum(axis=1)]
    full = np.minimum(np.vstack([full, full.sum(axis=0)]), 1)
    rows = [
        [name, *map(probability, row)]
        for name, row in zip([*seasons.names, "Total"], full, strict=True)
    ]
    chance = Column("probability", "Total", None, AUTO, rests_on=stages.cells_notes)
    columns = [part_column("seasons"), *(chance.replace(label=n) for n in sectors.names), chance]
    method = "importance sampling" if sampled else "FORM"
    capacities = ", ".join(f"{value:g}" for value in result.capacities)
    basis = f"Median capacities by heading: {capacities} MN"
    return Table(f"Annual failure probability by {method}", columns, rows, basis)


failure_by_form = NamedTable("failure-form", partial(_failure, sampled=False))
failure_by_sampling = NamedTable("failure-sampled", partial(_failure, sampled=True))
