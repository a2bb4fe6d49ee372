"""Present: the contour figure at full size, with only the essential controls."""

from dataclasses import replace
from typing import Any

from dash import html

from components import widgets
from components.cards import table
from components.figures.style import enlarged
from components.forms import study_fields as fields
from components.forms.field import field
from components.forms.page import Page, in_background
from components.forms.view import View
from components.results.contours import figures, tables
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS


def render(analysis: Analysis) -> View:
    analysis, errors = analysis.possible_part()
    analysis, failed, pending = in_background(analysis, BANDS)
    warnings = [note for note in analysis.notes if note.level == "warning"]
    content = {
        "present-figure": enlarged(figures.contours(analysis)),
        "present-table": table(analysis, tables.design_sea_states),
        "present-details": widgets.notes(warnings, "Checks", analysis.study, id="present-notes"),
        "present-flag": widgets.flag(warnings, "present-notes"),
    }
    return View(content, errors + failed, pending)


def body() -> list[Any]:
    figure = widgets.graph("present-figure", height="100%", tools=[html.Span(id="present-flag")])
    stage = html.Div([figure, html.Div(id="present-table")], className="stage")
    return [stage, html.Div(id="present-details", className="stack")]


_ESSENTIAL = "return_periods", "method", "response.kind", "fractile"
CONTROLS = [field(path, help="") for path in _ESSENTIAL]
CONTROLS += [replace(fields.HEADLINE, help="", view_only=True), replace(fields.BAND, help="")]
OUTPUTS = {f"present-{part}": "children" for part in ("table", "details", "flag")}
OUTPUTS["present-figure"] = "figure"
PAGE = Page("present", CONTROLS, render, body=body, outputs=OUTPUTS)
PAGE.register(__name__, path="/present")
