"""Present: the contour figure at full size, with only the essential controls."""

from dataclasses import replace
from typing import Any

from dash import html

from components import widgets
from pages import _shared as shared
from pages._page import Page, View, in_background, table
from pages._response import RESPONSE_FIELDS
from services import figures
from services.analysis import Analysis
from services.results import contour_notes


def render(analysis: Analysis) -> View:
    analysis, errors = analysis.possible_part()
    analysis, failed, pending = in_background(analysis, "band")
    warnings = [note for note in contour_notes(analysis) if note.level == "warning"]
    details = [
        table(analysis, "design-sea-states"),
        widgets.notes(warnings, "Checks", id="present-notes"),
    ]
    content: dict[str, Any] = {
        "present-figure": figures.projected(analysis),
        "present-details": details,
    }
    content["present-flag"] = widgets.flag(warnings, "present-notes")
    return View(content, errors + failed, pending)


_ESSENTIAL = [
    shared.RETURN_PERIODS,
    shared.METHOD,
    *(field for field in RESPONSE_FIELDS if field.name in ("response", "fractile")),
    shared.BAND,
]
PAGE = Page(
    "present",
    [replace(field, help="") for field in _ESSENTIAL],
    lambda: [
        widgets.graph(
            "present-figure",
            height="max(460px, 100vh - 280px)",
            tools=[html.Span(id="present-flag")],
        ),
        html.Div(id="present-details", className="stack"),
    ],
    {"present-figure": "figure", "present-details": "children", "present-flag": "children"},
    render,
    job="band",
)
PAGE.register(__name__, path="/present", order=7)
