"""Data: what was read, how to correct that, and figures of the record."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components import widgets
from components.cards import csv_link, table
from components.forms import study_fields as fields
from components.forms.field import field, heading
from components.forms.page import Page
from components.forms.reading_fields import READING_FIELDS, RULE_FIELDS, is_checked, is_uploaded
from components.forms.view import View
from components.results.record import figures, tables
from components.results.record.dataset_cards import fetch_form, files_list, rename_button
from components.results.record.tables import record_facts
from components.results.storms.answer import exclusions
from engine.records.reading.options import Question
from engine.variables import variable
from services.analysis.analysis import Analysis
from services.store import loans
from services.store.owners import user

CONTROLS: list[Any] = [
    fields.SOURCE,
    fields.upload("data"),
    fetch_form,
    *READING_FIELDS,
    heading("Quality control", is_checked),
    *RULE_FIELDS,
    heading("Site", lambda analysis: analysis.has_record),
    fields.POSITION,
    field("site.cyclones"),
    heading("Filters", lambda analysis: analysis.has_record),
    field("filters.start"),
    field("filters.end"),
    *fields.SEASON_AND_SECTOR,
    field("seed"),
]


def _summary(analysis: Analysis, *content: Any, tools: Sequence[Any] = ()) -> Any:
    """Return the leading card, with the name of the data, the `content` and their files."""
    dataset = analysis.dataset if is_uploaded(analysis) else None
    rename = rename_button(dataset) if dataset and dataset.owner == user() else None
    head = [html.H2(analysis.source_label), html.Div([*tools, rename])]
    files = files_list(dataset) if dataset else None
    return widgets.card(html.Div(head, className="card-head"), *content, files, id="data-summary")


def _facts(analysis: Analysis) -> Any:
    record, dropped = analysis.record, analysis.reading.dropped
    facts = record_facts(record, analysis.study.hours)
    if dropped:
        gone = sum(dropped.counts.values())
        share = gone / (gone + len(analysis.reading.record))
        facts["Rows dropped"] = f"{gone:,} ({100 * share:.1f} %)" if gone else "None"
    cautions = sum(note.level == "warning" for note in set(record.notes))
    facts["Cautions"] = str(cautions or "None")
    facts["Variables"] = ", ".join(variable(key).symbol for key in record.columns)
    items = [html.Div([html.Dt(name), html.Dd(value)]) for name, value in facts.items()]
    return html.Dl(items, className="data-facts")


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = (
            "This is a joint model with no wave data behind it. Its parameters are on the Model "
            "page. To work from your own data, drop the files anywhere on this page."
        )
        return View({"data-content": _summary(analysis, html.P(text, className="message"))})
    reading = analysis.reading
    has_preview = reading.preview and loans.may_list_rows(analysis.study)
    preview = [widgets.table(tables.preview(reading), id="preview-table")] if has_preview else []
    how = [table(analysis, tables.mapping)] if reading.mapping else []
    if reading.error:
        asks = isinstance(reading.error, Question)
        lead = "A choice is needed in the settings." if asks else "The data cannot be read."
        question = html.P([html.Strong(lead), f" {reading.error.for_page}"], className="data-ask")
        content = [_summary(analysis, question), *preview, *how]
        return View({"data-content": content}, [reading.error])

    record = analysis.record
    every_row = table(analysis, tables.dropped, also=("List of dropped rows", tables.dropped_rows))
    account = [every_row] if reading.dropped else []
    summary_tools = [
        widgets.flag(record.notes, "data-notes"),
        csv_link(analysis, tables.summary),
    ]
    content = [
        _summary(analysis, _facts(analysis), tools=summary_tools),
        widgets.notes(record.notes, id="data-notes"),
        widgets.grid(table(analysis, tables.variables), *account),
        exclusions(analysis) if record.time is not None else None,
    ]
    plots = figures.overview(analysis)
    if series := plots.pop("time-series", None):
        content.insert(1, widgets.graph("time-series", series, height="260px"))
    tools = {"scatter": [csv_link(analysis, tables.scatter)]}
    cards = (widgets.graph(name, plot, tools=tools.get(name, ())) for name, plot in plots.items())
    return View({"data-content": [*content, widgets.grid(*cards), *how, *preview]})


Page("data", CONTROLS, render, is_personal=True).register(__name__, path="/data")
