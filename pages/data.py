"""Data: upload a record, correct how it is read, and see it."""

from typing import Any

from components import widgets
from components.cards import download_url, table
from components.figures import catalogue as figures
from components.forms import study_fields as fields
from components.forms.field import field, heading
from components.forms.page import Page, View
from components.forms.reading_fields import READING_FIELDS, RULE_FIELDS, is_uploaded
from components.tables.records import preview_table
from services.analysis.analysis import Analysis

CONTROLS: list[Any] = [
    fields.SOURCE,
    fields.upload("data"),
    *READING_FIELDS,
    heading("Rules", is_uploaded),
    *RULE_FIELDS,
    heading("Filters", lambda analysis: analysis.has_record),
    field("filters.start"),
    field("filters.end"),
    *fields.SEASON_AND_SECTOR,
    field("seed"),
]


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = "This is a model without data. Its parameters are on the Model page."
        return View({"data-content": widgets.message(text)})
    reading = analysis.reading
    preview = [widgets.table(preview_table(reading), id="preview-table")] if reading.preview else []
    how = [table(analysis, "columns")] if reading.mapping else []
    if reading.error:
        question = widgets.message(f"Not read yet. {reading.error.for_page}")
        return View({"data-content": [question, *preview, *how]}, [reading.error])

    record = analysis.record
    every_row = table(analysis, "dropped", also=("Each dropped row", "dropped-rows"))
    account = [every_row] if reading.dropped else []
    content = [
        widgets.notes(record.notes, id="data-notes"),
        widgets.grid(table(analysis, "record"), *how, *account, table(analysis, "variables")),
        *preview,
    ]
    plots = figures.record(analysis)
    if series := plots.pop("time-series", None):
        content.insert(1, widgets.graph("time-series", series, height="260px"))
    tools = {"scatter": [widgets.link("CSV", download_url(analysis, "scatter.csv"))]}
    cards = (widgets.graph(name, plot, tools=tools.get(name, ())) for name, plot in plots.items())
    return View({"data-content": [*content, widgets.grid(*cards)]})


Page("data", CONTROLS, render).register(__name__, path="/data")
