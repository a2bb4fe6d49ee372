"""The contour figure: contours, response isolines and design sea states over the data."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import INK, Figure, Trace
from components.tables.table import percent, significant, years
from engine.assessment.bands import LEVEL, Band
from engine.contours.contour import Contour
from engine.contours.slices import Slice
from engine.design.isolines import Extent, Isoline, Isolines
from engine.design.points import DesignPoint
from engine.numerics import Array
from engine.records.summary import Cloud
from engine.steepness import steepest_hs
from engine.variables import PERIODS, Variable
from services.study.parts import Mark

_STARS = ("star", "hexagram", "star-diamond", "star-square")
_DASHES = ("longdash", "dashdot", "dash")


def contour_figure(
    contours: Sequence[Contour],
    extent: Extent,
    *,
    unsound: Mapping[str, Contour],
    cloud: Cloud | None,
    points: Sequence[DesignPoint],
    other_points: Mapping[str, Sequence[DesignPoint]],
    isolines: Isolines | None,
    bands: Sequence[Band],
    overlays: Mapping[str, Contour],
    marks: Sequence[Mark],
    peaks: Array | None,
    tested: tuple[Array, Array] | None,
    basis: str,
    zoom_key: str,
) -> Figure:
    """The contours over the data. The user's zoom is kept while `zoom_key` stays the same."""
    first = next(iter([*contours, *unsound.values()]))
    hs, second = first.model.variables[:2]
    traces = cloud_traces(cloud, hs, second) if cloud else []
    labels = []
    if peaks is not None:
        traces.append(_sea_states(peaks, "Fitted peaks", INK, size=8, symbol="circle-open"))
    if tested is not None:
        traces += _tested_traces(*tested)
    if marks:
        own, names = (
            np.array([(m.hs, m.period) for m in marks]),
            [style.plain(m.name) for m in marks],
        )
        traces.append(
            _sea_states(own, "Your sea states", INK, size=10, symbol="diamond", text=names)
        )
    if second.key in PERIODS:
        periods = np.linspace(*extent.second, 80)
        limit = steepest_hs(periods, second.key)
        trace = style.line(periods, limit, "Steepness limit", INK, dash="dashdot", width=1)
        traces.append(trace | {"hoverinfo": "skip"})
    traces += [_band_trace(band, i) for i, band in enumerate(bands)]
    for i, (name, other) in enumerate(overlays.items(), len(contours)):
        name = f"{name}, {years(other.return_period)} yr"
        trace = closed_line(other.points, name, style.colour(i), dash=_DASHES[i % 3])
        traces.append(trace | {"meta": "overlay"})
    for name, other in unsound.items():
        trace = closed_line(other.points, f"{name}: unsound", style.RED, dash="dot", width=1)
        traces.append(trace | {"meta": "unsound"})
    for i, (name, others) in enumerate(other_points.items()):
        if others:
            states = np.array([[p.hs, p.period] for p in others])
            # Open, and each of its own shape, since several often share a sea state.
            marker = {
                "symbol": f"{_STARS[i % 4]}-open",
                "size": 13 + 3 * (i % 3),
                "color": style.colour(i % 5 + 2),
            }
            marker["line"] = {"width": 1.6}
            stars = _sea_states(states, name, INK, marker=marker, meta="other-response", zorder=2)
            traces.append(stars)
    if isolines:
        traces += _isoline_traces(isolines)
        labels += _isoline_labels(isolines, extent)
        traces.append(_design_trace(points, isolines.unit, hs, second))
    for i, contour in enumerate(contours):
        name = f"{years(contour.return_period)} yr"
        hover = f"{name}<br>{hover_text(hs, second)}<extra></extra>"
        trace = closed_line(contour.points, name, style.colour(i), width=2.5)
        if contour.model.variables[2:]:
            trace["name"] += " outline"
        traces.append(trace | {"hovertemplate": hover, "legendrank": i, "meta": "contour"})
        labels.append(_contour_label(contour, extent, name, style.colour(i)))
    return style.figure(
        traces,
        f"{first.method} contours of {hs.symbol} and {second.symbol}",
        basis=basis,
        # Fixed margins fit these axes, and spare the browser from measuring them at each redraw.
        xaxis=style.axis(second.label, extent.second, automargin=False),
        yaxis=style.axis(hs.label, extent.hs, automargin=False),
        annotations=labels,
        uirevision=zoom_key,
    )


def closed_line(points: Array, name: str, ink: str, **more: Any) -> Trace:
    closed = np.vstack([points, points[:1]])
    return style.line(closed[:, 1], closed[:, 0], name, ink, **more)


def _sea_states(points: Array, name: str, ink: str, **more: Any) -> Trace:
    return style.dots(points[:, 1], points[:, 0], name, ink, **more)


def _tested_traces(states: Array, hull: Array) -> list[Trace]:
    ink = style.colour(3)
    return [
        _sea_states(states, "Tested sea states", ink, size=7, symbol="x"),
        closed_line(hull, "Extrapolated beyond", ink, width=1, hoverinfo="skip", meta="hull"),
    ]


def _band_trace(band: Band, index: int) -> Trace:
    ring = np.vstack([band.outer, band.outer[:1], band.inner[:1], band.inner[::-1]])
    name = f"{years(band.return_period)} yr, {percent(LEVEL)} band"
    return style.area(ring[:, 1], ring[:, 0], name, style.colour(index), meta="band")


def slices_figure(contour: Contour, cuts: Sequence[Slice], extent: Extent) -> Figure:
    hs, second, third = contour.model.variables[:3]
    traces = []
    for i, cut in enumerate(cuts):
        name, dash = f"{cut.level:g} {third.unit}", "dash" if i > 6 else "solid"
        traces.append(style.line(*_joined([cut]), name, style.colour(i), dash=dash))
    title = f"Slices of the {years(contour.return_period)}-year surface"
    xaxis = style.axis(second.label, extent.second)
    return style.chart(traces, title, xaxis, hs.label, legend=style.titled(third.symbol))


def surface_figure(contour: Contour, points: Array) -> Figure:
    labels = [v.label for v in contour.model.variables]
    axes = {"x": 1, "y": 2, "z": 0}
    blues = [[0, "#cfe3f2"], [1, style.colour(0)]]
    trace = {"type": "surface", "colorscale": blues, "showscale": False}
    trace |= {axis: style.numbers(points[..., j], 2) for axis, j in axes.items()}
    scene = {f"{axis}axis": style.axis(labels[j]) for axis, j in axes.items()}
    return style.figure(
        [trace],
        f"The {years(contour.return_period)}-year surface (drag to turn)",
        scene=scene | {"aspectmode": "cube", "camera": {"eye": {"x": -1.5, "y": -1.9, "z": 0.8}}},
        margin={"t": 30, "b": 0, "l": 10, "r": 0},
        uirevision="surface",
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
            "title": {"text": "Sea states per cell", "font": {"size": 11}, "side": "top"},
            "tickfont": {"size": 11},
            "tickangle": 0,
            "tickvals": ticks,
            "ticktext": [f"{10**t}" if t < 3 else f"{10 ** (t - 3)}k" for t in ticks],
            **style.COLOUR_BAR,
            "orientation": "h",
            "lenmode": "pixels",
            "len": 150,
            "x": 1.02,
            "xanchor": "left",
            "y": 0.06,
            "yanchor": "top",
            "ypad": 0,
        },
    }
    highest = _sea_states(cloud.highest, "Highest sea states", INK, size=4)
    when = ""
    if cloud.times is not None:
        stamps = np.datetime_as_string(cloud.times, unit="m")
        highest["text"], when = [t.replace("T", " ") for t in stamps], "%{text}<br>"
    return [density, highest | {"hovertemplate": f"{when}{hover_text(hs, second)}<extra></extra>"}]


def _joined(lines: Sequence[Isoline | Slice]) -> tuple[Any, Any]:
    """x and y of all pieces, with gaps between them: one trace draws faster than many."""
    gap = np.full((1, 2), np.nan)
    hs, second = np.vstack([gap, *(p for i in lines for piece in i.pieces for p in (piece, gap))]).T
    return second, hs


def _isoline_traces(isolines: Isolines) -> list[Trace]:
    which = "Median" if isolines.fractile == 0.5 else f"{percent(isolines.fractile)} fractile"
    name = f"{which} response ({isolines.unit})"
    quiet: dict[str, Any] = {"hoverinfo": "skip", "legendgroup": "isolines"}
    regular = _joined(isolines.regular)
    traces = [style.line(*regular, name, style.GREY, dash="dot", width=1, **quiet)]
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
        f"{years(p.return_period)} yr: median {significant(p.response)} {unit}, "
        f"{percent(p.fractile)} fractile {significant(p.response_at_fractile)} {unit}"
        for p in points
    ]
    marker = {
        "symbol": "star",
        "size": 15,
        "color": [style.colour(i) for i in range(len(points))],
        "line": {"color": INK, "width": 1},
    }
    states = np.array([[p.hs, p.period] for p in points]).reshape(-1, 2)
    stars = _sea_states(states, "Design sea states", INK, marker=marker)
    hover = f"%{{text}}<br>{hover_text(hs, second)}<extra></extra>"
    return stars | {"text": list(map(style.plain, text)), "zorder": 2, "hovertemplate": hover}
