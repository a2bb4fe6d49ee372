"""The Gallery's pictures. They are plain SVG, so that the page need not load or run Plotly."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from components.figures import style
from components.figures.style import GREY, INK
from components.tables.table import years
from engine.contours.contour import Contour
from engine.numerics import Array, Values
from services.analysis.gallery import DESIGN_HS, DESIGN_TP, LARGEST_HS, LONG_TERM, Reproduction

WIDTH, HEIGHT = 440, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 48, WIDTH - 22, 10, HEIGHT - 40
_GRID = "#edf0f3"
# Each is drawn about the origin.
_RING = f'<circle r="5.5" fill="none" stroke="{INK}" stroke-width="1.5"/>'
_BAR = f'<path d="M-11 0h22" stroke="{INK}" stroke-width="2"/>'
_DOT = '<circle r="3.2" fill="{}"/>'
_LINE = '<path d="M-10 0h20" {}/>'


def picture(result: Reproduction) -> str:
    """An example's contours or its long-term response, with the published values in black."""
    return _long_term(result) if result.published(LONG_TERM) else _contours(result)


def _contours(result: Reproduction) -> str:
    contours, points = result.analysis.contours, result.analysis.design_points
    hs, period = contours[0].model.variables[:2]
    longest, highest = max(c.period.max() for c in contours), max(c.hs.max() for c in contours)
    plot = _Plot(period.label, _ticks(0, longest), hs.label, _ticks(0, 1.03 * highest))
    inks = style.period_colours(contour.return_period for contour in contours)
    for contour in contours:
        t = contour.return_period
        plot.line(*_closed(contour), f"{years(t)} yr", inks[t])
    if iform := result.iform_contour:
        plot.line(*_closed(iform), f"IFORM, {years(iform.return_period)} yr", GREY, dashed=True)

    # Only the level of a largest Hs is published, so it is a bar across the top of our contour.
    tops = {contour.return_period: contour.top[1] for contour in contours}
    largest = [(tops[t], level) for t, level in result.published(LARGEST_HS).items()]
    plot.marks(largest, "Published Hs", _BAR)
    if len(result.values) > len(largest):
        plot.marks([(p.period, p.hs) for p in points], "Design sea state", _DOT.format(style.RED))
    design_hs, design_tp = result.published(DESIGN_HS), result.published(DESIGN_TP)
    plot.marks([(design_tp[t], design_hs[t]) for t in design_hs], "Published state", _RING)
    return plot.svg()


def _long_term(result: Reproduction) -> str:
    (periods, levels), published = result.long_term_curve, result.published(LONG_TERM)
    decades = 10.0 ** np.arange(np.floor(np.log10(periods[0])), np.ceil(np.log10(periods[-1])) + 1)
    every = [*levels, *published.values()]
    upwards = _ticks(0.95 * min(every), 1.02 * max(every))
    plot = _Plot("Return period (years)", decades, LONG_TERM, upwards, logarithmic=True)
    plot.line(periods, levels, "Ours", style.colour(0))
    plot.marks(list(published.items()), "Published", _RING)
    return plot.svg()


def _closed(contour: Contour) -> tuple[Array, Array]:
    ring = np.vstack([contour.points, contour.points[:1]])
    return ring[:, 1], ring[:, 0]


def _ticks(low: float, high: float) -> Array:
    """Return at most eight round steps that cover the range."""
    least = (high - low) / 7
    power = 10 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return step * np.arange(math.floor(low / step), math.ceil(high / step) + 1.0)


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" dy=".35em" text-anchor="{anchor}">{escape(words)}</text>'


def _placed(shape: str, x: float, y: float) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{shape}</g>'


class _Plot:
    """Axes from their first tick to their last, and a legend at the top left, where waves would be
    too steep for any contour to go. Only the x axis can be `logarithmic`."""

    def __init__(
        self, across: str, xs: Array, up: str, ys: Array, *, logarithmic: bool = False
    ) -> None:
        self.xs, self.ys, self.logarithmic = xs, ys, logarithmic
        self.legend: list[tuple[str, str]] = []
        columns, rows = self._x(xs), self._y(ys)
        grid = [f"M{x:.1f} {_TOP}V{_BOTTOM}" for x in columns]
        grid += [f"M{_LEFT} {y:.1f}H{_RIGHT}" for y in rows]
        x_ticks = (_text(x, _BOTTOM + 13, f"{v:,g}") for x, v in zip(columns, xs, strict=True))
        y_ticks = (_text(_LEFT - 6, y, f"{v:,g}", "end") for y, v in zip(rows, ys, strict=True))
        self.parts = [
            f'<path d="{"".join(grid)}" stroke="{_GRID}"/>',
            f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="{GREY}"/>',
            f'<g id="x-ticks">{"".join(x_ticks)}</g><g id="y-ticks">{"".join(y_ticks)}</g>',
            _text((_LEFT + _RIGHT) / 2, HEIGHT - 9, across),
            f'<g transform="rotate(-90)">{_text(-(_TOP + _BOTTOM) / 2, 10, up)}</g>',
        ]

    def _x(self, values: Values) -> Array:
        scale = np.log if self.logarithmic else np.asarray
        first, last = scale(self.xs[[0, -1]])
        return _LEFT + (_RIGHT - _LEFT) * (scale(values) - first) / (last - first)

    def _y(self, values: Values) -> Array:
        first, last = self.ys[[0, -1]]
        return _BOTTOM + (_TOP - _BOTTOM) * (np.asarray(values) - first) / (last - first)

    def line(self, x: Array, y: Array, name: str, ink: str, *, dashed: bool = False) -> None:
        manner = 'stroke-width="1.2" stroke-dasharray="4 3"' if dashed else 'stroke-width="2"'
        pen = f'fill="none" stroke="{ink}" stroke-linejoin="round" {manner}'
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(self._x(x), self._y(y), strict=True))
        self.parts.append(f'<polyline data-name="{escape(name)}" points="{points}" {pen}/>')
        self.legend.append((name, _LINE.format(pen)))

    def marks(self, points: Sequence[tuple[float, float]], name: str, shape: str) -> None:
        if points:
            shapes = "".join(
                _placed(shape, float(self._x(x)), float(self._y(y))) for x, y in points
            )
            self.parts.append(f'<g data-name="{escape(name)}">{shapes}</g>')
            self.legend.append((name, shape))

    def svg(self) -> str:
        legend = "".join(
            _placed(shape + _text(16, 0, name, "start"), _LEFT + 18, _TOP + 10 + 15 * row)
            for row, (name, shape) in enumerate(self.legend)
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" fill="{INK}" '
            f'font-family="Helvetica, Arial, sans-serif" font-size="12">{"".join(self.parts)}'
            f'<g font-size="11">{legend}</g></svg>'
        )
