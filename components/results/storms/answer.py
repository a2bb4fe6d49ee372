"""The list of storms, with what the user can say of each, and the data that they have excluded."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from components import widgets
from components.cards import csv_link, table
from components.results.storms import tables
from engine.records.record import minute
from services.analysis.analysis import Analysis
from services.store import loans

_SHOWN = 15
_HOUR = np.timedelta64(1, "h")


def content(analysis: Analysis) -> list[Any]:
    return [
        _storms(analysis)
        if loans.may_list_rows(analysis.study)
        else widgets.message(loans.WITHHELD),
        widgets.notes(
            analysis.extremes.storm_list_notes, "Checks", analysis.study, id="storm-notes"
        ),
        table(analysis, tables.cyclones_in_gaps),
        exclusions(analysis),
    ]


def _storms(analysis: Analysis) -> Any:
    shown, times = tables.highest_storms(analysis, _SHOWN), analysis.extremes.storm_list.time
    kinds = ["number" if rounding else "" for _, rounding in shown.columns]
    head = [
        html.Th(h, scope="col", className=k) for h, k in zip(shown.headings, kinds, strict=True)
    ]
    rows = [
        html.Tr([*map(_cell, cells, kinds), html.Td(_buttons(analysis, time))], key=str(time))
        for cells, time in zip(shown.cells, times, strict=False)
    ]
    body = html.Table(
        [html.Thead(html.Tr([*head, html.Td()])), html.Tbody(rows)], className="storms"
    )
    tools = [
        widgets.flag(analysis.extremes.storm_list_notes, "storm-notes"),
        csv_link(analysis, tables.storms, "CSV of all"),
    ]
    return widgets.card(
        html.Div([html.H2(shown.title), html.Div(tools)], className="card-head"),
        html.Div(body, className="comparison-frame", tabIndex=0),
        html.P(shown.basis, className="basis"),
        id="storms-table",
    )


def _cell(text: str, kind: str) -> Any:
    return html.Td(text, className=kind)


def _buttons(analysis: Analysis, time: np.datetime64) -> list[Any]:
    site, day = analysis.study.site, minute(time)[:10]
    others = [
        text
        for text, own in zip(site.tropical, site.tropical_times, strict=True)
        if abs(own - time) > 24 * _HOUR
    ]
    if len(others) < len(site.tropical):
        text, hint, tropical = "Not tropical", f"Stop calling the storm of {day} tropical", others
    else:
        text, hint = "Call tropical", f"Call the storm of {day} a tropical cyclone"
        tropical = [*others, str(time.astype("datetime64[m]"))]
    # A shorter stretch would leave the storm's flank as a new peak.
    reach = round(analysis.study.population.separation_hours) * _HOUR
    start, end = (str((time + side * reach).astype("datetime64[m]")) for side in (-1, 1))
    bad = f"Exclude the storm of {day} as bad data"
    return [
        widgets.command(text, hint, "set", changes={"site.tropical": tropical}),
        widgets.command("Exclude", bad, "exclude", start=start, end=end, reason=""),
    ]


def exclusions(analysis: Analysis) -> Any:
    rows = []
    for index, stretch in enumerate(analysis.study.filters.exclude):
        ends, label = (
            {"start": stretch.start, "end": stretch.end},
            {"aria-label": f"Reason {index + 1}"},
        )
        reason = dmc.TextInput(
            name="reason",
            value=stretch.reason,
            placeholder="Why? The report states it.",
            size="xs",
            debounce=True,
            **label,
        )
        span = f"{stretch.start} to {stretch.end}".replace("T", " ")
        restore = widgets.command(
            "Restore", f"Use the data of {span} again", "restore-data", **ends
        )
        parts = [html.Span(span), widgets.command_form(reason, do="exclude", **ends), restore]
        rows.append(html.Li(parts, key=f"{span} {stretch.reason}"))
    inputs = [
        dmc.TextInput(name="start", label="From", placeholder="2004-09-15 06:00", size="xs"),
        dmc.TextInput(name="end", label="To", placeholder="2004-09-16", size="xs"),
        dmc.TextInput(name="reason", label="Reason", size="xs"),
    ]
    form = widgets.command_form(*inputs, widgets.submit("Exclude"), do="exclude")
    return widgets.card(
        html.H2("Excluded as bad data"),
        html.Ul(rows, className="pins")
        if rows
        else html.P("Nothing is excluded.", className="basis"),
        html.Details([html.Summary("Exclude a stretch of time"), form], id="exclude-stretch"),
        id="exclusions",
    )
