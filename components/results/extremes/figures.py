"""Figures of return values, by the storm-based model unless the study uses a classical fit."""

from contextlib import suppress

import numpy as np

from components.figures import style
from components.figures.style import GREY, INK, Figure, Trace
from components.results.extremes import classical_figures as classical
from components.results.extremes import tables
from components.results.extremes.columns import LEVEL
from components.results.record.figures import time_series
from components.tables.table import percent, years
from engine.errors import InputError
from engine.extremes.classical.diagnostics import plotted_periods
from engine.extremes.storms.model import StormModel
from engine.numerics import Array
from services.analysis.analysis import Analysis
from services.analysis.extremes import ExtremeStages


def levels(analysis: Analysis, *, cross_checks: bool = True) -> dict[str, Figure]:
    """Return the curve of return values, and the series with its storm peaks marked."""
    stages = analysis.extremes
    if stages.is_of_maxima:
        return {"return-levels": classical.maxima_levels(stages), "peaks-series": listed(stages)}
    series = time_series(analysis, stages.spec.variable)
    if storms := stages.storms:
        curves, marks = _return_values(stages, storms, cross_checks), _storm_marks(storms)
    else:
        time, peaks = stages.series.time, stages.peaks
        curves = classical.return_levels(stages)
        marks = _marks(time[[0, -1]], peaks.model.base, time[peaks.rows], peaks.values)
    return {"return-levels": curves, "peaks-series": series | {"data": series["data"] + marks}}


def _return_values(stages: ExtremeStages, storms: StormModel, cross_checks: bool) -> Figure:
    """Draw the storm-based curve. Cross-checks never set the axes, and are hidden until clicked."""
    periods = np.geomspace(0.2, max(*stages.study.return_periods, 100), 50)
    curve, peaks, ink = storms.curve, storms.selected, style.colour(0)
    confidence = stages.study.storm_confidence
    level, (lower, upper) = curve.level(periods), curve.interval(periods, confidence).T
    best = curve.level(periods, best_estimate=True)
    seen = peaks.values[: max(round(peaks.years / periods[0]), 10)][::-1]
    traces = [
        style.band(periods, lower, upper, f"{percent(confidence)} interval", ink),
        style.line(periods, level, "Including statistical uncertainty", ink, width=3),
        style.line(periods, best, "Best estimate", ink, dash="dash"),
        style.dots(plotted_periods(len(seen), peaks.years), seen, "Storm peaks", INK),
    ]
    for name, other in _cross_checks(stages, periods).items() if cross_checks else ():
        traces.append(style.line(periods, other, name, GREY, dash="dot", visible="legendonly"))
    span = 0.9 * seen[0], 1.05 * max(np.nanmax(np.r_[upper, level]), seen[-1])
    axes = classical.PERIOD_AXIS, style.axis(storms.of.label, span)
    return style.chart(traces, "Return values", *axes, basis=stages.basis)


def _cross_checks(stages: ExtremeStages, periods: Array) -> dict[str, Array]:
    curves = {}
    with suppress(InputError):
        curves["Peaks over threshold"] = stages.peaks.model.level(periods)
        curves |= {fit.label: fit.model.level(periods) for fit in stages.annual.fits.values()}
    if (marginal := stages.marginal_levels(periods)) is not None:
        curves["Marginal of the joint model"] = marginal
    return curves


def _marks(ends: Array, threshold: float, times: Array, peaks: Array) -> list[Trace]:
    line = style.line(ends, [threshold] * 2, "Threshold", style.colour(1), dash="dash", width=1)
    return [line, style.dots(times, peaks, "Storm peaks", style.colour(1))]


def _storm_marks(storms: StormModel) -> list[Trace]:
    peaks = storms.selected
    above, ends = peaks.values > storms.threshold, np.array([peaks.time.min(), peaks.time.max()])
    marks = _marks(ends, storms.threshold, peaks.time[above], peaks.values[above])
    if (likely := storms.cyclone_chance > 0.5).any():
        cyclones = storms.peaks.time[likely], storms.peaks.values[likely]
        marks.append(
            style.dots(*cyclones, "Probable tropical cyclones", INK, size=11, symbol="circle-open")
        )
    return marks


def listed(stages: ExtremeStages) -> Figure:
    """Draw a list of maxima or peaks as points, with no line between them."""
    series, listing = stages.series, stages.listing
    assert listing
    name = "Annual maxima" if listing.kind == "annual" else "Storm peaks"
    when = series.time if listing.dated else listing.years_of(series.time)
    dots = style.dots(when, series.values, name, INK, size=7)
    return style.chart([dots], name, "Year", series.of.label, showlegend=False)


def sectors(analysis: Analysis) -> dict[str, Figure]:
    """Draw the table by sector, without its unsound values."""
    table, of = tables.by_sector(analysis), analysis.extremes.series.of
    if not table.rows:
        return {}
    periods, count, traces = analysis.study.return_periods, len(table.rows) - 1, []
    ring, inks = [*range(count), 0], style.period_colours(periods)
    for period, j in zip(periods, table.find(LEVEL), strict=True):
        own = np.array([None if (i, j) in table.unsound else table.rows[i][j] for i in ring], float)
        line = {"type": "scatterpolar", "mode": "lines+markers", "name": f"{years(period)} yr"}
        points = {"theta": [360 * i / count for i in ring], "r": style.numbers(own, 2)}
        traces.append({**line, "line": {"color": inks[period]}, **points})
    title, polar = f"{of.label} by sector (coming from)", style.compass(f" {of.unit}")
    margin = {"t": 60, "b": 30}
    return {"polar": style.figure(traces, title, polar=polar, margin=margin, showlegend=True)}
