"""Response: the long-term level, the contour method beside it, and reliability."""

from components import widgets
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page
from components.forms.response_fields import RESPONSE_FIELDS, attachment
from components.forms.view import View
from components.results.responses import view
from engine.errors import InputError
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
        return View({"response-content": view.without_response(analysis)})
    content = view.results(analysis)
    if analysis.long_term_is_unsound:
        return View({"response-content": content})  # nothing is worth simulating
    content += [widgets.section(_SIMULATIONS), view.wave_links(analysis)]
    try:
        return View({"response-content": content + view.campaign(analysis)})
    except InputError as error:
        # Without a file of results the user has not asked for a campaign, so it is no error.
        errors = [error] if analysis.study.campaign else []
        return View({"response-content": [*content, widgets.message(error.for_page)]}, errors)


Page("response", CONTROLS, render).register(__name__, path="/response")
