"""The one look of every figure.

Figures are plain dicts: building them through `plotly.graph_objects` would cost more than the
statistics. The tests validate them against Plotly's schema instead.
"""

import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from engine.numerics import Array, Values

Figure: TypeAlias = dict[str, Any]
Trace: TypeAlias = dict[str, Any]
Axis: TypeAlias = dict[str, Any] | str  # from `axis`, or only its title

# Okabe and Ito's colours, less the yellow that a projector loses.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#B87F00", "#3A9AD0", "#000000")
# Each usual return period has its own; the last three are Paul Tol's.
_BY_PERIOD = {100: "#0072B2", 10_000: "#C65000", 1: "#00855F", 10: "#B3568B", 1000: "#332288"}
_BY_PERIOD |= {50: "#996A00", 25: "#882255", 5: "#2B86B8", 500: "#66661F", 100_000: "#000000"}
INK = "#1f2933"
RED = "#b42318"
GREY = "#6b7785"
DENSITY_SCALE = [[0, "#e3e9ef"], [0.5, "#a9b8c7"], [1, "#4d6277"]]

_BASIS_WIDTH = 150
_AXIS = {
    "gridcolor": "#edf0f3",
    "linecolor": GREY,
    "showline": True,
    "zeroline": False,
    "ticks": "outside",
    "automargin": True,
    "title": {"standoff": 8, "font": {"size": 14}},
    "exponentformat": "power",
}
TEMPLATE = {
    "layout": {
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 13, "color": INK},
        "colorway": list(_COLOURS),
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "hovermode": "closest",
        "margin": {"l": 56, "r": 16, "t": 56, "b": 48},
        "title": {
            "x": 0,
            "xref": "paper",
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 8},
            "font": {"size": 15},
        },
        "legend": {"font": {"size": 12}, "bgcolor": "rgba(255,255,255,0.8)", "tracegroupgap": 0},
    }
}
LEGEND_INSIDE = {"x": 0.02, "y": 0.98}
LEGEND_BELOW = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0}
COLOUR_BAR = {"thickness": 10, "outlinewidth": 0}
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "displayModeBar": False,
    "showTips": False,
}


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def period_colours(return_periods: Iterable[float]) -> dict[float, str]:
    """Return each period's colour. An unusual period borrows the nearest colour that is free."""
    wanted = sorted(set(return_periods))
    colours = {years: _BY_PERIOD[int(years)] for years in wanted if years in _BY_PERIOD}
    for years in (years for years in wanted if years not in colours):
        free = {usual: ink for usual, ink in _BY_PERIOD.items() if ink not in colours.values()}
        colours[years] = free[min(free, key=lambda usual: abs(math.log(usual / years)))]
    return colours


def faint(ink: str) -> str:
    return "rgba({},{},{},0.18)".format(*bytes.fromhex(ink[1:]))


def plain(text: str) -> str:
    """Escape text, since Plotly reads tags in labels and fields in hover templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def numbers(values: Values, digits: int = 4) -> list[Any]:
    """A list for JSON, rounded to keep the figure small, with None for gaps."""
    return _with_gaps(np.round(np.asarray(values, dtype=float), digits))


def line(
    x: Values, y: Values, name: str, ink: str, *, dash: str = "solid", width: float = 2, **more: Any
) -> Trace:
    style = {"color": ink, "dash": dash, "width": width, "simplify": False}
    return _scatter(x, y, name, mode="lines", line=style, **more)


def area(x: Values, y: Values, name: str, ink: str, **more: Any) -> Trace:
    """The inside of an outline, shaded."""
    shade = faint(ink)
    return line(x, y, name, ink, width=0, fill="toself", fillcolor=shade, hoverinfo="skip", **more)


def band(x: Array, low: Array, high: Array, name: str, ink: str, **more: Any) -> Trace:
    return area(np.r_[x, x[::-1]], np.r_[low, high[::-1]], name, ink, **more)


def upright_line(x: float, ink: str) -> dict[str, Any]:
    """Return a dashed line across the whole plot, as a shape."""
    look = {"color": ink, "dash": "dash", "width": 1}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": look}


def dots(
    x: Values,
    y: Values,
    name: str,
    ink: str,
    *,
    size: float = 5,
    symbol: str = "circle",
    **more: Any,
) -> Trace:
    style = {"color": ink, "size": size, "symbol": symbol}
    return _scatter(x, y, name, **{"mode": "markers", "marker": style} | more)


def heatmap(x: list[Any], y: list[Any], z: list[Any]) -> Trace:
    return {"type": "heatmap", "x": x, "y": y, "z": z}


def _scatter(x: Values, y: Values, name: str, **more: Any) -> Trace:
    x, y = _plain_list(x), _plain_list(y)
    return {"type": "scatter", "x": x, "y": y, "name": plain(name), **more}


def _plain_list(values: Values) -> list[Any]:
    array = np.asarray(values)
    if array.dtype.kind == "M":
        return np.datetime_as_string(array, unit="m").tolist()
    if array.dtype.kind == "U":
        return array.tolist()
    array = array.astype(float)
    with np.errstate(all="ignore"):  # to six digits
        scale = 10.0 ** (5 - np.floor(np.log10(np.abs(array))).clip(-280, 5))
        return _with_gaps(np.round(array * scale) / scale)


def _with_gaps(values: Array) -> list[Any]:
    return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]


def label(x: float, y: float, text: str, ink: str, **more: Any) -> dict[str, Any]:
    """A label on a line."""
    return {
        "x": float(x),
        "y": float(y),
        "text": plain(text),
        "showarrow": False,
        "font": {"color": ink, "size": 12},
        "bgcolor": "rgba(255,255,255,0.85)",
        "borderpad": 1,
        **more,
    }


def titled(title: str) -> dict[str, Any]:
    """A legend, colour bar or axis with this title."""
    return {"title": {"text": plain(title)}}


def axis(title: str, span: Sequence[float] | None = None, **more: Any) -> dict[str, Any]:
    if span is not None:
        # Not `range`: a new one would overrule the user's zoom.
        more["autorangeoptions"] = {"minallowed": float(span[0]), "maxallowed": float(span[1])}
    return titled(title) | more


def figure(
    traces: Sequence[Trace],
    title: str,
    *,
    basis: str = "",
    width: int = _BASIS_WIDTH,
    **layout: Any,
) -> Figure:
    """A figure. `basis` goes under the title, in lines of `width` characters, so that an exported
    one says what it rests on."""
    heading: dict[str, Any] = {"text": plain(title)}
    if basis:
        heading["subtitle"] = {"text": plain(basis), "font": {"size": 11, "color": GREY}}
        if len(basis) > width:
            most = 2 * _BASIS_WIDTH // width + bool(2 * _BASIS_WIDTH % width)
            lines = textwrap.wrap(basis, width, max_lines=most, placeholder="…")
            heading["subtitle"]["text"] = "<br>".join(map(plain, lines))
            layout.setdefault("margin", {"t": 72})
    else:
        layout.setdefault("margin", {"t": 40})
    return {"data": list(traces), "layout": {"template": TEMPLATE, "title": heading, **layout}}


def chart(traces: Sequence[Trace], title: str, x: Axis, y: Axis, **layout: Any) -> Figure:
    """A `figure` on an x and a y axis."""
    xaxis, yaxis = (axis(given) if isinstance(given, str) else given for given in (x, y))
    return figure(traces, title, xaxis=xaxis, yaxis=yaxis, **layout)


def enlarged(part: Any, key: str = "") -> Any:
    """A figure with the lettering and margins that a projector needs."""
    if isinstance(part, dict):
        grown = {"font": ("size",), "textfont": ("size",), "margin": tuple("ltb")}.get(key, ())
        return {k: 1.25 * v if k in grown else enlarged(v, k) for k, v in part.items()}
    return [enlarged(item) for item in part] if key in ("data", "annotations") else part


def compass(suffix: str) -> dict[str, Any]:
    """Polar axes with north up and directions clockwise."""
    names = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
    points = {"tickvals": list(range(0, 360, 45)), "ticktext": names}
    return {
        "angularaxis": {"direction": "clockwise", "rotation": 90, "gridcolor": "#dde3e9", **points},
        "radialaxis": {
            "ticksuffix": plain(suffix),
            "angle": 112.5,
            "tickangle": 112.5,
            "nticks": 5,
            "showline": False,
            "gridcolor": "#dde3e9",
            "tickfont": {"size": 11},
            "rangemode": "tozero",
        },
    }
