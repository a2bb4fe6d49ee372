"""Traces of contours and data in the plane of Hs and a second variable."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import INK, Trace
from engine.contours.slices import Slice
from engine.design.isolines import Isoline
from engine.numerics import Array
from engine.records.summary import Cloud
from engine.variables import Variable


def closed_line(points: Array, name: str, ink: str, **more: Any) -> Trace:
    closed = np.vstack([points, points[:1]])
    return style.line(closed[:, 1], closed[:, 0], name, ink, **more)


def sea_states(points: Array, name: str, ink: str, **more: Any) -> Trace:
    return style.dots(points[:, 1], points[:, 0], name, ink, **more)


def hover_text(hs: Variable, second: Variable) -> str:
    return "<br>".join(
        f"{style.plain(v.symbol)} %{{{axis}:.2f}} {style.plain(v.unit)}"
        for v, axis in ((hs, "y"), (second, "x"))
    )


def cloud_traces(cloud: Cloud, hs: Variable, second: Variable) -> list[Trace]:
    decades = np.log10(np.where(cloud.counts > 0, cloud.counts, np.nan))
    ticks = list(range(int(np.nanmax(decades)) + 1))
    density: Trace = {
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
            "len": 130,
            "x": 1,
            "xanchor": "right",
            "y": 1,
            "yanchor": "top",
            "ypad": 0,
        },
    }
    density["showscale"] = cloud.counted
    if not len(cloud.highest):  # a scatter table has no sea states of its own
        return [density]
    highest = sea_states(cloud.highest, "Highest sea states", INK, size=4, meta="highest")
    when = ""
    if cloud.times is not None:
        stamps = np.datetime_as_string(cloud.times, unit="m")
        highest["text"], when = [t.replace("T", " ") for t in stamps], "%{text}<br>"
    return [density, highest | {"hovertemplate": f"{when}{hover_text(hs, second)}<extra></extra>"}]


def joined(lines: Sequence[Isoline | Slice]) -> tuple[Any, Any]:
    """Return x and y of all pieces with gaps between them, since one trace draws fastest."""
    gap = np.full((1, 2), np.nan)
    hs, second = np.vstack([gap, *(p for i in lines for piece in i.pieces for p in (piece, gap))]).T
    return second, hs
