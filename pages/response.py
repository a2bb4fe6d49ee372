"""Response: the long-term level, the contour method beside it, and reliability."""

from typing import Any

from dash import html

from components import answers, cards, widgets
from components.cards import download_url, table
from components.figures import catalogue as figures
from components.figures.responses import convergence
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page
from components.forms.response_fields import RESPONSE_FIELDS, attachment
from components.forms.view import View
from components.headlines.responses import long_term_levels
from components.tables.catalogue import TABLES
from components.tables.responses import split_levels
from components.tables.table import years
from engine.errors import InputError
from engine.response.base import SeaStates
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.study.study import paths

_SIMULATIONS = "Time-domain simulations"

CONTROLS = [
    heading("Data"),
    fields.SOURCE,
    field("return_periods"),
    field("site.depth"),
    *rare(fields.HOURS, fields.MODEL, *fields.STORMS[:2]),
    heading("Response"),
    *RESPONSE_FIELDS,
    *rare(field("omission")),
    heading("Reliability", lambda analysis: analysis.study.applies("response.is_load")),
    field("response.is_load"),
    *(field(path, when=lambda a: a.study.response.is_load) for path in paths("reliability")),
    heading(_SIMULATIONS),
    attachment("campaign"),
    field("campaign_hours"),
    *rare(field("sea_states")),
    field("seed"),
]


def render(analysis: Analysis) -> View:
    if analysis.response is None:
        return View({"response-content": _without_response(analysis)})
    content = _results(analysis)
    if analysis.long_term_is_unsound:
        return View({"response-content": content})  # nothing is worth simulating
    content += [widgets.section(_SIMULATIONS), _wave_links(analysis)]
    try:
        return View({"response-content": content + _campaign(analysis)})
    except InputError as error:
        # Without a file of results the user has not asked for a campaign, so it is no error.
        errors = [error] if analysis.study.campaign else []
        return View({"response-content": [*content, widgets.message(error.for_page)]}, errors)


def _without_response(analysis: Analysis) -> list[Any]:
    """The selected response has no kind yet; any others still have their answer."""
    prompt = widgets.message(
        "Choose a kind of response in the settings, such as a crest height or an RAO. This page "
        "then gives its long-term level and its design sea state for each return period."
    )
    if not analysis.by_response:
        return [prompt]
    return [
        answers.card(long_term_levels(analysis), analysis.notes, "response-notes"),
        prompt,
        table(analysis, "responses"),
        widgets.notes(analysis.notes, "Checks", analysis.study, id="response-notes"),
    ]


def _results(analysis: Analysis) -> list[Any]:
    notes = analysis.long_term_notes
    levels, other_methods = split_levels(TABLES["levels"](analysis))
    if analysis.has_several_responses:
        name = analysis.response_names[analysis.study.selected]
        levels = levels.titled(f"{name}: {levels.title.lower()}")
    downloads = {"CSV": "levels"} | (
        {"CSV by heading": "by-heading"} if analysis.all_headings else {}
    )
    links = [
        widgets.link(text, download_url(analysis, f"{to}.csv")) for text, to in downloads.items()
    ]
    plots = figures.long_term(analysis)
    by_method = plots.pop("exceedance", None)
    return [
        answers.card(long_term_levels(analysis), notes, "response-notes"),
        cards.model_offer(analysis, "/response"),
        table(analysis, "responses"),
        widgets.table(levels, links, id="levels-table"),
        widgets.notes(notes, "Checks", analysis.study, id="response-notes"),
        widgets.graphs(plots, height="440px"),
        table(analysis, "files-read"),
        widgets.section("Reliability") if analysis.long_term.reliability else None,
        table(analysis, "reliability"),
        widgets.graphs(figures.reliability(analysis)),
        answers.cross_checks(
            widgets.table(other_methods, id="other-methods-table"),
            widgets.graph("exceedance", by_method, height="440px") if by_method else None,
            table(analysis, "importance"),
        ),
    ]


def _campaign(analysis: Analysis) -> list[Any]:
    stages = analysis.long_term
    campaign, first = stages.campaign, stages.comparison.levels[0]
    name = f"{years(first.return_period)}-year"
    text: list[Any] = [f"The {name} response from your simulations has converged."]
    if len(campaign.waiting):
        text = [
            f"To estimate the {name} response from your own simulations, download the next "
            f"{len(campaign.waiting)} sea states, enter the maximum of each seed in the blank "
            "cells, and upload the file under Simulated maxima.",
            widgets.link("Next sea states", download_url(analysis, "next-sea-states.csv")),
        ]
    plots = {}
    if campaign.rounds:
        own = {"Your simulations": [(r.simulated, r.level) for r in campaign.rounds]}
        plots["campaign"] = convergence(
            own,
            None,
            "Convergence of your simulations",
            (stages.runs and stages.runs.unit) or "as uploaded",
        )
    if first.matching_fractile is not None:
        plots["trial"] = convergence(
            stages.trial,
            first.long_term,
            "Expected convergence for this response",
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
        "Simulated wave elevation time series for the design sea states "
        f"({analysis.long_term.spectrum.label}, seed {study.seed}):"
    )
    return widgets.card(html.P([text, *links], className="message"), id="wave-series")


Page("response", CONTROLS, render).register(__name__, path="/response")
