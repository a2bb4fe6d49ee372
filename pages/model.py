"""Model: choose the joint model, see how it fits, and compare it with others."""

from components import cards, widgets
from components.cards import table
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page, in_background
from components.forms.view import View
from components.results.model import answer, figures, tables
from components.results.model.comparison import comparison
from services.analysis.analysis import Analysis
from services.analysis.slow import RANKING, known_ranking

CONTROLS = [
    heading("Data"),
    fields.SOURCE,
    *fields.POPULATION,
    fields.OTHER_VARIABLES,
    *rare(fields.HOURS, *fields.SEASON_AND_SECTOR),
    heading("Model"),
    fields.MODEL,
    field("rank"),
    *fields.MAIN_PARTS,
    *fields.OTHER_PARTS,
    *fields.STORMS,
]


def render(analysis: Analysis) -> View:
    is_asked = RANKING.is_wanted(analysis)
    analysis, errors, pending = in_background(analysis, RANKING)
    ranking = known_ranking(analysis) if is_asked else None
    checks = answer.model_checks(analysis)
    content = [
        answer.card(analysis, checks, offer=analysis.has_record and not is_asked),
        widgets.notes(checks, "Checks", analysis.study, id="model-notes"),
        comparison(analysis, ranking, "model-model") if ranking else None,
        cards.cyclones(analysis.model.storms.cyclones if analysis.model.storms else None),
        widgets.graphs(figures.diagnostics(analysis)),
        *answer.coefficients(analysis),
        table(analysis, tables.dependence),
    ]
    return View({"model-content": content}, errors, pending)


Page("model", CONTROLS, render).register(__name__, path="/model")
