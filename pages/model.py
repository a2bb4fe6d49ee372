"""Model: choose the joint model, see how it fits, and compare it with others."""

from dash import html

from components import cards, widgets
from components.cards import table
from components.figures import catalogue as figures
from components.forms import study_fields as fields
from components.forms.field import field, rare
from components.forms.page import Page, View, in_background
from services.analysis.analysis import Analysis
from services.analysis.slow import RANKING

CONTROLS = [
    fields.SOURCE,
    fields.MODEL,
    field("rank"),
    *fields.MAIN_PARTS,
    *fields.STORMS,
    *fields.OTHER_PARTS,
    *fields.POPULATION,
    fields.OTHER_VARIABLES,
    *rare(fields.HOURS, *fields.SEASON_AND_SECTOR),
]


def render(analysis: Analysis) -> View:
    analysis, errors, pending = in_background(analysis, RANKING)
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
        cards.cyclones(analysis.model.storms.cyclones if analysis.model.storms else None),
        widgets.notes(analysis.model_notes, "Checks", id="model-notes"),
        widgets.graphs(figures.diagnostics(analysis)),
        table(analysis, "dependence"),
        table(analysis, "model"),
    ]
    return View({"model-content": content}, errors, pending)


Page("model", CONTROLS, render, job=RANKING).register(__name__, path="/model")
