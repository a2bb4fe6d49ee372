"""Contours: the home page."""

from dataclasses import replace
from typing import Any

from dash import html

from components import widgets
from engine.errors import InputError
from pages import _shared as shared
from pages._fields import select
from pages._page import Page, View, table
from services import figures
from services.analysis import Analysis

SEARCH = select(
    "search",
    "Isolines follow",
    "The design sea state maximises this.",
    {"median": "The median response", "fractile": "The chosen fractile"},
    more=True,
)


def body() -> list[Any]:
    return [
        widgets.graph("contour-figure", height="max(420px, 100vh - 290px)"),
        html.Div(id="contour-details", className="stack"),
    ]


def render(analysis: Analysis) -> View:
    analysis, errors = _possible_part(analysis)
    details = [
        table(analysis, "design-sea-states", Contour_CSV="contours"),
        widgets.notes(analysis.notes, id="contour-notes"),
    ]
    if not analysis.has_record:
        details.append(table(analysis, "model"))
    return View({"contour-figure": figures.contours(analysis), "contour-details": details}, errors)


def _possible_part(analysis: Analysis) -> tuple[Analysis, list[InputError]]:
    """One return period that has no contour should not hide those that do."""
    possible, errors = [], []
    for years in analysis.study.return_periods:
        try:
            analysis.contour(years)
            possible.append(years)
        except InputError as error:
            errors.append(error)
    if not possible:
        raise errors[0]
    if errors:
        analysis = Analysis(analysis.study.updated({"return_periods": possible}))
    return analysis, errors[:1]


PAGE = Page(
    "contours",
    [
        shared.SOURCE,
        shared.upload("contours"),
        shared.RETURN_PERIODS,
        shared.HOURS,
        shared.MODEL,
        shared.MARGINAL,
        shared.CONDITIONAL,
        shared.RESPONSE,
        shared.FRACTILE,
        *(
            replace(field, more=True)
            for field in (
                *shared.MODEL_DETAILS,
                shared.MONTHS_FILTER,
                shared.SECTOR_FILTER,
                shared.GAMMA,
            )
        ),
        SEARCH,
    ],
    body,
    {"contour-figure": "figure", "contour-details": "children"},
    render,
)
PAGE.register(__name__, path="/", order=3)
