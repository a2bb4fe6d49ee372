"""Model: choose the joint model, see how it fits, and compare it with others."""

from dataclasses import replace

from dash import html

from components import widgets
from pages import _shared as shared
from pages._fields import switch
from pages._page import Page, View, in_background, table
from services import figures
from services.analysis import Analysis

RANK = switch(
    "rank", "Compare all models", "By AIC, tail fit and held-out years.", shown=shared.has_record
)


def render(analysis: Analysis) -> View:
    analysis, errors, pending = in_background(analysis, "rank")
    content = []
    if ranking := analysis.ranking:
        use = widgets.setter(
            "Use it", "Make this the study's model", "model-model", value=ranking.choice
        )
        verdict = html.P(
            [ranking.verdict, use if ranking.choice != analysis.study.model else None],
            className="message",
        )
        content += [widgets.card(verdict, id="verdict"), table(analysis, "ranking")]
    content += [
        widgets.notes(analysis.model_notes, "Checks", id="model-notes"),
        widgets.graphs(figures.diagnostics(analysis)),
        table(analysis, "model"),
    ]
    return View({"model-content": content}, errors, pending)


PAGE = Page(
    "model",
    [
        shared.SOURCE,
        shared.MODEL,
        RANK,
        shared.MARGINAL,
        shared.CONDITIONAL,
        *shared.MODEL_DETAILS,
        *shared.POPULATION,
        shared.VARIABLES_FIELD,
        *(
            replace(field, more=True)
            for field in (shared.HOURS, shared.MONTHS_FILTER, shared.SECTOR_FILTER)
        ),
    ],
    lambda: [html.Div(id="model-content", className="stack")],
    {"model-content": "children"},
    render,
    job="rank",
)
PAGE.register(__name__, path="/model", order=2)
