"""The small figures beside the contour: how the model fits, and one storm's history."""

from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import GREY, INK, Figure, Trace
from components.results.contours.traces import hover_text
from components.tables.table import percent
from engine.assessment import diagnostics
from engine.records.storm_history import StormHistory
from engine.variables import Variable
from services.analysis.analysis import Analysis

_LONGEST = 10_000  # years
_ROOM = 1.9  # times the highest Hs: axes that follow the record alone hold still between models
STORM_INK = "#C2185B"


def _small(
    traces: list[Trace], title: str, x: dict[str, Any], y: dict[str, Any], **more: Any
) -> Figure:
    def compact(axis: dict[str, Any]) -> dict[str, Any]:
        text = axis["title"] | {"font": {"size": 11}, "standoff": 2}
        return axis | {"title": text, "automargin": False, "fixedrange": True, "ticklen": 3}

    layout = {"margin": {"l": 38, "r": 12, "t": 26, "b": 34}, "showlegend": False, **more}
    figure = style.chart(traces, title, compact(x), compact(y), font={"size": 11}, **layout)
    figure["layout"]["title"] |= {
        "font": {"size": 12, "weight": 600},
        "xref": "container",
        "x": 0.01,
    }
    return figure


def _top(analysis: Analysis) -> float:
    if analysis.cloud:
        return _ROOM * float(analysis.cloud.hs_edges[-2])
    return 1.1 * float(analysis.model.hs_levels(np.array(_LONGEST)))


def tail(analysis: Analysis, before: Analysis | None) -> Figure:
    """Draw the return values of Hs over the record's, with those of the model `before`."""
    model, ink = analysis.model, style.colour(0)
    events = analysis.fitted_events if analysis.has_record else None
    curve = diagnostics.tail(model, events, longest=_LONGEST, table=analysis.scatter_table)
    hover: Any = {"hovertemplate": "%{y:.1f} m at %{x:,.3r} years<extra>%{fullData.name}</extra>"}
    traces = []
    if model.storms:
        lower, upper = model.storms.curve.interval(curve.x).T
        traces.append(style.band(curve.x, lower, upper, "90 % interval", ink))
    if before:
        levels = before.model.hs_levels(curve.x)
        traces.append(style.line(curve.x, levels, "Before", GREY, width=3, opacity=0.55, **hover))
    shown = curve.data_x >= 0.1
    traces.append(
        style.dots(curve.data_x[shown], curve.data_y[shown], "Data", INK, size=3.5, **hover)
    )
    traces.append(style.line(curve.x, curve.y, "Model", ink, **hover))
    ticks: Any = {"tickvals": [0.1, 1, 10, 100, 1000, 10_000], "tickformat": ",", "tickangle": 0}
    x = style.axis("Return period (years)", type="log", range=[-1, 4.15], **ticks)
    y = style.axis(model.variables[0].label, range=[0, _top(analysis)])
    dots = "storm peaks" if model.storms or model.population.peaks else "data"
    return _small(traces, "Tail of Hs" + (f": model and {dots}" if events else ""), x, y)


def period(analysis: Analysis) -> Figure:
    """Draw the second variable given Hs, on the same axes as the contour."""
    model, top = analysis.model.of_all_states, _top(analysis)
    hs, second = model.variables[:2]
    reach = float(np.nan_to_num(analysis.model.hs_levels(np.array(_LONGEST)), nan=top))
    grid, fitted = diagnostics.period_curves(model, top=min(reach, top))
    traces, span = [], dict[str, Any]()
    for values, share in zip(fitted.T, diagnostics.PERIOD_SHARES, strict=True):
        dash = "solid" if share == 0.5 else "dash"
        traces.append(
            style.line(values, grid, percent(share), style.colour(0), dash=dash, width=1.5)
        )
    if analysis.has_record:
        heights, seen = analysis.period_classes
        traces.append(
            style.dots(seen.ravel(), np.repeat(heights, 3), "Classes of Hs", INK, size=3.5)
        )
        span["range"] = [seen.min() - 0.15 * np.ptp(seen), seen.max() + 0.5 * np.ptp(seen)]
    x, y = style.axis(second.label, **span), style.axis(hs.label, range=[0, top])
    return _small(traces, f"{second.symbol} given Hs: 5, 50 and 95 %", x, y)


def storm_series(storm: StormHistory, hs: Variable, second: Variable) -> Figure:
    """Draw a storm against time. The lines break where the record has a gap."""
    steps = np.diff(storm.time)
    gaps = np.flatnonzero(steps > 2.5 * np.median(steps)) + 1 if len(steps) else np.empty(0, int)
    time = np.insert(storm.time, gaps, storm.time[gaps])
    heights, seconds = np.insert(storm.points, gaps, np.nan, axis=0).T
    traces = [
        style.line(time, heights, hs.symbol, STORM_INK),
        style.line(time, seconds, second.symbol, GREY, width=1, yaxis="y2"),
    ]
    right = style.axis(second.label, overlaying="y", side="right", showgrid=False, fixedrange=True)
    right["title"] |= {"font": {"size": 11, "color": GREY}, "standoff": 2}
    x = style.axis("Date (UTC)", tickformat="%-d %b", nticks=7, hoverformat="%Y-%m-%d %H:%M")
    y = style.axis(hs.label, rangemode="tozero", color=STORM_INK)
    margin = {"l": 38, "r": 38, "t": 6, "b": 34}
    return _small(
        traces, "", x, y, yaxis2=right | {"tickmode": "auto"}, margin=margin, hovermode="x"
    )


def storm_path(storm: StormHistory, hs: Variable, second: Variable) -> Trace:
    """Return the storm's path among the contours, while Hs is above half its peak."""
    points, stamps = storm.points[storm.rough], np.datetime_as_string(storm.time[storm.rough], "m")
    name = f"Storm of {storm.time[storm.peak].astype('datetime64[D]')}"
    arrows = {"symbol": "arrow", "angleref": "previous", "size": 8, "color": STORM_INK}
    trace = style.line(points[:, 1], points[:, 0], name, STORM_INK, width=1.3, marker=arrows)
    text = [stamp.replace("T", " ") for stamp in stamps]
    hover = f"%{{text}}<br>{hover_text(hs, second)}<extra></extra>"
    return trace | {"mode": "lines+markers", "text": text, "hovertemplate": hover, "meta": "storm"}
