"""Response: from the contour shortcut to the long-term level, and on to reliability."""

from typing import Any

from dash import html

from components import cards, widgets
from components.cards import download_url, table
from components.figures import catalogue as figures
from components.figures.responses import convergence
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page, View
from components.forms.response_fields import RESPONSE_FIELDS, attachment
from components.tables.table import years
from engine.errors import InputError
from engine.response.base import SeaStates
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.study.study import paths

CONTROLS = [
    fields.SOURCE,
    field("return_periods"),
    *RESPONSE_FIELDS,
    field("site.depth"),
    heading("Reliability"),
    field("response.is_load"),
    *(field(path, when=lambda a: a.study.response.is_load) for path in paths("reliability")),
    heading("Costly simulations"),
    attachment("campaign"),
    field("campaign_hours"),
    *rare(fields.HOURS, fields.MODEL, *fields.STORMS[:2], field("sea_states"), field("omission")),
    field("seed"),
]


def render(analysis: Analysis) -> View:
    stages = analysis.long_term
    content = [
        widgets.card(
            *(html.P(text, className="verdict") for text in analysis.verdicts), id="verdict"
        ),
        table(analysis, "responses"),
        table(
            analysis,
            "levels",
            also=("By heading CSV", "by-heading") if analysis.all_headings else None,
        ),
        cards.model_offer(analysis, "/response"),
        widgets.notes(analysis.long_term_notes, "Checks", id="response-notes"),
        widgets.graphs(figures.long_term(analysis), height="440px"),
        table(analysis, "files-read"),
        table(analysis, "importance"),
        widgets.section("Reliability") if stages.reliability else None,
        table(analysis, "reliability"),
        widgets.graphs(figures.reliability(analysis)),
        widgets.section("Costly simulations"),
        _wave_links(analysis),
    ]
    if analysis.long_term_is_unsound:
        return View({"response-content": content[:-2]})  # nothing is worth simulating
    try:
        return View({"response-content": content + _campaign(analysis)})
    except InputError as error:
        # Without a file of results the user has not asked for a campaign, so it is no error.
        errors = [error] if analysis.study.campaign else []
        return View({"response-content": [*content, widgets.message(error.for_page)]}, errors)


def _campaign(analysis: Analysis) -> list[Any]:
    stages = analysis.long_term
    campaign, first = stages.campaign, stages.comparison.levels[0]
    name = f"{years(first.return_period)}-year"
    text: list[Any] = [f"The {name} estimate has converged."]
    if len(campaign.waiting):
        text = [
            f"For the {name} response, simulate the next {len(campaign.waiting)} sea states, put "
            "each seed's maximum in the blank cells, and upload the file as Simulated maxima.",
            widgets.link("Next sea states", download_url(analysis, "next-sea-states.csv")),
        ]
    plots = {}
    if campaign.rounds:
        own = {"Your simulations": [(r.simulated, r.level) for r in campaign.rounds]}
        plots["campaign"] = convergence(
            own,
            None,
            "Your estimate, round by round",
            (stages.runs and stages.runs.unit) or "as uploaded",
        )
    if first.matching_fractile is not None:
        plots["trial"] = convergence(
            stages.trial,
            first.long_term,
            "The method, tried on this response",
            stages.response.unit,
        )
    return [
        widgets.card(html.P(text, className="message"), id="campaign-state"),
        table(analysis, "campaign"),
        widgets.graphs(plots),
    ]


def _wave_links(analysis: Analysis) -> Any:
    model, study = analysis.model, analysis.study
    if not any(v.key in PERIODS for v in model.variables):
        return None
    states = [SeaStates.at(model, point.state) for point in analysis.design_points]
    if study.sea_states:
        states += [
            SeaStates.of(model, row)
            for c in analysis.contours
            for row in c.sea_states(study.sea_states)
        ]
    links = []
    for state in states:
        hs, tp = float(state.hs), float(state.tp(analysis.long_term.spectrum.conversion_gamma))
        url = f"{download_url(analysis, 'waves.csv')}&hs={hs:.2f}&tp={tp:.2f}"
        links.append(widgets.link(f"Hs {hs:.2f} m, Tp {tp:.2f} s", url))
    text = (
        f"Wave time series of the design sea states ({analysis.long_term.spectrum.label}, seed "
        f"{study.seed}):"
    )
    return widgets.card(html.P([text, *links], className="message"), id="wave-series")


Page("response", CONTROLS, render).register(__name__, path="/response")
