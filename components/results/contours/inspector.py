"""The panel that a click in the plot opens: the sea state there, or a storm of the record."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components import widgets
from components.figures.style import CONFIG
from components.results.contours import side_plots
from components.results.contours.tables import return_period_text, steepness_text
from components.tables.table import percent, significant
from engine.assessment.soundness import condemns
from engine.errors import InputError
from engine.records.record import minute
from engine.records.storm_history import StormHistory
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.analysis.sea_states import SeaState, sea_state


def _head(title: str, *tools: Any) -> Any:
    close = widgets.action("Close", "Close this panel (Esc)", plot="close")
    return html.Div([html.H2(title), html.Div([*tools, close])], className="card-head")


def point(analysis: Analysis, hs: float, second: float) -> list[Any]:
    height, of = analysis.model.variables[:2]
    title = f"Hs {hs:g} {height.unit}, {of.symbol} {second:g} {of.unit}"
    if hs <= 0 or (of.positive and second <= 0):
        raise InputError("There is no sea state here.")
    state = sea_state(analysis, hs, second)
    rows = {"body": [*_sea_rows(analysis, state), *_response_rows(analysis, state)]}
    parts = [_head(title), dmc.Table(data=rows, verticalSpacing=2, horizontalSpacing=2)]
    if of.key in PERIODS:
        name = dmc.TextInput(
            name="name", placeholder="Name", size="xs", **{"aria-label": "Name of this sea state"}
        )
        place = {"hs": hs, "period": second, "variable": of.key}
        parts.append(widgets.command_form(name, widgets.submit("Keep"), do="keep", **place))
    return parts


def refusal(error: InputError) -> list[Any]:
    return [_head(error.for_page)]


def _sea_rows(analysis: Analysis, state: SeaState) -> list[list[str]]:
    rarity = return_period_text(state.return_period)
    rarity += " yr" if state.return_period else ""
    rows = [
        ["Contour return period", rarity + (" (unsound)" if condemns(analysis.curve_notes) else "")]
    ]
    if state.steepness > 0:
        side = "beyond the limit of" if state.steepness > state.steepness_limit else "limit"
        limit = steepness_text(state.steepness_limit)
        rows.append(["Steepness", f"{steepness_text(state.steepness)} ({side} {limit})"])
    return rows


def _response_rows(analysis: Analysis, state: SeaState) -> list[list[str]]:
    rows = []
    for name, levels in state.responses.items():
        median, upper = (significant(level, 3) if level == level else "–" for level in levels)
        unit, fractile = analysis.responses[name].unit, percent(analysis.study.fractile)
        rows.append([name, f"median {median} {unit}; {fractile} fractile {upper} {unit}"])
    return rows


def storm(analysis: Analysis, history: StormHistory, rank: int, count: int) -> list[Any]:
    hs, second = analysis.model.variables[:2]
    steps = [
        widgets.action(text, f"Show the next {text.lower()} storm", plot="storm", rank=str(to))
        for text, to in (("Higher", rank - 1), ("Lower", rank + 1))
        if 0 <= to < count
    ]
    title = f"Storm {rank + 1}: {minute(history.time[history.peak])}"
    figure = side_plots.storm_series(history, hs, second)
    return [
        html.Div([html.H2(title), html.Div(steps)], className="card-head"),
        dcc.Graph(id="storm-series", figure=figure, config=CONFIG, style={"height": "125px"}),
    ]
