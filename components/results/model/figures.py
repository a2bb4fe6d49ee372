"""Diagnostic figures of a joint model."""

from collections.abc import Mapping, Sequence

import numpy as np

from components.figures import style
from components.figures.style import Figure
from components.results.contours.traces import closed_line, cloud_traces
from engine.assessment import diagnostics as diagnose
from engine.assessment.diagnostics import Curve
from engine.contours.contour import Contour
from engine.contours.highest_density import density_lines
from engine.design.isolines import Extent
from engine.records.summary import Cloud
from engine.variables import Variable, variable
from services.analysis.analysis import Analysis

_HS = variable("hs").label


def diagnostics(analysis: Analysis) -> dict[str, Figure]:
    model = analysis.model.of_all_states
    longest = max(*analysis.study.return_periods, 4 / model.population.events_per_year)
    lines = density_lines(model.pair(), longest)
    joint = density(lines, analysis.cloud, Extent.around(list(lines.values()), analysis.cloud))
    if not analysis.has_record:
        return {"density": joint}
    events, second = analysis.fitted_events, model.variables[1]
    top = float(model.hs_exceeded(np.array(model.population.exceedance(longest))))
    panels = diagnose.dependence(model, events, top=top, classing=analysis.study.model_spec.classes)
    highest = float(events.points[:, 0].max())
    hs = diagnose.tail(analysis.model, events, longest=longest, table=analysis.scatter_table)
    return {
        "tail": tail(hs),
        **{f"dependence-{i}": dependence(panel, second, highest) for i, panel in enumerate(panels)},
        "histograms": histograms(diagnose.histograms(model, events), second),
        "scores": scores(diagnose.score_plot(model, events)),
        "density": joint,
    }


def _beside_data(curve: Curve, name: str, title: str, x: style.Axis, y: style.Axis) -> Figure:
    data = style.dots(curve.data_x, curve.data_y, "Data", style.INK, size=4)
    line = style.line(curve.x, curve.y, name, style.colour(0))
    return style.chart([data, line], title, x, y, legend=style.LEGEND_INSIDE)


def tail(curve: Curve) -> Figure:
    xaxis = style.axis("Return period (years)", type="log")
    return _beside_data(curve, "Model", "Return values of Hs", xaxis, _HS)


def scores(curve: Curve) -> Figure:
    axes = "Empirical normal score (-)", "Normal score under the model (-)"
    return _beside_data(curve, "Perfect fit", f"Q–Q plot of {curve.name} given Hs", *axes)


def dependence(curves: Sequence[Curve], of: Variable, highest: float) -> Figure:
    """Draw the model's curves over the classes of Hs. Beyond `highest` there are no data."""
    traces = []
    for i, curve in enumerate(curves):
        ink, group = style.colour(i), {"legendgroup": curve.name}
        line = style.line(curve.x, curve.y, curve.name, ink)
        dots = style.dots(curve.data_x, curve.data_y, curve.name, ink, showlegend=False)
        traces += [line | group, dots | group]
    several, name, unit = len(curves) > 1, curves[0].name, curves[0].unit
    end = float(curves[0].x[-1])
    beyond = {"type": "rect", "x0": highest, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    beyond |= {"fillcolor": "#fff3df", "line": {"width": 0}, "layer": "below"}
    note = style.label((highest + end) / 2, 0.04, "extrapolated", "#8a5200", yref="paper")
    return style.figure(
        traces,
        f"Quantiles of {of.symbol} given Hs" if several else f"Dependence function: {name}",
        basis="Lines: the model. Dots: the data, in classes of Hs.",
        xaxis=style.axis(_HS),
        yaxis=style.axis(of.label if several else f"{name} ({unit})"),
        shapes=[beyond] if end > highest else [],
        annotations=[note] if end > highest else [],
        showlegend=several,
        legend={"traceorder": "reversed"},
    )


def histograms(curves: Sequence[Curve], of: Variable) -> Figure:
    traces = []
    for i, curve in enumerate(curves):
        ink, group = style.colour(i), {"legendgroup": curve.name}
        bars = {"type": "bar", "x": style.numbers(curve.data_x), "y": style.numbers(curve.data_y)}
        look = {"marker": {"color": ink, "opacity": 0.3}, "showlegend": False, "name": curve.name}
        traces += [bars | group | look, style.line(curve.x, curve.y, curve.name, ink) | group]
    title, hint = (
        f"Distribution of {of.symbol} in three ranges of Hs",
        "Lines: the model. Bars: the data.",
    )
    yaxis = f"Probability density (per {of.unit or 'unit'})"
    layout = {"barmode": "overlay", "bargap": 0, "legend": style.LEGEND_BELOW}
    return style.chart(traces, title, of.label, yaxis, basis=hint, **layout)


def density(lines: Mapping[float, Contour], cloud: Cloud | None, extent: Extent) -> Figure:
    hs, second = next(iter(lines.values())).model.variables
    traces = [cloud_traces(cloud, hs, second)[0] | {"showscale": False}] if cloud else []
    traces += [
        closed_line(line.points[::3], f"{100 * (1 - share):.6g} %", style.colour(i), width=1.5)
        for i, (share, line) in enumerate(lines.items())
    ]
    axes = style.axis(second.label, extent.second), style.axis(hs.label, extent.hs)
    return style.chart(
        traces, "Lines of constant probability density", *axes, legend=style.titled("Share inside")
    )
