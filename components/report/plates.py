"""The figures of a report: drawn, numbered, and each with its caption and its size."""

import html
from dataclasses import dataclass

from components.figures.style import Figure
from components.report.content import Report, with_source
from engine.errors import InputError

_PAGE_WIDTH, _SMALL_HEIGHT = 700, 235
SCALE = 0.7  # figures are drawn larger and scaled down, which keeps their lettering in proportion


@dataclass(frozen=True)
class Plate:
    number: int
    name: str
    figure: Figure
    source: str
    height: int | None  # in pixels on the page, if the figure fills the page's width

    @property
    def title(self) -> str:
        return _words(self.figure["layout"]["title"]["text"])

    @property
    def basis(self) -> str:
        subtitle = self.figure["layout"]["title"].get("subtitle", {})
        return with_source(_words(subtitle.get("text", "")), self.source)

    @property
    def is_wide(self) -> bool:
        return self.height is not None

    @property
    def size(self) -> tuple[int, int]:
        """The width and height on the page, in pixels."""
        return (_PAGE_WIDTH, self.height) if self.height else (_PAGE_WIDTH // 2, _SMALL_HEIGHT)

    @property
    def untitled(self) -> Figure:
        """The figure as the page shows it, where a caption takes the place of its title."""
        layout = {key: part for key, part in self.figure["layout"].items() if key != "title"}
        margin = layout.get("margin", {}) | {"t": 30 if "polar" in layout else 22}
        width, height = (round(side / SCALE) for side in self.size)
        layout |= {"margin": margin, "width": width, "height": height}
        return self.figure | {"layout": layout}


def plates(report: Report) -> list[list[Plate] | str]:
    """Return each section's figures, or else a sentence that says why they cannot be drawn."""
    found: list[list[Plate] | str] = []
    count = 0
    for section in report.sections:
        try:
            drawn = enumerate(section.figures().items(), count + 1)
        except InputError as error:
            found.append(f"The figures of “{section.title}” are omitted. {error.for_page}")
            continue
        own = [
            Plate(n, key, plot, section.source, section.wide.get(key)) for n, (key, plot) in drawn
        ]
        found.append(own)
        count += len(own)
    return found


def _words(text: str) -> str:
    return html.unescape(text.replace("<br>", " "))
