"""Figures of extreme values."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import Figure, Trace
from components.tables.table import percent, years
from engine.design.heading import ORIENTATIONS, ByHeading
from engine.extremes.annual import Annual
from engine.extremes.cells import Cells, Part
from engine.extremes.diagnostics import Stability, plotted_periods, quantile_pairs
from engine.extremes.random_set import SEPARATIONS, SIGNIFICANCE, Sweep
from engine.extremes.threshold import Peaks
from engine.numerics import Array
from engine.records.filters import MONTHS
from engine.variables import Variable

_PERIOD_AXIS = style.axis(
    "Return period (years)", type="log", dtick=1, exponentformat="none", separatethousands=True
)


def _band(x: Array, low: Array, high: Array, name: str, ink: str, **more: Any) -> Trace:
    return style.area(np.r_[x, x[::-1]], np.r_[low, high[::-1]], name, ink, **more)


def _observed(peaks: Peaks) -> Trace:
    periods = plotted_periods(len(peaks.rows), peaks.series.years)
    return style.dots(periods[-400:], np.sort(peaks.values)[-400:], "Storm peaks", style.INK)


def _marker(x: float) -> dict[str, Any]:
    return {
        "type": "line",
        "x0": x,
        "x1": x,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": style.colour(1), "width": 1, "dash": "dash"},
    }


def return_levels(
    peaks: Peaks, annual: Annual, periods: Array, marginal: Array | None, basis: str
) -> Figure:
    ink, level, share = style.colour(0), peaks.level(periods), percent(peaks.spec.confidence)
    traces = []
    if peaks.by_likelihood:
        low, high = peaks.profile_interval(periods).T
        traces.append(_band(periods, low, high, f"{share}, profile likelihood", ink))
    low, high = peaks.bootstrap_interval(periods).T
    traces.append(
        style.line(
            np.r_[periods, np.nan, periods],
            np.r_[low, np.nan, high],
            f"{share}, bootstrap",
            ink,
            dash="dot",
            width=1,
        )
    )
    traces += [
        style.line(
            periods, fit.model.level(periods), fit.label, style.colour(i), dash="dash", width=1.5
        )
        for i, fit in enumerate(annual.fits.values(), 1)
    ]
    if marginal is not None:
        traces.append(
            style.line(
                periods,
                marginal,
                "The joint model's marginal",
                style.INK,
                dash="dashdot",
                width=1.5,
            )
        )
    traces += [style.line(periods, level, "Peaks over threshold", ink, width=3), _observed(peaks)]
    if count := len(annual.maxima):
        at = -1 / np.log((np.arange(1, count + 1) - 0.44) / (count + 0.12))
        traces.append(
            style.dots(
                at,
                np.sort(annual.maxima),
                "Annual maxima",
                style.colour(1),
                size=8,
                symbol="circle-open",
            )
        )
    # An interval can run off to many times the level, which would flatten all else.
    reach = max(level[-1], peaks.values.max(), 0 if marginal is None else marginal[-1]) - level[0]
    span = level[0] - 0.05 * reach, level[0] + 1.5 * reach
    return style.figure(
        traces,
        "Return levels",
        basis=basis,
        xaxis=_PERIOD_AXIS,
        yaxis=style.axis(peaks.series.of.label, span),
    )


def marked_series(series: Figure, peaks: Peaks) -> Figure:
    time, ink = peaks.series.time, style.colour(1)
    marks = [
        style.line(time[[0, -1]], [peaks.model.base] * 2, "Threshold", ink, dash="dash", width=1),
        style.dots(time[peaks.rows], peaks.values, "Storm peaks", ink),
    ]
    return {"data": series["data"] + marks, "layout": series["layout"]}


def quantiles(peaks: Peaks) -> Figure:
    expected, found = quantile_pairs(peaks)
    label, ends = peaks.series.of.label, found[[0, -1]]
    traces = [
        style.dots(expected[-600:], found[-600:], "Peaks", style.INK),
        style.line(ends, ends, "A perfect fit", style.colour(0)),
    ]
    return style.figure(
        traces,
        "Probability plot",
        xaxis=style.axis(f"Fitted {label}"),
        yaxis=style.axis(f"Observed {label}"),
        legend=style.LEGEND_INSIDE,
    )


def stability(found: Stability, peaks: Peaks) -> dict[str, Figure]:
    x, of, ink = found.thresholds, peaks.series.of, style.colour(0)

    def against(
        title: str,
        label: str,
        hint: str,
        y: Array,
        low: Array | None = None,
        high: Array | None = None,
    ) -> Figure:
        band = [] if low is None or high is None else [_band(x, low, high, "95 %", ink)]
        return style.figure(
            [*band, style.line(x, y, title, ink)],
            title,
            basis=hint,
            xaxis=style.axis(f"Threshold ({of.unit})"),
            yaxis=style.axis(label),
            shapes=[_marker(peaks.model.base)],
            showlegend=False,
        )

    steady, limits = (
        "Level above a good threshold.",
        [np.full(len(x), limit) for limit in found.dispersion_limits],
    )
    mean, shape, skew = found.mean_excess, found.shape, np.linspace(0, 0.6, 30)
    ratios = [
        style.line(skew, skew * (1 + 5 * skew) / (5 + skew), "Generalised Pareto", style.GREY),
        style.dots(
            found.l_skewness,
            found.l_kurtosis,
            "Thresholds",
            ink,
            size=7,
            text=[f"{u:.3g} {of.unit}" for u in x],
        ),
    ]
    return {
        "mean-excess": against(
            "Mean residual life",
            f"Mean excess ({of.unit})",
            "Straight above a good threshold.",
            mean,
            mean - found.mean_error,
            mean + found.mean_error,
        ),
        "shape": against(
            "Stability of the shape",
            "Shape (-)",
            steady,
            shape,
            shape - found.shape_error,
            shape + found.shape_error,
        ),
        "modified-scale": against(
            "Stability of the scale",
            f"Scale − shape × threshold ({of.unit})",
            steady,
            found.modified_scale,
        ),
        "dispersion": against(
            "Dispersion index",
            "Variance over mean of yearly counts (-)",
            "In the band if storms are Poisson.",
            found.dispersion,
            *limits,
        ),
        "l-moments": style.figure(
            ratios,
            "L-moments",
            xaxis=style.axis("L-skewness (-)"),
            yaxis=style.axis("L-kurtosis (-)"),
            legend=style.LEGEND_INSIDE,
        ),
    }


def autocorrelation(lags: Array, values: Array, separation_hours: float) -> Figure:
    return style.figure(
        [style.line(lags, values, "Autocorrelation", style.colour(0))],
        "Autocorrelation",
        basis="Less the monthly means. Low at a good separation.",
        xaxis=style.axis("Lag (h)"),
        yaxis=style.axis("Correlation (-)", rangemode="tozero"),
        shapes=[_marker(separation_hours)],
    )


def passing_pairs(sweep: Sweep, of: Variable) -> Figure:
    names = ("Neither test", "Pareto only", "Poisson only", "Both tests")
    marks = zip(
        names,
        ("x-thin-open", "triangle-up-open", "circle-open", "square"),
        (style.GREY, *map(style.colour, (1, 3, 0))),
        strict=True,
    )
    passed = np.where(
        np.isnan(sweep.pareto),
        -1,
        (sweep.pareto >= SIGNIFICANCE) + 2 * (sweep.poisson >= SIGNIFICANCE),
    )
    x, y = np.meshgrid(sweep.thresholds, SEPARATIONS)
    traces = [
        style.dots(x[passed == k], y[passed == k], name, ink, size=11, symbol=symbol)
        for k, (name, symbol, ink) in enumerate(marks)
    ]
    return style.figure(
        traces,
        "Pairs that pass the tests",
        xaxis=style.axis(f"Threshold ({of.unit})"),
        yaxis=style.axis("Separation (h)"),
        legend=style.LEGEND_BELOW,
    )


def probability_box(sweep: Sweep, of: Variable) -> Figure:
    ends, count = np.unique(sweep.found.intervals), len(sweep.levels)
    x = np.sort(np.r_[ends - 1e-6, ends])
    belief, plausibility = sweep.found.box(x)
    traces = [
        _band(x, belief, plausibility, "Probability box", style.colour(0)),
        style.line(
            np.sort(sweep.levels),
            (np.arange(count) + 0.5) / count,
            "Point estimates",
            style.colour(0),
        ),
    ]
    label = f"{years(sweep.return_period)}-year {of.label}"
    return style.figure(
        traces,
        "Probability box of the return level",
        xaxis=style.axis(label),
        yaxis=style.axis("Cumulative weight (-)"),
        legend=style.LEGEND_BELOW,
    )


def by_sector(parts: Sequence[Part], periods: Sequence[float], of: Variable) -> Figure:
    ring = [*parts, parts[0]]
    traces = [
        {
            "type": "scatterpolar",
            "mode": "lines+markers",
            "name": f"{years(period)} yr",
            "theta": [part.centre for part in ring],
            "r": style.numbers(
                [
                    p.model.level(period) if p.model and p.model.rate * period >= 1 else np.nan
                    for p in ring
                ],
                2,
            ),
        }
        for period in periods
    ]
    return style.figure(
        traces,
        f"{of.label} by sector (coming from)",
        polar=style.compass(f" {of.unit}"),
        margin={"t": 60, "b": 30},
        showlegend=True,
    )


def smoothed_maps(cells: Cells, of: Variable) -> dict[str, Figure]:
    when, direction = (np.arange(48) + 0.5) / 48, np.arange(0, 361, 10.0)
    months = {"tickvals": ((np.arange(12) + 0.5) / 12).tolist(), "ticktext": list(MONTHS)}
    figures = {}
    for name, unit, values in zip(
        ("shape", "scale"),
        ("-", of.unit),
        cells.smoothed(*np.meshgrid(when, direction)),
        strict=True,
    ):
        trace = {
            "type": "heatmap",
            "x": when.tolist(),
            "y": direction.tolist(),
            "z": style.numbers(values, 3),
            "colorscale": "Viridis",
            "zsmooth": "best",
        }
        trace["colorbar"] = {"thickness": 10, "outlinewidth": 0}
        storms = style.dots(
            cells.when[:1500], cells.direction[:1500], "Storms", "white", size=2.5, hoverinfo="skip"
        )
        figures[f"smoothed-{name}"] = style.figure(
            [trace, storms],
            f"Smoothed {name} ({unit})",
            basis="Dots are the storms; elsewhere the map rests on no data.",
            xaxis=style.axis("Time of year", (0, 1), **months),
            yaxis=style.axis("Direction (deg)", (0, 360), dtick=90),
        )
    return figures


def combined(peaks: Peaks, periods: Array, levels: Mapping[str, Array]) -> Figure:
    traces = [
        style.line(periods, values, name, style.colour(i), dash="dash" if i else "solid")
        for i, (name, values) in enumerate(levels.items())
    ]
    return style.figure(
        [*traces, _observed(peaks)],
        "All year, all directions",
        xaxis=_PERIOD_AXIS,
        yaxis=style.axis(peaks.series.of.label),
        legend=style.LEGEND_INSIDE,
    )


def by_orientation(result: ByHeading, orientation: float) -> Figure:
    traces = [
        style.line(ORIENTATIONS, np.maximum(result.total_form, 1e-30), "FORM", style.colour(0)),
        style.dots(
            ORIENTATIONS, np.maximum(result.total_sampled, 1e-30), "Importance sampling", style.INK
        ),
    ]
    return style.figure(
        traces,
        "Failure probability against orientation",
        xaxis=style.axis("The structure's north points to (deg)", dtick=45),
        yaxis=style.axis("Annual failure probability", type="log", tickformat=".1e"),
        shapes=[_marker(orientation)],
        legend=style.LEGEND_BELOW,
    )
