"""Figures of responses, long-term levels and reliability."""

from collections.abc import Mapping, Sequence

import numpy as np

from components.figures import style
from components.figures.style import GREY, INK, LEGEND_BELOW, Figure
from components.results.contours.traces import closed_line
from components.tables.table import years
from engine.contours.contour import Contour
from engine.design.long_term.levels import BY_STORMS, METHOD_NAMES
from engine.design.long_term.rao_headings import BEARINGS, AllHeadings
from engine.design.long_term.reliability import Reliability
from engine.design.points import DesignPoint
from engine.hydro.curves import Transfer
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.rao import RaoResponse
from engine.response.slow_drift import SlowDrift
from engine.response.spectra import OMEGA
from services.analysis.analysis import Analysis

_DASHES = ("dot", "dash", "solid", "dashdot", "longdash", "dash", "solid")
_FAILURE_AXIS = style.axis("Annual failure probability", type="log", dtick=1)


def long_term(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.long_term
    response, first = stages.response, analysis.contours[0]
    if analysis.long_term_is_unsound:
        return _response_curves(analysis)
    return {
        "exceedance": exceedance(*stages.curves, response, by_storms=bool(analysis.model.storms)),
        "contributions": contributions(*stages.contributions, first, analysis.design_points[0]),
        **_response_curves(analysis),
    }


def reliability(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.long_term
    if (found := stages.reliability) is None or analysis.long_term_is_unsound:
        return {}
    return {
        "factors": factors(stages.factor_curves),
        "capacity": capacity(*stages.capacity_curve, found, stages.response),
    }


def _response_curves(analysis: Analysis) -> dict[str, Figure]:
    """Draw the response itself, where there is something to see."""
    response, plots = analysis.response, {}
    if isinstance(response, LinearResponse):
        point = analysis.design_points[0]
        tp = SeaStates.at(analysis.model, point.state).tp(response.spectrum.conversion_gamma)
        plots["transfer"] = transfer(response, point.hs, float(tp))
    sound = [t for t in analysis.study.return_periods if not analysis.is_unsound(t)]
    if isinstance(response, RaoResponse) and (found := analysis.all_headings) and sound:
        plots["by-heading"] = by_heading(found, response, sound)
        if found.by_bearing is not None:
            plots["by-bearing"] = by_bearing(found, response, sound)
    if isinstance(response, SlowDrift):
        plots["drift"] = drift(response.drift)
    if isinstance(response, MeasuredResponse):
        plots["residuals"] = residuals(response)
    return plots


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
    axes = (
        f"Response ({response.unit})",
        style.axis("Annual exceedance rate (1/year)", type="log", dtick=1),
    )
    legend = {"x": 1, "xanchor": "right", "y": 1, "font": {"size": 10}, "bgcolor": "rgba(0,0,0,0)"}
    return style.chart(
        traces, "Annual exceedance by each method", *axes, basis=response.label, legend=legend
    )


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
    return style.chart(traces, f"Contributions to the {name} response", *axes, legend=LEGEND_BELOW)


def transfer(response: LinearResponse, hs: float, tp: float) -> Figure:
    in_view = (2 * np.pi / OMEGA < max(30, 2 * tp)) & (2 * np.pi / OMEGA > 2)
    periods, density = 2 * np.pi / OMEGA[in_view], response.spectrum.density(OMEGA[in_view], hs, tp)
    waves = style.line(
        periods, density, f"Wave spectrum, Hs {hs:.3g} m, Tp {tp:.3g} s", GREY, width=1
    )
    waves |= {"fill": "tozeroy", "fillcolor": style.faint(GREY), "yaxis": "y2"}
    rao = style.line(periods, np.sqrt(response.gain[in_view]), "RAO", style.colour(0))
    axes = "Wave period (s)", style.axis(f"RAO ({response.unit}/m)", rangemode="tozero")
    right = style.axis("Spectral density (m² s/rad)", overlaying="y", side="right", showgrid=False)
    right |= {"rangemode": "tozero", "tickmode": "auto"}
    title, traces = "RAO and design spectrum", [waves, rao]
    if isinstance(response, RaoResponse):
        omega, given = response.given
        shown = (periods.min() <= 2 * np.pi / omega) & (2 * np.pi / omega <= periods.max())
        name = "Values in the file" + (", long-crested" if response.every.spreading else "")
        traces.append(style.dots(2 * np.pi / omega[shown], given[shown], name, INK, size=4))
    return style.chart(traces, title, *axes, yaxis2=right, legend=LEGEND_BELOW)


def drift(curve: Transfer) -> Figure:
    means = curve.values.diagonal() if curve.values.ndim == 2 else curve.values
    shown = curve.omega > 2 * np.pi / 40
    points = 2 * np.pi / curve.omega[shown], means.real[shown] / 1000
    traces = [
        style.line(*points, "Interpolated", style.colour(0)),
        style.dots(*points, "Values in the file", INK, size=4),
    ]
    axes = "Wave period (s)", "Mean drift force (kN/m²)"
    return style.chart(
        traces, "Mean wave drift force", *axes, basis=curve.label, legend=LEGEND_BELOW
    )


def by_heading(found: AllHeadings, response: RaoResponse, periods: Sequence[float]) -> Figure:
    """Draw each level on the side that its waves come from, seen from above with the bow up."""
    file = response.every.curves.file
    sides = (180 - file.travel) % 360
    order = np.argsort(sides)
    # The line starts after the widest gap, and closes only where that is no wider than the rest.
    gaps = np.diff(sides[order], append=sides[order[0]] + 360)
    order = np.roll(order, -1 - int(gaps.argmax()))
    order = np.r_[order, order[:1]] if gaps.max() <= 46 else order
    traces = [
        {
            "type": "scatterpolar",
            "mode": "lines+markers",
            "name": f"{years(period)} yr",
            "theta": style.numbers(sides[order]),
            "r": levels[order].tolist(),
            "text": [f"{heading:g}°" for heading in file.headings[order]],
            "hovertemplate": "%{text}: %{r:.4g}<extra></extra>",
            "line": {"color": style.period_colours(found.return_periods)[period]},
            "marker": {"size": 4},
        }
        for period, levels in zip(found.return_periods, found.by_heading, strict=True)
        if period in periods
    ]
    ticks = np.flatnonzero(np.isclose(sides % 30, 0) | (len(sides) <= 12))
    around = {"rotation": 90, "direction": "clockwise", "tickvals": sides[ticks].tolist()}
    around["ticktext"] = [f"{file.headings[i]:g}°{' bow' * bool(sides[i] == 0)}" for i in ticks]
    return style.figure(
        traces,
        f"Long-term level by heading ({response.unit})",
        polar={"angularaxis": around, "radialaxis": {"rangemode": "tozero", "nticks": 4}},
        margin={"t": 64},
    )


def by_bearing(found: AllHeadings, response: RaoResponse, periods: Sequence[float]) -> Figure:
    assert found.by_bearing is not None
    inks = style.period_colours(found.return_periods)
    traces = [
        style.line(BEARINGS, levels, f"{years(period)} yr", inks[period])
        for period, levels in zip(found.return_periods, found.by_bearing, strict=True)
        if period in periods
    ]
    first = found.by_bearing[0]
    own = np.interp(response.bearing or 0, BEARINGS, first, period=360)
    best, chosen = [BEARINGS[first.argmin()]], [response.bearing or 0]
    traces += [
        style.dots(best, [first.min()], "Optimum", INK, size=12, symbol="star"),
        style.dots(chosen, [own], "Selected bearing", INK, size=10, symbol="circle-open"),
    ]
    xaxis = style.axis("Bearing of the bow (deg from north)", (0, 360), dtick=45)
    yaxis = style.axis(f"Long-term level ({response.unit})", rangemode="tozero")
    return style.chart(traces, "Long-term level by bearing", xaxis, yaxis, legend=LEGEND_BELOW)


def residuals(response: MeasuredResponse) -> Figure:
    text = [
        ", ".join(f"{key} {x:.3g}" for key, x in zip(response.variables, row, strict=True))
        for row in response.tested
    ]
    misses = response.predicted - response.observed
    trace = style.dots(response.observed, misses, "Tested", style.colour(0), size=8, text=text)
    xaxis = f"Tabulated response ({response.unit})"
    yaxis = style.axis(
        f"Predicted minus tabulated ({response.unit})", zeroline=True, zerolinecolor=GREY
    )
    hint = "Leave-one-out cross-validation."
    return style.chart([trace], "Residuals of the response surface", xaxis, yaxis, basis=hint)


def factors(curves: Mapping[float, tuple[Array, Array, Array]]) -> Figure:
    traces = []
    for i, (cov, (targets, load, resistance)) in enumerate(curves.items()):
        name, ink = f"{cov:g}", style.colour(i)
        solid = style.line(targets, load, name, ink, legendgroup=name)
        dashed = style.line(targets, resistance, name, ink, dash="dash", legendgroup=name)
        traces += [solid, dashed | {"showlegend": False}]
    title, legend = "Load and resistance factors", {"title": {"text": "COV of<br>resistance"}}
    hint = "Solid: factor on the 100-year load. Dashed: factor on the median resistance."
    return style.chart(traces, title, _FAILURE_AXIS, "Factor (-)", basis=hint, legend=legend)


def capacity(medians: Array, chances: Array, found: Reliability, response: Response) -> Figure:
    sampled = max(found.failure.sampled, 1e-9)
    name = "Selected capacity, by importance sampling"
    traces = [
        style.line(medians, np.maximum(chances, 1e-9), "FORM", style.colour(0)),
        style.dots([found.capacity], [sampled], name, style.colour(1), size=10),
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
        traces.append(
            style.line(across, [exact] * 2, "Full long-term integral", INK, dash="dash", width=1)
        )
    xaxis = style.axis("Sea states simulated", type="log", tickvals=[2**n for n in range(4, 11)])
    return style.chart(traces, title, xaxis, f"Long-term level ({unit})", legend=LEGEND_BELOW)
