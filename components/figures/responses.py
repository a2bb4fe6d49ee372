"""Figures of responses, long-term levels and reliability."""

from collections.abc import Mapping, Sequence

import numpy as np

from components.figures import style
from components.figures.contours import closed_line
from components.figures.style import Figure
from components.tables.table import years
from engine.contours.contour import Contour
from engine.design.levels import METHOD_NAMES
from engine.design.points import DesignPoint
from engine.design.reliability import Reliability
from engine.numerics import Array
from engine.response.base import Response
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.spectra import OMEGA

_DASHES = ("dot", "dash", "solid", "dashdot", "longdash", "dash", "solid")


def _response_axis(response: Response) -> dict[str, object]:
    return style.axis(f"Response ({response.unit})")


def exceedance(periods: Array, levels: Mapping[str, Array], response: Response) -> Figure:
    traces = [
        style.line(
            levels[key],
            1 / periods,
            name,
            style.colour(i),
            dash=_DASHES[i],
            width=3 if key == "long_term" else 1.5,
        )
        for i, (key, name) in enumerate(METHOD_NAMES.items())
    ]
    for trace in traces:
        trace["line"]["shape"] = "spline"
    return style.figure(
        traces,
        "Annual exceedance",
        basis=response.label,
        xaxis=_response_axis(response),
        yaxis=style.axis("Exceedances per year", type="log", dtick=1),
        legend={
            "x": 1,
            "xanchor": "right",
            "y": 1,
            "font": {"size": 10},
            "bgcolor": "rgba(0,0,0,0)",
        },
    )


def contributions(
    hs: Array, second: Array, shares: Array, contour: Contour, point: DesignPoint
) -> Figure:
    name = f"{years(contour.return_period)}-year"
    cells = {
        "type": "heatmap",
        "x": style.numbers(second),
        "y": style.numbers(hs),
        "z": style.numbers(np.where(shares > 0.003 * shares.max(), 100 * shares, np.nan), 3),
        "colorscale": [[0, "#fff3e0"], [1, "#b34700"]],
        "colorbar": {
            "title": {"text": "% per cell", "font": {"size": 11}},
            "thickness": 10,
            "outlinewidth": 0,
        },
        "hoverinfo": "skip",
    }
    labels = [v.label for v in contour.model.variables]
    return style.figure(
        [
            cells,
            closed_line(contour.points, f"{name} contour", style.colour(0)),
            style.dots(
                [point.period],
                [point.hs],
                "Design sea state",
                style.colour(0),
                size=14,
                symbol="star",
            ),
        ],
        f"Where the {name} response comes from",
        xaxis=style.axis(
            labels[1],
            (
                min(second[0], point.period) - 0.1 * np.ptp(second),
                max(second[-1], point.period) + 0.1 * np.ptp(second),
            ),
        ),
        yaxis=style.axis(labels[0], (hs[0], max(hs[-1], 1.05 * contour.hs.max()))),
        legend=style.LEGEND_BELOW,
    )


def transfer(response: LinearResponse, hs: float, tp: float) -> Figure:
    shown = (2 * np.pi / OMEGA < max(30, 2 * tp)) & (2 * np.pi / OMEGA > 2)
    periods, waves = 2 * np.pi / OMEGA[shown], response.spectrum.density(OMEGA[shown], hs, tp)
    return style.figure(
        [
            style.line(
                periods,
                waves,
                f"Waves at Hs {hs:.3g} m, Tp {tp:.3g} s",
                style.GREY,
                width=1,
                fill="tozeroy",
                fillcolor=style.faint(style.GREY),
                yaxis="y2",
            ),
            style.line(periods, np.sqrt(response.gain[shown]), "RAO", style.colour(0)),
        ],
        "RAO and design spectrum",
        xaxis=style.axis("Wave period (s)"),
        yaxis=style.axis(f"RAO ({response.unit}/m)", rangemode="tozero"),
        yaxis2=style.axis(
            "Spectrum (m² s/rad)",
            overlaying="y",
            side="right",
            showgrid=False,
            rangemode="tozero",
            tickmode="auto",
        ),
        legend=style.LEGEND_BELOW,
    )


def residuals(response: MeasuredResponse) -> Figure:
    text = [
        ", ".join(f"{k} {x:.3g}" for k, x in zip(response.variables, row, strict=True))
        for row in response.tested
    ]
    return style.figure(
        [
            style.dots(
                response.observed,
                response.predicted - response.observed,
                "Tested",
                style.colour(0),
                size=8,
                text=text,
            )
        ],
        "Residuals of the response surface",
        basis="Each sea state, predicted from all the others.",
        xaxis=style.axis(f"Given in the table ({response.unit})"),
        yaxis=style.axis(
            f"Predicted less given ({response.unit})", zeroline=True, zerolinecolor=style.GREY
        ),
    )


def factors(curves: Mapping[float, tuple[Array, Array, Array]]) -> Figure:
    traces = []
    for i, (cov, (targets, load, resistance)) in enumerate(curves.items()):
        name, ink = f"{cov:g}", style.colour(i)
        traces.append(style.line(targets, load, name, ink, legendgroup=name))
        traces.append(
            style.line(
                targets, resistance, name, ink, dash="dash", legendgroup=name, showlegend=False
            )
        )
    return style.figure(
        traces,
        "Load and resistance factors",
        basis="Solid: on the 100-year load. Dashed: on the median resistance.",
        xaxis=style.axis("Annual failure probability", type="log", dtick=1),
        yaxis=style.axis("Factor (-)"),
        legend={"title": {"text": "COV of<br>resistance"}},
    )


def capacity(medians: Array, chances: Array, found: Reliability, response: Response) -> Figure:
    return style.figure(
        [
            style.line(medians, np.maximum(chances, 1e-9), "FORM", style.colour(0)),
            style.dots(
                [found.capacity],
                [max(found.failure.sampled, 1e-9)],
                "This capacity, sampled",
                style.colour(1),
                size=10,
            ),
        ],
        "Failure probability against capacity",
        xaxis=style.axis(f"Median capacity ({response.unit})"),
        yaxis=style.axis("Annual failure probability", type="log", dtick=1),
        legend=style.LEGEND_BELOW,
    )


def convergence(
    series: Mapping[str, Sequence[tuple[int, float]]], exact: float | None, title: str, unit: str
) -> Figure:
    traces = [
        style.dots(
            [n for n, _ in rows],
            [level for _, level in rows],
            name,
            style.colour(i),
            size=7,
            mode="lines+markers",
        )
        for i, (name, rows) in enumerate(series.items())
    ]
    if exact is not None:
        counts = [n for rows in series.values() for n, _ in rows]
        traces.append(
            style.line(
                [min(counts), max(counts)],
                [exact] * 2,
                "Full integral",
                style.INK,
                dash="dash",
                width=1,
            )
        )
    return style.figure(
        traces,
        title,
        xaxis=style.axis(
            "Sea states simulated", type="log", tickvals=[16, 32, 64, 128, 256, 512, 1024]
        ),
        yaxis=style.axis(f"Long-term response ({unit})"),
        legend=style.LEGEND_BELOW,
    )
