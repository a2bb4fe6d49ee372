"""Figures of the model of storms."""

from collections.abc import Mapping

import numpy as np

from components.figures import style
from components.figures.extremes import PERIOD_AXIS, band
from components.figures.style import GREY, INK, Figure
from components.tables.table import percent
from engine.extremes.classical.diagnostics import plotted_periods
from engine.extremes.storms.model import StormModel
from engine.numerics import Array


def return_values(
    storms: StormModel, periods: Array, confidence: float, others: Mapping[str, Array], basis: str
) -> Figure:
    """`others` are cross-checks, which never set the axes and stay hidden until they are
    clicked."""
    curve, peaks, ink = storms.curve, storms.selected, style.colour(0)
    level, (lower, upper) = curve.level(periods), curve.interval(periods, confidence).T
    seen = peaks.values[: max(round(peaks.years / periods[0]), 10)][::-1]
    traces = [
        band(periods, lower, upper, f"{percent(confidence)} interval", ink),
        style.line(periods, level, "Including statistical uncertainty", ink, width=3),
        style.line(
            periods, curve.level(periods, best_estimate=True), "Best estimate", ink, dash="dash"
        ),
        style.dots(plotted_periods(len(seen), peaks.years), seen, "Storm peaks", INK),
    ]
    for name, levels in others.items():
        traces.append(style.line(periods, levels, name, GREY, dash="dot", visible="legendonly"))
    span = 0.9 * seen[0], 1.05 * max(np.nanmax(np.r_[upper, level]), seen[-1])
    yaxis = style.axis(storms.of.label, span)
    return style.chart(traces, "Return values", PERIOD_AXIS, yaxis, basis=basis)


def marked_series(series: Figure, storms: StormModel) -> Figure:
    peaks, ink = storms.selected, style.colour(1)
    above, ends = peaks.values > storms.threshold, np.array([peaks.time.min(), peaks.time.max()])
    marks = [
        style.line(ends, [storms.threshold] * 2, "Threshold", ink, dash="dash", width=1),
        style.dots(peaks.time[above], peaks.values[above], "Storm peaks", ink),
    ]
    if (likely := storms.cyclone_chance > 0.5).any():
        cyclones = storms.peaks.time[likely], storms.peaks.values[likely]
        marks.append(
            style.dots(*cyclones, "Probable tropical cyclones", INK, size=11, symbol="circle-open")
        )
    return {"data": series["data"] + marks, "layout": series["layout"]}
