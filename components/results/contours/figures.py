"""The figures of a study's contours, including those of three variables."""

from components.figures import style
from components.figures.style import Figure
from components.results.contours.plot import ContourPlot
from components.results.contours.traces import joined
from components.tables.table import years
from engine.contours.contour import Contour
from engine.contours.slices import slices, surface
from engine.design.isolines import Extent
from services.analysis.analysis import Analysis


def contours(analysis: Analysis) -> Figure:
    return ContourPlot(analysis).figure()


def third_variable(analysis: Analysis, *, in_3d: bool = True) -> dict[str, Figure]:
    """Return slices and a surface of the first contour, if the model has three variables."""
    contour = analysis.contours[0]
    if len(contour.model.variables) < 3:
        return {}
    return {"slices": _slices(contour)} | ({"surface": _surface(contour)} if in_3d else {})


def _slices(contour: Contour) -> Figure:
    hs, second, third = contour.model.variables[:3]
    traces = []
    for i, cut in enumerate(slices(contour)):
        name, dash = f"{cut.level:g} {third.unit}", "dash" if i > 6 else "solid"
        traces.append(style.line(*joined([cut]), name, style.colour(i), dash=dash))
    title = f"Slices of the {years(contour.return_period)}-year surface"
    xaxis = style.axis(second.label, Extent.around([contour], None).second)
    return style.chart(traces, title, xaxis, hs.label, legend=style.titled(third.symbol))


def _surface(contour: Contour) -> Figure:
    points, labels = surface(contour), [v.label for v in contour.model.variables]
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
