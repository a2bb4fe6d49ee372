"""Labels on the lines of the contour figure.

They are traces in their line's legend group, and so hide with it. Here they get a first place, for
a figure of the usual size; `assets/labels.js` moves them for the real size and for a zoom.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from components.figures import style
from components.figures.style import Trace
from engine.design.isolines import Extent
from engine.numerics import Array

_LETTER, _LINE = 0.012, 0.05  # as shares of the plot's width and height
_HALO = ", ".join(f"{x}px {y}px 1px white" for x in (-2, 0, 2) for y in (-2, 0, 2))


@dataclass(frozen=True)
class Label:
    """`rows` are the (hs, second) points of its line, and `near` is where it would best stand."""

    text: str
    ink: str
    rows: Array
    near: Array
    beside: Array | None = None  # the point that it names, if it has no line


@dataclass
class Placer:
    """Gives each label a free place on its line, first come first served."""

    extent: Extent
    taken: list[tuple[float, float, float]] = field(default_factory=list)  # x, y, half a width

    def avoid(self, points: Array) -> None:
        self.taken += [(x, y, _LETTER) for x, y in zip(*self.extent.fractions(points), strict=True)]

    def beside(self, text: str, point: Array) -> Label:
        """A label that stands next to a point, rather than on a line."""
        half = _LETTER * len(text) / 2
        steps = np.array([[1, 0], [0, 1], [0, -1], [-1, 0]]) * [1.05 * _LINE, half + 1.5 * _LETTER]
        places = point + steps * [np.ptp(self.extent.hs), np.ptp(self.extent.second)]
        return Label(text, style.INK, places, places[0], beside=point)

    def trace(self, labels: Sequence[Label], group: str, **font: Any) -> Trace:
        places = np.array([self._place(label) for label in labels]).reshape(-1, 2)
        return style.dots(
            places[:, 1],
            places[:, 0],
            "",
            style.INK,
            mode="text",
            text=[style.plain(label.text) for label in labels],
            textfont={"color": [label.ink for label in labels], "shadow": _HALO, **font},
            customdata=[_for_browser(label, at) for label, at in zip(labels, places, strict=True)],
            legendgroup=group,
            showlegend=False,
            hoverinfo="skip",
            meta="labels",
        )

    def _place(self, label: Label) -> Array:
        (x, y), half = self.extent.fractions(label.rows), _LETTER * len(label.text) / 2
        free = (np.abs(x - 0.5) < 0.5 - half) & (np.abs(y - 0.5) < 0.5 - _LINE / 2)
        for at_x, at_y, other in self.taken:
            free &= (np.abs(x - at_x) > half + other) | (np.abs(y - at_y) > _LINE)
        if not free.any():
            return np.full(2, np.nan)
        near_x, near_y = self.extent.fractions(label.near[None])
        best = np.argmin(np.where(free, np.hypot(x - near_x, y - near_y), np.inf))
        self.taken.append((x[best], y[best], half))
        return label.rows[best, :2]


def _for_browser(label: Label, place: Array) -> list[Any]:
    """The x and y of its first choice, and then of its line; or only those of its point."""
    if label.beside is not None:
        return [[float(label.beside[1])], [float(label.beside[0])]]
    home = place if np.isfinite(place).all() else label.near
    gaps = np.flatnonzero(np.isnan(label.rows[:, 0]))
    kept = np.union1d(np.arange(0, len(label.rows), max(len(label.rows) // 90, 1)), gaps)
    rows = np.vstack([home[:2], label.rows[kept, :2]])
    return [style.numbers(rows[:, 1], 4), style.numbers(rows[:, 0], 4)]
