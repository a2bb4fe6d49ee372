"""Contours: the home page."""

from dataclasses import replace
from typing import Any

from dash import html

from components import widgets
from pages import _shared as shared
from pages._fields import number, select, setting, switch
from pages._page import Page, View, in_background, table
from pages._response import RESPONSE_FIELDS
from services import figures
from services.analysis import Analysis
from services.overlays import overlay_menu
from services.results import contour_notes

OMISSION = number(
    "omission",
    "Omission factor α0²",
    "Usually 0.10 to 0.20.",
    shown=lambda a: a.study.method == "inflated",
)
RARE = [
    shared.HOURS,
    setting(
        "compare",
        "Compare with",
        "Drawn at the first return period.",
        kind="multi",
        show=list,
        options=lambda a: overlay_menu(has_record=a.has_record),
    ),
    switch("cut", "Cut at the steepness limit", "Steeper sea states move to the limit."),
    shared.SEA_STATES,
    select(
        "search",
        "Isolines follow",
        "The design sea state maximises this.",
        {"median": "The median response", "fractile": "The chosen fractile"},
    ),
    *shared.POPULATION,
    shared.VARIABLES_FIELD,
    shared.MONTHS_FILTER,
    shared.SECTOR_FILTER,
    *shared.MODEL_DETAILS,
    number("resamples", "Resamples", "For the confidence bands.", shown=lambda a: a.study.band),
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
    analysis, failed, pending = in_background(analysis, "band")
    notes = contour_notes(analysis)
    details = [
        table(analysis, "design-sea-states", Contour_CSV="contours"),
        table(analysis, "bands"),
        widgets.notes(notes, "Checks", id="contour-notes"),
        table(analysis, "overlays"),
        widgets.graphs(figures.third_variable(analysis), height="440px"),
        table(analysis, "along-contours"),
        None if analysis.has_record else table(analysis, "model"),
    ]
    content: dict[str, Any] = {
        "contour-figure": figures.contours(analysis),
        "contour-details": details,
    }
    content["contour-flag"] = widgets.flag(notes, "contour-notes")
    return View(content, errors + failed, pending)


PAGE = Page(
    "contours",
    [
        shared.SOURCE,
        shared.upload("contours"),
        shared.RETURN_PERIODS,
        shared.MODEL,
        shared.MARGINAL,
        shared.CONDITIONAL,
        shared.METHOD,
        OMISSION,
        *RESPONSE_FIELDS,
        shared.BAND,
        *(replace(field, more=True) for field in RARE),
    ],
    body,
    {"contour-figure": "figure", "contour-details": "children", "contour-flag": "children"},
    render,
    job="band",
)
PAGE.register(__name__, path="/", order=3)
