"""Model: choose the joint model and read its parameters."""

from dash import html

from components import widgets
from pages import _shared as shared
from pages._page import Page, View, table
from services.analysis import Analysis


def render(analysis: Analysis) -> View:
    return View({"model-content": [table(analysis, "model"), widgets.notes(analysis.model.notes)]})


PAGE = Page(
    "model",
    [shared.SOURCE, shared.MODEL, shared.MARGINAL, shared.CONDITIONAL, *shared.MODEL_DETAILS],
    lambda: [html.Div(id="model-content", className="stack")],
    {"model-content": "children"},
    render,
)
PAGE.register(__name__, path="/model", order=2)
