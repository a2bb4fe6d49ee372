"""Figures that show a record."""

import numpy as np

from components.figures import style
from components.figures.style import Figure
from components.results.record.tables import class_names
from engine.records import summary
from engine.records.record import MONTHS, Record
from engine.variables import variable
from services.analysis.analysis import Analysis

_HS = variable("hs").label
_BLUES = ("#d0e1f2", "#9ac8e0", "#5ba3d0", "#2e7ebc", "#105ba4", "#08306b", "#000000")


def overview(analysis: Analysis) -> dict[str, Figure]:
    data, plots = analysis.record, {}
    if data.time is not None:
        plots["time-series"] = time_series(analysis)
        plots["coverage"] = coverage(analysis.whole_record)
        plots["monthly"] = monthly_boxes(data)
    if data.period_kind:
        plots["scatter"] = scatter(summary.occurrence(data))
    if "direction" in data.columns and (data["direction"] >= 0).any():
        plots["rose"] = wave_rose(data)
    return plots


def time_series(analysis: Analysis, key: str = "hs") -> Figure:
    of, envelope = variable(key), summary.envelope(analysis.record, key)
    trace = style.line(*envelope, of.symbol, style.colour(0), width=1)
    axes = style.axis("Time", type="date"), style.axis(of.label, rangemode="tozero")
    hint, zoom = "Min and max of each short interval.", analysis.stage.record.key
    return style.chart([trace], "Time series", *axes, basis=hint, uirevision=zoom)


def coverage(record: Record) -> Figure:
    years, shares = summary.coverage(record)
    trace = style.heatmap(years.tolist(), list(MONTHS), style.numbers(100 * shares.T, 0)) | {
        "zmin": 0,
        "zmax": 100,
        "xgap": 1,
        "ygap": 1,
        "colorscale": [[0, "#fbeee6"], [1, style.colour(0)]],
        "colorbar": style.titled("%") | style.COLOUR_BAR,
        "hovertemplate": "%{y} %{x}: %{z} %<extra></extra>",
    }
    xaxis = style.axis("Year", showgrid=False, dtick=max(summary.round_step(len(years) / 10), 1))
    yaxis = style.axis("Month", showgrid=False, autorange="reversed")
    return style.chart([trace], "Data coverage by year and month", xaxis, yaxis)


def scatter(table: summary.Occurrence) -> Figure:
    counts, period = table.counts, variable(table.kind)
    per_mille = 1000 * counts / counts.sum()
    decades = style.numbers(np.log10(np.where(counts > 0, counts, np.nan)), 2)
    text = [["" if p == 0 else f"{p:.0f}" if p >= 0.5 else "·" for p in row] for row in per_mille]
    amount = "%{customdata:,} sea states" if table.counted else "%{customdata:.3~r} % of the time"
    trace = style.heatmap(style.numbers(table.edges), style.numbers(table.hs_edges), decades) | {
        "text": text,
        "customdata": counts.tolist(),
        "texttemplate": "%{text}",
        "textfont": {"size": 10},
        "colorscale": [[0, "#eef3f8"], [1, "#6fa8cf"]],
        "showscale": False,
        "hoverongaps": False,
        "hovertemplate": f"{amount}<extra></extra>",
    }
    hint = "In parts per thousand. A dot marks less than 0.5."
    return style.chart([trace], "Scatter diagram", period.label, _HS, basis=hint)


def monthly_boxes(record: Record) -> Figure:
    by_month = summary.monthly_quantiles(record)
    months = [MONTHS[month - 1] for month in by_month]
    *points, highest = np.array(list(by_month.values())).T
    names = ("lowerfence", "q1", "median", "q3", "upperfence")
    boxes = {"type": "box", "x": months, "name": "P1, P25, P50, P75 and P99"}
    boxes |= {name: style.numbers(values, 2) for name, values in zip(names, points, strict=True)}
    traces = [boxes, style.dots(months, highest, "Max", style.colour(1), size=7)]
    yaxis = style.axis(_HS, rangemode="tozero")
    return style.chart(
        traces, "Monthly statistics of Hs", "Month", yaxis, legend=style.LEGEND_BELOW
    )


def wave_rose(record: Record) -> Figure:
    edges, shares = summary.rose(record)
    traces = [
        {
            "type": "barpolar",
            "r": style.numbers(100 * row, 2),
            "theta": (np.arange(len(row)) * 360 / len(row)).tolist(),
            "name": name,
            "marker": {"color": ink, "line": {"color": "white", "width": 0.5}},
        }
        for row, name, ink in zip(shares, class_names(edges), _BLUES, strict=False)
    ]
    title, polar = "Wave rose (coming from)", style.compass(" %")
    margin = {"t": 60, "b": 30}
    return style.figure(traces, title, polar=polar, legend=style.titled(_HS), margin=margin)
