"""The view of a study's responses: long-term levels, reliability and simulations."""

from typing import Any

from dash import html

from components import answers, cards, widgets
from components.cards import csv_link, download_url, table
from components.results.responses import figures, tables
from components.results.responses.answer import long_term_levels
from components.results.responses.figures import convergence
from components.results.responses.structure_tables import all_responses, by_heading, files_read
from components.tables.table import years
from engine.response.base import SeaStates
from engine.variables import PERIODS
from services.analysis.analysis import Analysis


def without_response(analysis: Analysis) -> list[Any]:
    """Ask for a kind of response. Any others of the study still have their answer."""
    prompt = widgets.message(
        "Choose a kind of response in the settings, such as a crest height or an RAO. This page "
        "then gives its long-term level and its design sea state for each return period."
    )
    if not analysis.by_response:
        return [prompt]
    return [
        answers.card(long_term_levels(analysis), analysis.notes, "response-notes"),
        prompt,
        table(analysis, all_responses),
        widgets.notes(analysis.notes, "Checks", analysis.study, id="response-notes"),
    ]


def results(analysis: Analysis) -> list[Any]:
    notes = analysis.long_term_notes
    levels, other_methods = tables.main_methods(analysis), tables.other_methods(analysis)
    if analysis.has_several_responses:
        name = analysis.response_names[analysis.study.selected]
        levels = levels.titled(f"{name}: {levels.title.lower()}")
    links = [csv_link(analysis, tables.all_methods)]
    links += [csv_link(analysis, by_heading, "CSV by heading")] if analysis.all_headings else []
    plots = figures.long_term(analysis)
    by_method = plots.pop("exceedance", None)
    return [
        answers.card(long_term_levels(analysis), notes, "response-notes"),
        cards.model_offer(analysis, "/response"),
        table(analysis, all_responses),
        widgets.table(levels, links, id="levels-table"),
        widgets.notes(notes, "Checks", analysis.study, id="response-notes"),
        widgets.graphs(plots, height="440px"),
        table(analysis, files_read),
        widgets.section("Reliability") if analysis.long_term.reliability else None,
        table(analysis, tables.reliability),
        widgets.graphs(figures.reliability(analysis)),
        answers.cross_checks(
            widgets.table(other_methods, id="other-methods-table"),
            widgets.graph("exceedance", by_method, height="440px") if by_method else None,
            table(analysis, tables.importance),
        ),
    ]


def campaign(analysis: Analysis) -> list[Any]:
    stages = analysis.long_term
    campaign, first = stages.campaign, stages.comparison.levels[0]
    name = f"{years(first.return_period)}-year"
    text: list[Any] = [f"The {name} response from your simulations has converged."]
    if len(campaign.waiting):
        text = [
            f"To estimate the {name} response from your own simulations, download the next "
            f"{len(campaign.waiting)} sea states, enter the maximum of each seed in the blank "
            "cells, and upload the file under Simulated maxima.",
            csv_link(analysis, tables.next_sea_states, "Next sea states"),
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
        table(analysis, tables.campaign),
        widgets.graphs(plots),
    ]


def wave_links(analysis: Analysis) -> Any:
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
