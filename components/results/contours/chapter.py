"""The report's sections on the contours, and on the checks that they pass."""

from collections.abc import Iterator
from functools import partial

from components.report.content import Chapter, Section, doubts
from components.results.contours import figures, tables
from components.results.responses.chapter import files_of, working
from components.results.responses.structure_tables import all_responses
from components.tables.named import built
from components.tables.table import years
from services.analysis.analysis import Analysis


def _sea_states(a: Analysis) -> Section:
    text = ["The coordinates of the contours are in the workbook and in the zip of tables."]
    if len(a.model.variables) > 2:
        text.append(
            "With three variables the contour is a surface. It is printed as slices, at "
            f"{years(a.study.return_periods[0])} years; the 3-D view is left out, and is on the "
            "Contours page."
        )
    if a.study.campaign and a.response is None:
        text.append("The simulated maxima are left out, since the study has no response.")
    printed = built(a, tables.design_sea_states, all_responses, tables.bands, tables.overlays)
    printed |= built(a, tables.marked_sea_states, tables.along)
    if a.has_several_responses and a.response:
        for name in (tables.design_sea_states.name, tables.bands.name):
            printed[name] = printed[name].titled(f"{printed[name].title}: {a.response_name}")
    return Section(
        text,
        printed,
        figures=partial(figures.third_variable, a, in_3d=False),
        data=built(a, tables.coordinates),
        source=files_of(*working(a).values()),
        wide={"slices": 330},
    )


def _passed_checks(a: Analysis) -> Section:
    notes = [*a.design_notes, *(a.bands.notes if a.bands else ())]
    text = "Of the model, the contours and the design sea states. Cautions stand by their results."
    return Section([text], notes=[note for note in notes if note.level != "warning"])


def contour_settings(a: Analysis) -> Iterator[str]:
    yield from ("source", "reading", "filters", "correction", "site", "hours", "variables")
    yield from ("population", "model", "model_spec", "best_estimate", "method", "cut", "seed")
    yield from ("return_periods", "compare", "sea_states", "band", "resamples", "tp_from")
    if a.model.storms:
        yield "storm_confidence"
    if a.study.method == "inflated" or "method:inflated" in a.study.compare:
        yield "omission"
    if any(response.spec for response in a.study.responses):
        yield from ("response", "fractile", "search")
    if a.has_record and a.calibration.inherited_notes:
        yield "calibration"


SEA_STATES = Chapter(
    "sea-states",
    "Contours and design sea states",
    _sea_states,
    optional=False,
    checks=lambda a: doubts(a.notes),
)
CHECKS = Chapter("checks", "Passed checks and notes", _passed_checks)
