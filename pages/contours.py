"""Contours: the home page and the workbench."""

from dataclasses import replace
from typing import Any

import dash
import numpy as np
from dash import Input, Output, dcc, html

from components import cards, widgets
from components.cards import table
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page, in_background
from components.forms.response_fields import RESPONSE_FIELDS
from components.forms.view import Steady, View
from components.results.contours import figures, inspector, pins, side_plots, tables
from components.results.contours.answer import headline
from components.results.contours.last_view import LastView
from components.results.contours.plot import ContourPlot
from components.results.model.comparison import comparison
from components.results.model.tables import all_coefficients
from components.results.responses.structure_tables import all_responses
from engine.errors import InputError
from services.analysis import sea_states
from services.analysis.analysis import Analysis
from services.analysis.overlays import overlay_menu
from services.analysis.slow import BANDS, RANKING, known_ranking
from services.compute.cache import key_of
from services.study.study import Study

_CYCLONES, _BEST_ESTIMATE, _DEPTH = fields.STORMS
CONTROLS: list[Any] = [
    heading("Data"),
    fields.SOURCE,
    fields.upload("contours"),
    *rare(fields.HOURS, _DEPTH, *fields.SEASON_AND_SECTOR, fields.OTHER_VARIABLES),
    heading("Model", lambda analysis: analysis.kind != "site"),
    *(replace(part, help="") for part in (fields.MODEL, *fields.MAIN_PARTS)),  # their menus explain
    field("rank", help=""),
    *rare(_CYCLONES, _BEST_ESTIMATE, *fields.POPULATION, *fields.OTHER_PARTS),
    heading("Contours"),
    field("return_periods"),
    field("method", help=""),
    field("omission", when=lambda analysis: analysis.study.method == "inflated"),
    fields.BAND,
    *rare(
        field("resamples"),
        field("compare", options=lambda analysis: overlay_menu(has_record=analysis.has_record)),
        field("cut"),
        field("sea_states"),
    ),
    heading("Responses"),
    *RESPONSE_FIELDS,
    fields.MARKS,
    *rare(field("search")),
    heading("Figure"),
    fields.HEADLINE,
    *rare(*fields.FIGURE),
]


def body() -> list[Any]:
    tools = [
        widgets.command(
            "Pin", "Keep the headline contour in view while you change anything", "pin"
        ),
        html.Span(id="contour-storms"),
    ]
    figure = widgets.graph("contour-figure", height="100%", tools=tools)
    fits = [widgets.small_graph("fit-tail"), widgets.small_graph("fit-period")]
    panels = [html.Div(id="point-panel", **{"aria-live": "polite"}), html.Div(id="storm-panel")]
    side = [
        widgets.card(id="headline", **{"aria-live": "polite"}),
        html.Div(widgets.card(*fits), className="fits"),
    ]
    return [
        *(dcc.Store(id=name) for name in ("clicked-point", "clicked-storm", "storm-path")),
        html.Div(id="contour-notice"),
        html.Div([figure, html.Div(side, className="side")], className="bench"),
        widgets.card(*panels, id="inspector"),
        html.Div(id="contour-tables", className="stack"),
        html.Div(id="contour-checks", className="stack"),
        html.Div(id="contour-ranking"),
        widgets.card(html.H2("Pinned contours"), html.Div(id="pins"), pins.paste_form()),
        html.Div(id="contour-details", className="stack"),
    ]


def render(analysis: Analysis, kept: dict[str, Any] | None = None) -> View:
    _, refused, comparing = in_background(analysis, RANKING)
    analysis, errors = analysis.possible_part()
    analysis, failed, pending = in_background(analysis, BANDS)
    ranking = known_ranking(analysis)
    last = LastView.recalled(kept, analysis)
    ghost = last.ghost(analysis)
    plot = ContourPlot(analysis, ghost, last.held(analysis))
    before = ghost.analysis if ghost else None
    study, model, notes = analysis.study, analysis.stage.model.key, analysis.notes
    shown = study.basis, analysis.stored_files  # the cards name the files
    content = {
        "contour-figure": plot.figure(),
        "headline": headline(analysis, ghost),
        "fit-tail": Steady(
            key_of(model, before and before.stage.model.key),
            lambda: side_plots.tail(analysis, before),
        ),
        "fit-period": Steady(model, lambda: side_plots.period(analysis)),
        "contour-notice": Steady(analysis.kind, lambda: _notice(analysis)),
        "contour-storms": Steady(analysis.data_key, lambda: _storms_button(analysis)),
        "contour-tables": _tables(analysis),
        "contour-checks": Steady(key_of(notes, study.basis), lambda: _checks(analysis)),
        "pins": Steady(key_of(study.pins, study.pins and shown), lambda: pins.listing(analysis)),
        "contour-ranking": Steady(
            key_of(ranking and (ranking.choice, len(ranking.standings), shown)),
            lambda: ranking and comparison(analysis, ranking, "contours-model"),
        ),
        "contour-details": _details(analysis),
    }
    return View(
        content,
        errors + failed + refused,
        pending or comparing,
        last.after(analysis, plot.natural_extent),
    )


def _notice(analysis: Analysis) -> Any:
    if analysis.kind != "example":
        return None
    text = " Drop your own buoy or hindcast files anywhere on this page to replace them."
    choose = widgets.action(
        "Choose files", "Choose your own data files", press="#contours-upload button"
    )
    return html.P(
        [
            html.Strong("This is an example:"),
            " 30 simulated North Sea years.",
            html.Span([text, choose]),
        ],
        className="notice",
    )


def _storms_button(analysis: Analysis) -> Any:
    if not analysis.has_record or analysis.record.time is None:
        return None
    hint = "Step through the record's highest storms"
    return widgets.action("Storms", hint, plot="storm", rank="0")


def _tables(analysis: Analysis) -> list[Any]:
    return [
        table(analysis, tables.design_sea_states, also=("Contour CSV", tables.coordinates)),
        table(analysis, all_responses),
        table(analysis, tables.marked_sea_states),
        table(analysis, tables.overlays),
    ]


def _checks(analysis: Analysis) -> list[Any]:
    storms = analysis.model.storms
    return [
        widgets.notes(analysis.notes, "Checks", analysis.study, id="contour-notes"),
        cards.cyclones(storms.cyclones if storms else None),
    ]


def _details(analysis: Analysis) -> list[Any]:
    return [
        cards.model_offer(analysis, "/"),
        table(analysis, tables.bands),
        widgets.graphs(figures.third_variable(analysis), height="440px"),
        table(analysis, tables.along),
        None if analysis.has_record else table(analysis, all_coefficients),
    ]


_FIGURES = ("contour-figure", "fit-tail", "fit-period")
_STACKS = ("notice", "storms", "tables", "checks", "ranking", "details")
_CARDS = ("headline", "pins", *(f"contour-{name}" for name in _STACKS))
OUTPUTS = dict.fromkeys(_FIGURES, "figure") | dict.fromkeys(_CARDS, "children")
Page("contours", CONTROLS, render, body=body, outputs=OUTPUTS).register(__name__, path="/")


@dash.callback(
    Output("point-panel", "children"), Input("clicked-point", "data"), prevent_initial_call=True
)
def show_point(click: dict[str, Any] | None) -> Any:
    if not click:
        return None
    try:
        analysis = Analysis(Study.from_token(click["study"])).possible_part()[0]
        return inspector.point(analysis, float(click["hs"]), float(click["second"]))
    except InputError as error:
        return inspector.refusal(error)


@dash.callback(
    Output("storm-panel", "children"),
    Output("storm-path", "data"),
    Input("clicked-storm", "data"),
    prevent_initial_call=True,
)
def show_storm(click: dict[str, Any] | None) -> tuple[Any, Any]:
    """Show the storm that has a sea state at the `time` of the click, or else its `rank`."""
    if not click:
        return None, None
    try:
        analysis = Analysis(Study.from_token(click["study"]))
        count = len(sea_states.storm_times(analysis))
        rank = (
            sea_states.storm_at(analysis, np.datetime64(click["time"]))
            if "time" in click
            else int(click["rank"])
        )
        history = sea_states.storm(analysis, min(rank, count - 1))
    except InputError as error:
        return inspector.refusal(error), None
    hs, second = history.points[history.peak].round(2).tolist()
    peak = {"hs": hs, "second": second} if "rank" in click else None
    path = {"trace": side_plots.storm_path(history, *analysis.model.variables[:2]), "peak": peak}
    return inspector.storm(analysis, history, rank, count), path


dash.clientside_callback("path => seacontour.plot.showStorm(path)", Input("storm-path", "data"))
