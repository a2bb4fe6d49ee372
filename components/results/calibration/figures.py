"""Figures of a hindcast against a buoy."""

import numpy as np

from components.figures import style
from components.figures.style import GREY, INK, Figure, Trace
from engine.assessment.calibration import Calibration
from engine.numerics import Array
from engine.records import summary
from engine.records.record import Record
from services.analysis.analysis import Analysis


def against_buoy(analysis: Analysis) -> dict[str, Figure]:
    found = analysis.calibration.result
    return {
        "paired-series": _series(found),
        "paired-scatter": _scatter(found),
        "paired-quantiles": _against(found, found.quantiles, "Matched quantiles"),
        "paired-storms": _against(found, found.peaks, "Paired storm peaks"),
        "paired-lag": _lag(found),
    }


def _record(found: Calibration, **columns: Array) -> Record:
    return Record(time=found.pairs.time, columns=columns, period_kind=None, hours=found.pairs.hours)


def _series(found: Calibration) -> Figure:
    traces = [
        style.line(*summary.envelope(_record(found, hs=hs), buckets=2500), name, ink, width=1)
        for name, hs, ink in (
            ("Buoy", found.pairs.buoy, INK),
            ("Hindcast", found.pairs.model, style.colour(1)),
        )
    ]
    x = style.axis("Time, by the hindcast's clock", type="date")
    y = style.axis("Hs (m)", rangemode="tozero")
    basis = "Drag to zoom. Long series show the min and max of each short interval."
    return style.chart(traces, "Paired series", x, y, basis=basis)


def _lines(found: Calibration, top: float) -> list[Trace]:
    hs = np.linspace(0, top, 60)
    return [
        style.line([0, top], [0, top], "Equal", GREY, dash="dash", width=1),
        style.line(hs, hs * found.fit.ratio(hs), f"Fit: {found.fit.equation}", style.colour(0)),
    ]


def _square(traces: list[Trace], title: str, top: float) -> Figure:
    axes = style.axis("Hindcast Hs (m)", (0, top)), style.axis("Buoy Hs (m)", (0, top))
    return style.chart(traces, title, *axes, legend={"x": 0.98, "xanchor": "right", "y": 0.03})


def _scatter(found: Calibration) -> Figure:
    cloud = summary.cloud(_record(found, hs=found.pairs.buoy, model=found.pairs.model), "model")
    decades = style.numbers(np.log10(np.where(cloud.counts > 0, cloud.counts, np.nan)), 1)
    density = style.heatmap(style.numbers(cloud.edges), style.numbers(cloud.hs_edges), decades)
    density |= {"colorscale": style.DENSITY_SCALE, "showscale": False, "hoverinfo": "skip"}
    top = float(max(cloud.edges[-1], cloud.hs_edges[-1]))
    return _square([density, *_lines(found, top)], "All pairs", top)


def _against(found: Calibration, rows: Array, title: str) -> Figure:
    top = 1.1 * float(rows.max())
    dots = style.dots(rows[:, 0], rows[:, 1], title, INK, showlegend=False)
    return _square([*_lines(found, top), dots], title, top)


def _lag(found: Calibration) -> Figure:
    line = style.line(found.lags, found.correlations, "Correlation", style.colour(0))
    used = style.upright_line(found.lag_hours, GREY)
    axes = "Buoy's clock ahead by (h)", "Correlation (-)"
    return style.chart(
        [line], "Agreement by lag", *axes, basis="Dashed: the lag in use.", shapes=[used]
    )
