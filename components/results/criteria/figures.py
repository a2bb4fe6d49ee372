"""Figures of the design criteria. Unsound return periods are left out."""

import numpy as np

from components.figures import style
from components.figures.style import Figure
from engine.errors import counted
from services.analysis.criteria import CriteriaStages


def by_part(stages: CriteriaStages) -> dict[str, Figure]:
    """Draw Hs by month and by sector, under the dashed value of the whole."""
    inks, figures = style.period_colours(stages.study.return_periods), {}
    for kind, found in stages.parts.items():
        names, traces = [part.name for part in found.parts], []
        for i, whole in enumerate(stages.values):
            years = whole.return_period
            if stages.analysis.is_unsound(years):
                continue
            heights, ink = np.array([part.levels[i].hs for part in found.parts]), inks[years]
            places, label = np.arange(len(names)), counted(years, "year")
            ends, level = np.array([-0.4, len(names) - 0.6]), np.full(2, whole.hs)
            traces += [
                style.line(places, heights, label, ink) | {"mode": "lines+markers"},
                style.line(ends, level, label, ink, dash="dash", width=1, showlegend=False),
            ]
        title = "Month" if kind == "months" else "Centre of the sector, coming from (deg)"
        centres = [f"{360 * i / len(names):.4g}" for i in range(len(names))]
        ticks = names if kind == "months" else centres
        xaxis = style.axis(title) | {"tickvals": list(range(len(names))), "ticktext": ticks}
        yaxis = style.axis("Hs (m)") | {"rangemode": "tozero"}
        title = f"Hs by {kind[:-1]}; dashed, all {kind}"
        figures[f"hs-by-{kind[:-1]}"] = style.chart(
            traces, title, xaxis, yaxis, legend=style.LEGEND_BELOW
        )
    return figures


def coordinates(stages: CriteriaStages) -> Figure:
    """Draw the contours, with the points that the table lists."""
    analysis, listed = stages.analysis, stages.coordinates
    inks, traces = style.period_colours(listed), []
    for contour in analysis.contours:
        years = contour.return_period
        if analysis.is_unsound(years):
            continue
        closed, label = np.vstack([contour.points, contour.points[:1]]), counted(years, "year")
        hs, low, high = listed[years].T
        traces += [
            style.line(closed[:, 1], closed[:, 0], label, inks[years]),
            style.dots(np.r_[low, high], np.r_[hs, hs], label, inks[years], showlegend=False),
        ]
    axes = analysis.model.variables[1].label, "Hs (m)"
    return style.chart(traces, "Tabulated points", *axes, legend=style.LEGEND_INSIDE)
