"""Figures of a list of annual maxima or of storm peaks."""

import numpy as np

from components.figures import style
from components.figures.extremes import PERIOD_AXIS, band
from components.figures.style import INK, Figure
from components.tables.table import percent
from engine.extremes.classical.poisson import level_range
from services.analysis.extremes import ExtremeStages


def maxima_levels(stages: ExtremeStages) -> Figure:
    annual, periods = stages.annual, np.geomspace(0.5, max(*stages.study.return_periods, 100), 40)
    low, high = level_range(annual.fits["gumbel"].plausible, periods).T
    name = f"{percent(stages.spec.confidence)}, Gumbel"
    traces = [band(periods, low, high, name, style.colour(0))]
    for i, fit in enumerate(annual.fits.values()):
        level, dash = fit.model.level(periods), "dash" if i else "solid"
        traces.append(style.line(periods, level, fit.label, style.colour(2 * i), dash=dash))
    count = len(annual.maxima)  # at Gringorten's plotting positions
    plotted = -1 / np.log((np.arange(1, count + 1) - 0.44) / (count + 0.12))
    traces.append(style.dots(plotted, np.sort(annual.maxima), "Annual maxima", INK, size=7))
    least, most = min(low[0], annual.maxima.min()), max(high[-1], annual.maxima.max())
    yaxis = style.axis(stages.series.of.label, (0.95 * least, 1.1 * most))
    return style.chart(traces, "Return values", PERIOD_AXIS, yaxis, basis=stages.basis)


def listed_values(stages: ExtremeStages) -> Figure:
    """Points, with no line between them."""
    series, listing = stages.series, stages.listing
    assert listing
    name = "Annual maxima" if listing.kind == "annual" else "Storm peaks"
    when = series.time if listing.dated else listing.years_of(series.time)
    dots = style.dots(when, series.values, name, INK, size=7)
    return style.chart([dots], name, "Year", series.of.label, showlegend=False)
