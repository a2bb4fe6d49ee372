"""Data: upload a record and see what was read."""

from dash import html

from components import widgets
from components.tables.records import record_table, variables_table
from pages import _shared as shared
from pages._page import Page, View
from services.analysis import Analysis


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = "A published site is a model without data. Its parameters are on the Model page."
        return View({"data-content": widgets.message(text)})
    record = analysis.record
    tables = record_table(record, analysis.source_label), variables_table(record)
    content = [widgets.grid(*map(widgets.table, tables)), widgets.notes(record.notes)]
    return View({"data-content": content})


PAGE = Page(
    "data",
    [shared.SOURCE, shared.upload("data")],
    lambda: [html.Div(id="data-content", className="stack")],
    {"data-content": "children"},
    render,
)
PAGE.register(__name__, path="/data", order=1)
