"""Response: from the contour shortcut to the long-term level, and on to reliability."""

from dataclasses import replace
from typing import Any

from dash import html

from components import widgets
from components.figures.responses import convergence
from components.tables.table import years
from engine.design.reliability import CAPACITIES
from engine.errors import InputError
from engine.response.base import SeaStates
from engine.variables import PERIODS
from pages import _shared as shared
from pages._fields import heading, number, select
from pages._page import Page, View, download_url, table
from pages._response import RESPONSE_FIELDS, attachment
from services import figures
from services.analysis import Analysis
from services.long_term import LongTermStages

RELIABILITY = (
    number("reliability.target", "Target failure probability", "Per year, for the load factors."),
    number(
        "reliability.capacity",
        "Median capacity",
        "In the response's unit.",
        placeholder="From the factors",
    ),
    number(
        "reliability.cov", "Its coefficient of variation", "0 for a capacity that is known exactly."
    ),
    select(
        "reliability.distribution",
        "Capacity distribution",
        "For the failure probability.",
        CAPACITIES,
        more=True,
    ),
    number(
        "reliability.load_factor",
        "Code's load factor",
        "For the check against the 10,000-year load.",
        more=True,
    ),
)
CAMPAIGN = (
    attachment("campaign", "Simulated maxima", "The downloaded file, with its blanks filled."),
    number("campaign_hours", "Duration of each run (h)", "That those maxima are over.", more=True),
)


def render(analysis: Analysis) -> View:
    stages = LongTermStages(analysis)
    content = [
        widgets.card(
            *(html.P(text, className="verdict") for text in stages.verdicts), id="verdict"
        ),
        table(analysis, "levels"),
        widgets.notes(stages.notes, "Checks", id="response-notes"),
        widgets.graphs(figures.long_term(analysis), height="440px"),
        table(analysis, "importance"),
        widgets.section("Reliability") if stages.reliability else None,
        table(analysis, "reliability"),
        widgets.graphs(figures.reliability(analysis)),
        widgets.section("Costly simulations"),
        _wave_links(analysis),
    ]
    try:
        return View({"response-content": content + _campaign(stages)})
    except InputError as error:
        # Without a file of results the user has not asked for a campaign, so it is no error.
        errors = [error] if analysis.study.campaign else []
        return View({"response-content": [*content, widgets.message(error.for_page)]}, errors)


def _campaign(stages: LongTermStages) -> list[Any]:
    analysis, campaign, first = stages.analysis, stages.campaign, stages.comparison.levels[0]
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
    states = [SeaStates(point.state) for point in analysis.design_points]
    if study.sea_states:
        states += [
            SeaStates.of(model, row)
            for c in analysis.contours
            for row in c.sea_states(study.sea_states)
        ]
    links = []
    for state in states:
        hs, tp = float(state.hs), float(state.tp(study.response.waves.conversion_gamma))
        url = f"{download_url(analysis, 'waves.csv')}&hs={hs:.2f}&tp={tp:.2f}"
        links.append(widgets.link(f"Hs {hs:.2f} m, Tp {tp:.2f} s", url))
    text = (
        f"Wave time series of the design sea states ({study.response.waves.label}, seed "
        f"{study.seed}):"
    )
    return widgets.card(html.P([text, *links], className="message"), id="wave-series")


PAGE = Page(
    "response",
    [
        shared.SOURCE,
        shared.RETURN_PERIODS,
        *RESPONSE_FIELDS,
        heading("Reliability"),
        *RELIABILITY,
        heading("Costly simulations"),
        *CAMPAIGN,
        *(replace(field, more=True) for field in (shared.HOURS, shared.MODEL, shared.SEA_STATES)),
        number("omission", "Omission factor α0²", "Assumed for the inflated contour.", more=True),
        shared.SEED,
    ],
    lambda: [html.Div(id="response-content", className="stack")],
    {"response-content": "children"},
    render,
)
PAGE.register(__name__, path="/response", order=4)
