"""Figures of the classical fits: annual maxima, peaks over threshold, and seasons and sectors."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import INK, LEGEND_BELOW, LEGEND_INSIDE, Figure, Trace, band
from components.results.extremes.classical_tables import combined_levels
from components.tables.table import percent, years
from engine.assessment.soundness import is_unsound
from engine.design.long_term.directional_failure import ORIENTATIONS
from engine.extremes.classical.cells import Cells
from engine.extremes.classical.diagnostics import Stability, plotted_periods, quantile_pairs
from engine.extremes.classical.poisson import level_range
from engine.extremes.classical.random_set import SEPARATIONS, SIGNIFICANCE, Sweep
from engine.extremes.classical.threshold import Peaks
from engine.numerics import Array
from engine.records.record import MONTHS
from engine.variables import Variable
from services.analysis.analysis import Analysis
from services.analysis.extremes import ExtremeStages

PERIOD_AXIS = style.axis(
    "Return period (years)", type="log", dtick=1, exponentformat="none", separatethousands=True
)
_upright_line = partial(style.upright_line, ink=style.colour(1))


def _periods(stages: ExtremeStages) -> Array:
    shortest = max(1.2 / stages.peaks.model.rate, 0.2)
    return np.geomspace(shortest, max(*stages.study.return_periods, 100, 10 * shortest), 40)


def _observed(peaks: Peaks) -> Trace:
    periods = plotted_periods(len(peaks.rows), peaks.series.years)
    return style.dots(periods[-400:], np.sort(peaks.values)[-400:], "Storm peaks", INK)


def _annual_maxima(maxima: Array, ink: str, **look: Any) -> Trace:
    """Plot the maxima at their return periods, by Gringorten's plotting positions."""
    periods = -1 / np.log((np.arange(1, len(maxima) + 1) - 0.44) / (len(maxima) + 0.12))
    return style.dots(periods, np.sort(maxima), "Annual maxima", ink, **look)


def maxima_levels(stages: ExtremeStages) -> Figure:
    annual, periods = stages.annual, np.geomspace(0.5, max(*stages.study.return_periods, 100), 40)
    low, high = level_range(annual.fits["gumbel"].plausible, periods).T
    name = f"{percent(stages.spec.confidence)}, Gumbel"
    traces = [band(periods, low, high, name, style.colour(0))]
    for i, fit in enumerate(annual.fits.values()):
        level, dash = fit.model.level(periods), "dash" if i else "solid"
        traces.append(style.line(periods, level, fit.label, style.colour(2 * i), dash=dash))
    traces.append(_annual_maxima(annual.maxima, INK, size=7))
    least, most = min(low[0], annual.maxima.min()), max(high[-1], annual.maxima.max())
    yaxis = style.axis(stages.series.of.label, (0.95 * least, 1.1 * most))
    return style.chart(traces, "Return values", PERIOD_AXIS, yaxis, basis=stages.basis)


def return_levels(stages: ExtremeStages) -> Figure:
    peaks, annual, periods = stages.peaks, stages.annual, _periods(stages)
    marginal = stages.marginal_levels(periods)
    ink, level, share = style.colour(0), peaks.level(periods), percent(peaks.spec.confidence)
    traces = []
    if peaks.by_likelihood:
        low, high = peaks.profile_interval(periods).T
        traces.append(band(periods, low, high, f"{share}, profile likelihood", ink))
    low, high = peaks.bootstrap_interval(periods).T
    ends = np.r_[periods, np.nan, periods], np.r_[low, np.nan, high]
    traces.append(style.line(*ends, f"{share}, bootstrap", ink, dash="dot", width=1))
    for i, fit in enumerate(annual.fits.values(), 1):
        own = fit.model.level(periods)
        traces.append(style.line(periods, own, fit.label, style.colour(i), dash="dash", width=1.5))
    if marginal is not None:
        name = "Marginal of the joint model"
        traces.append(style.line(periods, marginal, name, INK, dash="dashdot", width=1.5))
    traces += [style.line(periods, level, "Peaks over threshold", ink, width=3), _observed(peaks)]
    if len(annual.maxima):
        traces.append(_annual_maxima(annual.maxima, style.colour(1), size=8, symbol="circle-open"))
    # An interval can run off to many times the level, which would flatten all else.
    curves = [level, *([] if marginal is None else [marginal])]
    sound = [
        x for x in np.concatenate(curves) if x == x and not is_unsound(peaks.series.of, x, 0, None)
    ]
    reach = max(peaks.values.max(), *sound) - level[0]
    yaxis = style.axis(peaks.series.of.label, (level[0] - 0.05 * reach, level[0] + 1.5 * reach))
    return style.chart(traces, "Return values", PERIOD_AXIS, yaxis, basis=stages.basis)


def threshold(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    return {
        "probability-plot": quantiles(stages.peaks),
        **stability(stages.stability, stages.peaks),
        "autocorrelation": autocorrelation(*stages.autocorrelation, stages.spec.separation_hours),
    }


def quantiles(peaks: Peaks) -> Figure:
    expected, observed = quantile_pairs(peaks)
    label, ends = peaks.series.of.label, observed[[0, -1]]
    traces = [
        style.dots(expected[-600:], observed[-600:], "Storm peaks", INK),
        style.line(ends, ends, "1:1 line", style.colour(0)),
    ]
    axes = f"Fitted {label}", f"Observed {label}"
    return style.chart(traces, "Quantile–quantile plot", *axes, legend=LEGEND_INSIDE)


def stability(found: Stability, peaks: Peaks) -> dict[str, Figure]:
    """Return the figures for choosing a threshold, by name."""
    thresholds, unit, ink = found.thresholds, peaks.series.of.unit, style.colour(0)

    def against(title: str, label: str, hint: str, y: Array, ends: Sequence[Array] = ()) -> Figure:
        traces = [band(thresholds, ends[0], ends[1], "95 %", ink)] if ends else []
        traces.append(style.line(thresholds, y, title, ink))
        axes, chosen = (f"Threshold ({unit})", label), [_upright_line(peaks.model.base)]
        return style.chart(traces, title, *axes, basis=hint, shapes=chosen, showlegend=False)

    steady = "Should be constant above the threshold."
    scale_label = f"Modified scale ({unit})"
    shape_band = found.shape - found.shape_error, found.shape + found.shape_error
    return {
        "mean-excess": against(
            "Mean residual life",
            f"Mean excess ({unit})",
            "Should be linear above the threshold.",
            found.mean_excess,
            (found.mean_excess - found.mean_error, found.mean_excess + found.mean_error),
        ),
        "shape": against(
            "Stability of the shape parameter", "Shape (-)", steady, found.shape, shape_band
        ),
        "modified-scale": against(
            "Stability of the scale parameter", scale_label, steady, found.modified_scale
        ),
        "dispersion": against(
            "Dispersion index",
            "Variance / mean (-)",
            "Of annual storm counts. Within the band for a Poisson process.",
            found.dispersion,
            [np.full(len(thresholds), limit) for limit in found.dispersion_limits],
        ),
        "l-moments": _l_moments(found, unit),
    }


def _l_moments(fits: Stability, unit: str) -> Figure:
    skew = np.linspace(0, 0.6, 30)
    pareto = style.line(skew, skew * (1 + 5 * skew) / (5 + skew), "Generalised Pareto", style.GREY)
    dots = style.dots(fits.l_skewness, fits.l_kurtosis, "Thresholds", style.colour(0), size=7)
    dots["text"] = [f"{threshold:.3g} {unit}" for threshold in fits.thresholds]
    axes = "L-skewness (-)", "L-kurtosis (-)"
    return style.chart([pareto, dots], "L-moments", *axes, legend=LEGEND_INSIDE)


def autocorrelation(lags: Array, values: Array, separation_hours: float) -> Figure:
    trace = style.line(lags, values, "Autocorrelation", style.colour(0))
    axes = "Lag (h)", style.axis("Correlation (-)", rangemode="tozero")
    hint = "Monthly means removed. Should be low at the storm separation."
    chosen = _upright_line(separation_hours)
    return style.chart([trace], "Autocorrelation", *axes, basis=hint, shapes=[chosen])


def random_set(analysis: Analysis) -> dict[str, Figure]:
    sweep, of = analysis.extremes.sweep, analysis.extremes.series.of
    plots = {"passing-pairs": passing_pairs(sweep, of)} if np.isfinite(sweep.pareto).any() else {}
    return plots | ({"probability-box": probability_box(sweep, of)} if len(sweep.levels) else {})


def passing_pairs(sweep: Sweep, of: Variable) -> Figure:
    tested = ~np.isnan(sweep.pareto)
    pareto, poisson = sweep.pareto >= SIGNIFICANCE, sweep.poisson >= SIGNIFICANCE
    groups = (
        ("Rejected by both", tested & ~pareto & ~poisson, "x-thin-open", style.GREY),
        ("Passes Pareto only", pareto & ~poisson, "triangle-up-open", style.colour(1)),
        ("Passes Poisson only", tested & ~pareto & poisson, "circle-open", style.colour(3)),
        ("Accepted", pareto & poisson, "square", style.colour(0)),
    )
    x, y = np.meshgrid(sweep.thresholds, SEPARATIONS)
    traces = [
        style.dots(x[pairs], y[pairs], name, ink, size=11, symbol=symbol)
        for name, pairs, symbol, ink in groups
    ]
    axes = f"Threshold ({of.unit})", "Storm separation (h)"
    return style.chart(traces, "Goodness-of-fit tests", *axes, legend=LEGEND_BELOW)


def probability_box(sweep: Sweep, of: Variable) -> Figure:
    ends = np.unique(sweep.found.intervals)
    levels = np.sort(np.r_[ends - 1e-6, ends])
    belief, plausibility = sweep.found.box(levels)
    weights = (np.arange(len(sweep.levels)) + 0.5) / len(sweep.levels)
    traces = [
        band(levels, belief, plausibility, "Probability box", style.colour(0)),
        style.line(np.sort(sweep.levels), weights, "Point estimates", style.colour(0)),
    ]
    axes = f"{years(sweep.return_period)}-year {of.label}", "Cumulative probability (-)"
    return style.chart(traces, "Probability box of the return value", *axes, legend=LEGEND_BELOW)


def smoothed_maps(cells: Cells, of: Variable) -> dict[str, Figure]:
    when, direction = (np.arange(48) + 0.5) / 48, np.arange(0, 361, 10.0)
    months = {"tickvals": ((np.arange(12) + 0.5) / 12).tolist(), "ticktext": list(MONTHS)}
    xaxis = style.axis("Time of year", (0, 1), **months)
    yaxis = style.axis("Direction (deg)", (0, 360), dtick=90)
    hint = "Dots are storm peaks. Areas without dots are extrapolated."
    storms = style.dots(cells.when[:1500], cells.direction[:1500], "Storms", "white", size=2.5)
    storms["hoverinfo"] = "skip"
    shape, scale = cells.smoothed(*np.meshgrid(when, direction))
    figures = {}
    for name, unit, values in ("shape", "-", shape), ("scale", of.unit, scale):
        trace = style.heatmap(when.tolist(), direction.tolist(), style.numbers(values, 3))
        trace |= {"colorscale": "Viridis", "zsmooth": "best", "colorbar": style.COLOUR_BAR}
        title = f"Smoothed {name} parameter ({unit})"
        figures[f"smoothed-{name}"] = style.chart([trace, storms], title, xaxis, yaxis, basis=hint)
    return figures


def cells(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    periods, of = _periods(stages), stages.series.of
    traces = [
        style.line(periods, values, name, style.colour(i), dash="dash" if i else "solid")
        for i, (name, values) in enumerate(combined_levels(stages, periods).items())
    ]
    traces.append(_observed(stages.peaks))
    title = "All-year omnidirectional return values"
    combined = style.chart(traces, title, PERIOD_AXIS, of.label, legend=LEGEND_INSIDE)
    return {**smoothed_maps(stages.cells, of), "combined": combined}


def failure(analysis: Analysis) -> dict[str, Figure]:
    result, orientation = analysis.extremes.by_heading, analysis.study.extremes.orientation
    form, sampled = np.maximum([result.total_form, result.total_sampled], 1e-30)
    traces = [
        style.line(ORIENTATIONS, form, "FORM", style.colour(0)),
        style.dots(ORIENTATIONS, sampled, "Importance sampling", INK),
    ]
    title, chosen = "Failure probability against orientation", _upright_line(orientation)
    xaxis = style.axis("Platform north (deg from true north)", dtick=45)
    yaxis = style.axis("Annual failure probability", type="log", tickformat=".1e")
    figure = style.chart(traces, title, xaxis, yaxis, shapes=[chosen], legend=LEGEND_BELOW)
    return {"orientation": figure}
