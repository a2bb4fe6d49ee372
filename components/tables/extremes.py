"""Tables of extreme values."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.tables.responses import probability
from components.tables.table import Table, percent, years
from engine.design.long_term.directional_failure import ByHeading
from engine.errors import counted
from engine.extremes.classical.annual import Annual
from engine.extremes.classical.cells import FEWEST_IN_CELL, Cells, Part, combined_level
from engine.extremes.classical.poisson import TAILS, level_range
from engine.extremes.classical.random_set import Sweep
from engine.extremes.classical.threshold import Peaks
from engine.numerics import Array


def _period_columns(peaks: Peaks, periods: Sequence[float]) -> list[tuple[str, str]]:
    return [(f"{counted(t, 'year')} ({peaks.series.of.unit or '-'})", ".2f") for t in periods]


def levels_table(
    peaks: Peaks, annual: Annual, periods: Sequence[float], marginal: Array | None, basis: str
) -> Table:
    def row(name: str, shape: Any, scale: Any, levels: Array, intervals: Array | None) -> list[Any]:
        ends = np.full((len(periods), 2), np.nan) if intervals is None else intervals
        return [name, shape, scale, *np.column_stack([levels, ends]).ravel().tolist()]

    of, model, own = peaks.series.of, peaks.model, peaks.level(periods)
    methods = {"profile likelihood": peaks.profile_interval(periods)} if peaks.by_likelihood else {}
    methods["bootstrap"] = peaks.bootstrap_interval(periods)
    name = f"Peaks over threshold, {TAILS[peaks.spec.tail].label}"
    rows = [
        row(f"{name} ({method})", model.shape, model.scale, own, intervals)
        for method, intervals in methods.items()
    ]
    for fit in annual.fits.values():
        levels, intervals = fit.model.level(np.array(periods)), level_range(fit.plausible, periods)
        rows.append(row(fit.label, fit.model.shape, fit.model.gev[1], levels, intervals))
    if marginal is not None:
        rows.append(row("Marginal of the joint model", None, None, marginal, None))
    columns = [("Method", ""), ("Shape", ".3f"), (f"Scale ({of.unit or '-'})", ".3f")]
    for column in _period_columns(peaks, periods):
        columns += [column, ("Lower", ".2f"), ("Upper", ".2f")]
    title = (
        f"Return values of {of.symbol}, with {percent(peaks.spec.confidence)} confidence intervals"
    )
    return Table(title, columns, rows, basis)


def peaks_table(peaks: Peaks, basis: str) -> Table:
    times = np.datetime_as_string(peaks.series.time[peaks.rows]).tolist()
    directions = peaks.series.direction[peaks.rows].tolist()
    rows = list(zip(times, peaks.values.tolist(), directions, strict=True))
    columns = [("Time", ""), (peaks.series.of.label, ".2f"), ("Direction (deg)", ".0f")]
    return Table("Storm peaks", columns, rows, basis)


def parts_table(kind: str, parts: Sequence[Part], peaks: Peaks, periods: Sequence[float]) -> Table:
    """Return levels by month, season or sector. `kind` names them, in the plural."""
    whole, rows = peaks.level(periods), []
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
    of, singular = peaks.series.of, kind[:-1]
    columns = [
        (singular.capitalize(), ""),
        ("Storms", "d"),
        (f"Threshold ({of.unit or '-'})", ".2f"),
    ]
    columns += _period_columns(peaks, periods)
    basis = (
        f"Each return value is for the storms of that {singular} alone. * Exceeds the value for "
        "all storms, which is due to sampling variability."
    )
    return Table(f"Return values of {of.symbol} by {singular}", columns, rows, basis)


def cells_table(cells: Cells, peaks: Peaks, period: float) -> Table:
    rows = []
    for i, j in np.argwhere(cells.counts > 0):
        model = cells.cell(i, j)
        level = float(model.level(period)) if model.rate * period >= 1 else None
        name = f"{cells.seasons.names[i]}, {cells.sectors.names[j]}"
        name += " (pooled)" if cells.pooled[i, j] else ""
        count = int(cells.counts[i, j])
        rows.append([name, count, model.base, model.rate, model.shape, model.scale, level])
    unit = peaks.series.of.unit or "-"
    columns = [
        ("Season and sector", ""),
        ("Storms", "d"),
        (f"Threshold ({unit})", ".2f"),
        ("Storms per year", ".2f"),
        ("Shape", ".3f"),
        (f"Scale ({unit})", ".3f"),
        *_period_columns(peaks, [period]),
    ]
    return Table("Generalised Pareto fit for each season and sector", columns, rows)


def combined_table(cells: Cells, peaks: Peaks, periods: Sequence[float]) -> Table:
    rows = [
        ["Stationary", *peaks.level(periods).tolist()],
        ["All cells combined", *combined_level(cells.model, np.array(periods)).tolist()],
        ["Fourier-smoothed cells", *combined_level(cells.smooth_model, np.array(periods)).tolist()],
    ]
    columns = [("Model", ""), *_period_columns(peaks, periods)]
    return Table("All-year omnidirectional return values", columns, rows)


def sweep_table(sweep: Sweep, peaks: Peaks) -> Table:
    unit, ends = peaks.series.of.unit, sweep.found.intervals
    rows = [
        [
            "Combinations accepted by both goodness-of-fit tests",
            f"{len(ends)} of {np.isfinite(sweep.pareto).sum()}",
        ]
    ]
    if len(ends):
        levels, period = sweep.levels, years(sweep.return_period)
        rows += [
            [f"Mean of the accepted {period}-year values ({unit})", f"{levels.mean():.2f}"],
            [
                f"Min to max of the accepted values ({unit})",
                f"{levels.min():.2f} to {levels.max():.2f}",
            ],
            [
                f"Envelope of their confidence intervals ({unit})",
                f"{ends.min():.2f} to {ends.max():.2f}",
            ],
        ]
    return Table(
        "Sensitivity to threshold and storm separation", [("Quantity", ""), ("Value", "auto")], rows
    )


def heading_table(result: ByHeading, cells: Cells, *, sampled: bool) -> Table:
    chances = result.sampled if sampled else result.form
    full = np.c_[chances, chances.sum(axis=1)]
    full = np.minimum(np.vstack([full, full.sum(axis=0)]), 1)
    rows = [
        [name, *map(probability, row)]
        for name, row in zip([*cells.seasons.names, "Total"], full, strict=True)
    ]
    columns = [("Season", ""), *((name, "auto") for name in [*cells.sectors.names, "Total"])]
    method = "importance sampling" if sampled else "FORM"
    capacities = ", ".join(f"{value:g}" for value in result.capacities)
    basis = f"Median capacities by heading: {capacities} MN"
    return Table(f"Annual failure probability by {method}", columns, rows, basis)
