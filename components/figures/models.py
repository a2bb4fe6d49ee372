"""Diagnostic figures of a joint model."""

from collections.abc import Mapping, Sequence

from components.figures import style
from components.figures.contours import closed_line, cloud_traces
from components.figures.style import Figure
from engine.assessment.diagnostics import Curve
from engine.contours.contour import Contour
from engine.design.isolines import Extent
from engine.records.summary import Cloud
from engine.variables import Variable, variable

_HS = variable("hs").label


def tail(curve: Curve) -> Figure:
    return style.figure(
        [
            style.dots(curve.data_x, curve.data_y, "Data", style.INK, size=4),
            style.line(curve.x, curve.y, "Model", style.colour(0)),
        ],
        "Tail of Hs",
        xaxis=style.axis("Return period (years)", type="log"),
        yaxis=style.axis(_HS),
        legend=style.LEGEND_INSIDE,
    )


def scores(curve: Curve) -> Figure:
    return style.figure(
        [
            style.dots(curve.data_x, curve.data_y, "Data", style.INK, size=4),
            style.line(curve.x, curve.y, "A perfect fit", style.colour(0)),
        ],
        f"Tails of {curve.name} given Hs",
        xaxis=style.axis("Normal score by rank (-)"),
        yaxis=style.axis("Normal score by the model (-)"),
        legend=style.LEGEND_INSIDE,
    )


def dependence(curves: Sequence[Curve], of: Variable, highest: float) -> Figure:
    """Lines are the model and dots the Hs classes; beyond `highest` there are no data."""
    traces = []
    for i, curve in enumerate(curves):
        ink, group = style.colour(i), {"legendgroup": curve.name}
        traces.append(style.line(curve.x, curve.y, curve.name, ink) | group)
        traces.append(
            style.dots(curve.data_x, curve.data_y, curve.name, ink, showlegend=False) | group
        )
    several, name = len(curves) > 1, curves[0].name
    unit = (
        of.unit
        if name.startswith(("mean of", "standard", "scale of")) and name.endswith(f"of {of.symbol}")
        else "-"
    )
    end = float(curves[0].x[-1])
    beyond = {"type": "rect", "x0": highest, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    beyond |= {"fillcolor": "#fff3df", "line": {"width": 0}, "layer": "below"}
    note = style.label((highest + end) / 2, 0.04, "extrapolated", "#8a5200", yref="paper")
    return style.figure(
        traces,
        f"Quantiles of {of.symbol} given Hs" if several else "Dependence function",
        basis="Lines: the model. Dots: classes of Hs.",
        xaxis=style.axis(_HS),
        yaxis=style.axis(of.label if several else f"{name} ({unit})"),
        shapes=[beyond] * (end > highest),
        annotations=[note] * (end > highest),
        showlegend=several,
        legend={"traceorder": "reversed"},
    )


def histograms(curves: Sequence[Curve], of: Variable) -> Figure:
    traces = []
    for i, curve in enumerate(curves):
        ink, group = style.colour(i), {"legendgroup": curve.name}
        bars = {"type": "bar", "x": style.numbers(curve.data_x), "y": style.numbers(curve.data_y)}
        traces.append(
            bars
            | group
            | {"marker": {"color": ink, "opacity": 0.3}, "showlegend": False, "name": curve.name}
        )
        traces.append(style.line(curve.x, curve.y, curve.name, ink) | group)
    return style.figure(
        traces,
        f"{of.symbol} in three ranges of Hs",
        basis="Lines: the model. Bars: the data.",
        xaxis=style.axis(of.label),
        yaxis=style.axis(f"Density (per {of.unit or 'unit'})"),
        barmode="overlay",
        bargap=0,
        legend=style.LEGEND_BELOW,
    )


def density(lines: Mapping[float, Contour], cloud: Cloud | None, extent: Extent) -> Figure:
    hs, second = next(iter(lines.values())).model.variables
    traces = [cloud_traces(cloud, hs, second)[0] | {"showscale": False}] if cloud else []
    traces += [
        closed_line(line.points[::3], f"{100 * (1 - share):.6g} %", style.colour(i), width=1.5)
        for i, (share, line) in enumerate(lines.items())
    ]
    return style.figure(
        traces,
        "Lines of constant density",
        xaxis=style.axis(second.label, extent.second),
        yaxis=style.axis(hs.label, extent.hs),
        legend={"title": {"text": "Inside"}},
    )
