"""Figures of responses, long-term levels and reliability."""

from collections.abc import Mapping, Sequence

import numpy as np

from components.figures import style
from components.figures.contours import closed_line
from components.figures.style import GREY, INK, LEGEND_BELOW, Figure
from components.tables.table import years
from engine.contours.contour import Contour
from engine.design.levels import BY_STORMS, METHOD_NAMES
from engine.design.points import DesignPoint
from engine.design.reliability import Reliability
from engine.numerics import Array
from engine.response.base import Response
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.spectra import OMEGA

_DASHES = ("dot", "dash", "solid", "dashdot", "longdash", "dash", "solid")
_FAILURE_AXIS = style.axis("Annual failure probability", type="log", dtick=1)


def exceedance(
    periods: Array, levels: Mapping[str, Array], response: Response, *, by_storms: bool
) -> Figure:
    traces = []
    for i, (key, name) in enumerate(METHOD_NAMES.items()):
        name = BY_STORMS.get(key, name) if by_storms else name
        ink, width = style.colour(i), 3 if key == "long_term" else 1.5
        trace = style.line(levels[key], 1 / periods, name, ink, dash=_DASHES[i], width=width)
        trace["line"]["shape"] = "spline"
        traces.append(trace)
    axes = f"Response ({response.unit})", style.axis("Exceedances per year", type="log", dtick=1)
    legend = {"x": 1, "xanchor": "right", "y": 1, "font": {"size": 10}, "bgcolor": "rgba(0,0,0,0)"}
    return style.chart(traces, "Annual exceedance", *axes, basis=response.label, legend=legend)


def contributions(
    hs: Array, second: Array, shares: Array, contour: Contour, point: DesignPoint
) -> Figure:
    name, ink = f"{years(contour.return_period)}-year", style.colour(0)
    percents = style.numbers(np.where(shares > 0.003 * shares.max(), 100 * shares, np.nan), 3)
    cells = style.heatmap(style.numbers(second), style.numbers(hs), percents) | {
        "colorscale": [[0, "#fff3e0"], [1, "#b34700"]],
        "colorbar": {"title": {"text": "% per cell", "font": {"size": 11}}, **style.COLOUR_BAR},
        "hoverinfo": "skip",
    }
    star = style.dots([point.period], [point.hs], "Design sea state", ink, size=14, symbol="star")
    traces = [cells, closed_line(contour.points, f"{name} contour", ink), star]
    pad = 0.1 * np.ptp(second)
    across = min(second[0], point.period) - pad, max(second[-1], point.period) + pad
    up = hs[0], max(hs[-1], 1.05 * contour.hs.max())
    variables = contour.model.variables
    axes = style.axis(variables[1].label, across), style.axis(variables[0].label, up)
    return style.chart(traces, f"Where the {name} response comes from", *axes, legend=LEGEND_BELOW)


def transfer(response: LinearResponse, hs: float, tp: float) -> Figure:
    in_view = (2 * np.pi / OMEGA < max(30, 2 * tp)) & (2 * np.pi / OMEGA > 2)
    periods, density = 2 * np.pi / OMEGA[in_view], response.spectrum.density(OMEGA[in_view], hs, tp)
    waves = style.line(periods, density, f"Waves at Hs {hs:.3g} m, Tp {tp:.3g} s", GREY, width=1)
    waves |= {"fill": "tozeroy", "fillcolor": style.faint(GREY), "yaxis": "y2"}
    rao = style.line(periods, np.sqrt(response.gain[in_view]), "RAO", style.colour(0))
    axes = "Wave period (s)", style.axis(f"RAO ({response.unit}/m)", rangemode="tozero")
    right = style.axis("Spectrum (m² s/rad)", overlaying="y", side="right", showgrid=False)
    right |= {"rangemode": "tozero", "tickmode": "auto"}
    title = "RAO and design spectrum"
    return style.chart([waves, rao], title, *axes, yaxis2=right, legend=LEGEND_BELOW)


def residuals(response: MeasuredResponse) -> Figure:
    text = [
        ", ".join(f"{key} {x:.3g}" for key, x in zip(response.variables, row, strict=True))
        for row in response.tested
    ]
    misses = response.predicted - response.observed
    trace = style.dots(response.observed, misses, "Tested", style.colour(0), size=8, text=text)
    xaxis = f"Given in the table ({response.unit})"
    yaxis = style.axis(f"Predicted less given ({response.unit})", zeroline=True, zerolinecolor=GREY)
    hint = "Each sea state, predicted from all the others."
    return style.chart([trace], "Residuals of the response surface", xaxis, yaxis, basis=hint)


def factors(curves: Mapping[float, tuple[Array, Array, Array]]) -> Figure:
    traces = []
    for i, (cov, (targets, load, resistance)) in enumerate(curves.items()):
        name, ink = f"{cov:g}", style.colour(i)
        solid = style.line(targets, load, name, ink, legendgroup=name)
        dashed = style.line(targets, resistance, name, ink, dash="dash", legendgroup=name)
        traces += [solid, dashed | {"showlegend": False}]
    title, legend = "Load and resistance factors", {"title": {"text": "COV of<br>resistance"}}
    hint = "Solid: on the 100-year load. Dashed: on the median resistance."
    return style.chart(traces, title, _FAILURE_AXIS, "Factor (-)", basis=hint, legend=legend)


def capacity(medians: Array, chances: Array, found: Reliability, response: Response) -> Figure:
    sampled = max(found.failure.sampled, 1e-9)
    traces = [
        style.line(medians, np.maximum(chances, 1e-9), "FORM", style.colour(0)),
        style.dots([found.capacity], [sampled], "This capacity, sampled", style.colour(1), size=10),
    ]
    axes = f"Median capacity ({response.unit})", _FAILURE_AXIS
    return style.chart(traces, "Failure probability against capacity", *axes, legend=LEGEND_BELOW)


def convergence(
    series: Mapping[str, Sequence[tuple[int, float]]], exact: float | None, title: str, unit: str
) -> Figure:
    traces = []
    for i, (name, rows) in enumerate(series.items()):
        runs, levels = [count for count, _ in rows], [level for _, level in rows]
        traces.append(style.dots(runs, levels, name, style.colour(i), size=7, mode="lines+markers"))
    if exact is not None:
        counts = [count for rows in series.values() for count, _ in rows]
        across = [min(counts), max(counts)]
        traces.append(style.line(across, [exact] * 2, "Full integral", INK, dash="dash", width=1))
    xaxis = style.axis("Sea states simulated", type="log", tickvals=[2**n for n in range(4, 11)])
    return style.chart(traces, title, xaxis, f"Long-term response ({unit})", legend=LEGEND_BELOW)
