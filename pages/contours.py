"""Contours: the home page."""

from typing import Any

from dash import html

from components import cards, widgets
from components.cards import table
from components.figures import catalogue as figures
from components.forms import study_fields as fields
from components.forms.field import field, rare
from components.forms.page import Page, View, in_background
from components.forms.response_fields import RESPONSE_FIELDS
from services.analysis.analysis import Analysis
from services.analysis.overlays import overlay_menu
from services.analysis.slow import BANDS

CONTROLS: list[Any] = [
    fields.SOURCE,
    fields.upload("contours"),
    field("return_periods"),
    fields.MODEL,
    *fields.MAIN_PARTS,
    *fields.STORMS,
    field("method"),
    field("omission", when=lambda analysis: analysis.study.method == "inflated"),
    *RESPONSE_FIELDS,
    fields.BAND,
    *rare(
        fields.HOURS,
        field("compare", options=lambda analysis: overlay_menu(has_record=analysis.has_record)),
        *map(field, ("cut", "sea_states", "search")),
        *fields.POPULATION,
        fields.OTHER_VARIABLES,
        *fields.SEASON_AND_SECTOR,
        *fields.OTHER_PARTS,
        field("resamples"),
    ),
]


def body() -> list[Any]:
    return [
        widgets.graph(
            "contour-figure",
            height="max(420px, 100vh - 330px)",
            tools=[html.Span(id="contour-flag")],
        ),
        html.Div(id="contour-details", className="stack"),
    ]


def render(analysis: Analysis) -> View:
    analysis, errors = analysis.possible_part()
    analysis, failed, pending = in_background(analysis, BANDS)
    notes = analysis.notes
    details = [
        table(analysis, "design-sea-states", also=("Contour CSV", "contours")),
        table(analysis, "responses"),
        cards.model_offer(analysis, "/"),
        cards.cyclones(analysis.model.storms.cyclones if analysis.model.storms else None),
        widgets.notes(notes, "Checks", id="contour-notes"),
        table(analysis, "bands"),
        table(analysis, "overlays"),
        table(analysis, "marked-sea-states"),
        widgets.graphs(figures.third_variable(analysis), height="440px"),
        table(analysis, "along-contours"),
        None if analysis.has_record else table(analysis, "model"),
    ]
    content = {
        "contour-figure": figures.contours(analysis),
        "contour-details": details,
        "contour-flag": widgets.flag(notes, "contour-notes"),
    }
    return View(content, errors + failed, pending)


OUTPUTS = {"contour-figure": "figure", "contour-details": "children", "contour-flag": "children"}
Page("contours", CONTROLS, render, body=body, outputs=OUTPUTS, job=BANDS).register(
    __name__, path="/"
)
