"""The figures of a report: drawn, numbered, and each with its caption and its size."""

import html
import re
from dataclasses import dataclass

from components.figures.style import Figure
from components.report.content import Report, with_source
from engine.errors import InputError

# The heights of those that fill the page's width, in pixels on the page.
_WIDE = {
    "contour-figure": 385,
    "slices": 330,
    "exceedance": 240,
    "return-levels": 300,
    "classical-levels": 330,
    "time-series": 170,
    "paired-series": 190,
    "peaks-series": 190,
}
_HINT = " Filter by date to see every sea state."  # which a reader of the report cannot do
_PAGE_WIDTH, _SMALL_HEIGHT = 700, 235
SCALE = 0.7  # figures are drawn larger and scaled down, which keeps their lettering in proportion


@dataclass(frozen=True)
class Plate:
    number: int
    name: str
    figure: Figure
    source: str

    @property
    def title(self) -> str:
        return _words(self.figure["layout"]["title"]["text"])

    @property
    def basis(self) -> str:
        subtitle = self.figure["layout"]["title"].get("subtitle", {})
        return with_source(_words(subtitle.get("text", "")).replace(_HINT, ""), self.source)

    @property
    def _kind(self) -> str:
        """Its name without the number of a further response."""
        return re.sub(r"-\d+$", "", self.name)

    @property
    def is_wide(self) -> bool:
        return self._kind in _WIDE

    @property
    def size(self) -> tuple[int, int]:
        """On the page."""
        return (
            (_PAGE_WIDTH, _WIDE[self._kind]) if self.is_wide else (_PAGE_WIDTH // 2, _SMALL_HEIGHT)
        )

    @property
    def untitled(self) -> Figure:
        """For the page, where the caption stands under it."""
        layout = {key: part for key, part in self.figure["layout"].items() if key != "title"}
        margin = layout.get("margin", {}) | {"t": 30 if "polar" in layout else 22}
        width, height = (round(side / SCALE) for side in self.size)
        return self.figure | {
            "layout": layout | {"margin": margin, "width": width, "height": height}
        }


def plates(report: Report) -> list[list[Plate] | str]:
    """For each section: its figures, or the sentence that says why they cannot be drawn."""
    found: list[list[Plate] | str] = []
    count = 0
    for section in report.sections:
        try:
            drawn = enumerate(section.figures().items(), count + 1)
        except InputError as error:
            found.append(f"The figures of “{section.title}” are omitted. {error.for_page}")
            continue
        own = [Plate(number, name, figure, section.source) for number, (name, figure) in drawn]
        found.append(own)
        count += len(own)
    return found


def _words(text: str) -> str:
    return html.unescape(text.replace("<br>", " "))
