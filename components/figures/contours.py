"""The contour figure: contours, response isolines and design sea states over the data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import Figure, Trace
from components.tables.table import percent, significant, years
from engine.contours.contour import Contour
from engine.records.summary import Cloud
from engine.response.design import DesignPoint
from engine.response.isolines import Extent, Isoline, Isolines
from engine.variables import Variable


def contour_figure(
    contours: Sequence[Contour],
    extent: Extent,
    *,
    cloud: Cloud | None,
    points: Sequence[DesignPoint],
    isolines: Isolines | None,
    basis: str,
    zoom_key: str,
) -> Figure:
    """The user's zoom is kept for as long as `zoom_key` stays the same."""
    hs, second = contours[0].model.variables[:2]
    traces = cloud_traces(cloud, hs, second) if cloud else []
    labels = []
    if isolines:
        traces += _isoline_traces(isolines)
        labels += _isoline_labels(isolines, extent)
        traces.append(_design_trace(points, isolines.unit, hs, second))
    for i, contour in enumerate(contours):
        name = f"{years(contour.return_period)} yr"
        hover = f"{name}<br>{hover_text(hs, second)}<extra></extra>"
        closed = np.vstack([contour.points, contour.points[:1]])
        trace = style.line(closed[:, 1], closed[:, 0], name, style.colour(i), width=2.5)
        traces.append(trace | {"hovertemplate": hover, "legendrank": i, "meta": "contour"})
        labels.append(_contour_label(contour, extent, name, style.colour(i)))
    return style.figure(
        traces,
        f"{contours[0].method} contours of {hs.symbol} and {second.symbol}",
        basis=basis,
        xaxis=style.axis(second.label, extent.second),
        yaxis=style.axis(hs.label, extent.hs),
        annotations=labels,
        uirevision=zoom_key,
    )


def hover_text(hs: Variable, second: Variable) -> str:
    return "<br>".join(
        f"{style.plain(v.symbol)} %{{{axis}:.2f}} {style.plain(v.unit)}"
        for v, axis in ((hs, "y"), (second, "x"))
    )


def cloud_traces(cloud: Cloud, hs: Variable, second: Variable) -> list[Trace]:
    decades = np.log10(np.where(cloud.counts > 0, cloud.counts, np.nan))
    ticks = list(range(int(np.nanmax(decades)) + 1))
    density = {
        "type": "heatmap",
        "name": "Density of the data",
        "x": style.numbers(cloud.edges),
        "y": style.numbers(cloud.hs_edges),
        "z": style.numbers(decades, 1),
        "colorscale": style.DENSITY_SCALE,
        "hoverinfo": "skip",
        "colorbar": {
            "title": {"text": "Sea states per cell", "font": {"size": 12}},
            "tickvals": ticks,
            "ticktext": [f"{10**t:,}" for t in ticks],
            "thickness": 10,
            "outlinewidth": 0,
            "len": 0.32,
            "y": 0,
            "yanchor": "bottom",
        },
    }
    highest = style.dots(
        cloud.highest[:, 1], cloud.highest[:, 0], "Highest sea states", style.INK, size=4
    )
    when = ""
    if cloud.times is not None:
        stamps = np.datetime_as_string(cloud.times, unit="m")
        highest["text"], when = [t.replace("T", " ") for t in stamps], "%{text}<br>"
    return [density, highest | {"hovertemplate": f"{when}{hover_text(hs, second)}<extra></extra>"}]


def _joined(lines: Sequence[Isoline]) -> tuple[Any, Any]:
    """x and y of all pieces, with gaps between them: one trace draws faster than many."""
    gap = np.full((1, 2), np.nan)
    hs, second = np.vstack([gap, *(p for i in lines for piece in i.pieces for p in (piece, gap))]).T
    return second, hs


def _isoline_traces(isolines: Isolines) -> list[Trace]:
    which = "Median" if isolines.fractile == 0.5 else f"{percent(isolines.fractile)} fractile"
    name = f"{which} response ({isolines.unit})"
    quiet: dict[str, Any] = {"hoverinfo": "skip", "legendgroup": "isolines"}
    traces = [
        style.line(*_joined(isolines.regular), name, style.GREY, dash="dot", width=1, **quiet)
    ]
    for i, isoline in enumerate(isolines.touching):
        trace = style.line(*_joined([isoline]), name, style.colour(i), dash="dash", width=1.3)
        traces.append(trace | quiet | {"showlegend": False, "meta": "touching"})
    return traces


def _isoline_labels(isolines: Isolines, extent: Extent) -> list[dict[str, Any]]:
    unit = "" if isolines.unit == "-" else f" {isolines.unit}"
    entries = [
        (line, significant(line.level), style.colour(i), 0.06)
        for i, line in enumerate(isolines.touching)
    ]
    entries += [(line, f"{line.level:,.6g}", style.GREY, 0.95) for line in isolines.regular]
    labels: list[dict[str, Any]] = []
    taken: list[tuple[float, float]] = []
    for isoline, text, ink, across in entries:
        if not isoline.pieces:
            continue
        rows = np.vstack(isoline.pieces)
        x, y = extent.fractions(rows)
        free = (np.abs(y - 0.5) < 0.47) & (np.abs(x - 0.5) < 0.47)
        for at_x, at_y in taken:
            free &= (np.abs(x - at_x) > 0.07) | (np.abs(y - at_y) > 0.045)
        if free.any():
            best = np.argmin(np.where(free, np.abs(x - across), np.inf))
            taken.append((x[best], y[best]))
            labels.append(style.label(rows[best, 1], rows[best, 0], text + unit, ink))
    return labels


def _contour_label(contour: Contour, extent: Extent, name: str, ink: str) -> dict[str, Any]:
    # On the long-period shoulder, away from the design points, which favour the steep side.
    x, y = extent.fractions(contour.points)
    shoulder = np.where((y > 0.8 * y.max()) & (x < 0.9), x, -np.inf)
    hs, second = contour.points[np.argmax(shoulder), :2]
    return style.label(second, hs, name, ink, font={"color": ink, "size": 13, "weight": 600})


def _design_trace(
    points: Sequence[DesignPoint], unit: str, hs: Variable, second: Variable
) -> Trace:
    text = [
        style.plain(f"{years(p.return_period)} yr: median {significant(p.response)} {unit}, ")
        + style.plain(
            f"{percent(p.fractile)} fractile {significant(p.response_at_fractile)} {unit}"
        )
        for p in points
    ]
    marker = {
        "symbol": "star",
        "size": 15,
        "color": [style.colour(i) for i in range(len(points))],
        "line": {"color": style.INK, "width": 1},
    }
    return style.dots(
        [p.period for p in points],
        [p.hs for p in points],
        "Design sea states",
        style.INK,
        marker=marker,
        text=text,
        zorder=2,
        hovertemplate=f"%{{text}}<br>{hover_text(hs, second)}<extra></extra>",
    )
