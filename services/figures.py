"""Figures of a study that more than one page shows."""

from components.figures.contours import contour_figure
from components.figures.style import Figure
from engine.response.isolines import Extent, isolines
from services.analysis import Analysis


def contours(analysis: Analysis) -> Figure:
    model, response, points = analysis.model, analysis.response, analysis.design_points
    extent = Extent.around(analysis.contours, analysis.cloud, points)
    lines, basis = None, analysis.basis
    if response:
        lines = isolines(model, response, points, extent, fractile=analysis.searched_fractile)
        basis += f"; {response.label}"
    return contour_figure(
        analysis.contours,
        extent,
        cloud=analysis.cloud,
        points=points,
        isolines=lines,
        basis=basis,
        zoom_key=f"{analysis.study.source} {model.variables[1].key}",
    )
