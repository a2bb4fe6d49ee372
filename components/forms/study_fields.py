"""Fields of the data and the model that need more than their declaration."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import dash

from components import widgets
from components.forms.field import Field, field
from components.forms.parsing import parse_numbers
from components.forms.sea_state_text import marks_text, parse_marks
from components.tables.table import years
from engine.errors import InputError
from engine.joint.sites import SITES
from engine.joint.spec import ModelSpec
from engine.records.reading.formats.unpack import MOST_BYTES
from engine.records.record import LONGEST_STEP
from engine.variables import PERIODS, VARIABLES, variable
from services.analysis.analysis import Analysis
from services.analysis.source import BUILT_IN
from services.store import datasets
from services.store.owners import user
from services.study.basis import CUSTOM
from services.study.study import Study, paths


def _sources(analysis: Analysis) -> dict[str, Any]:
    uploads = {f"dataset:{d.id}": d.label for d in datasets.listing(user(), "record")}
    if analysis.kind == "dataset":
        with suppress(InputError):
            uploads[analysis.study.source] = analysis.source_label
    return {
        "Records": {"example": BUILT_IN["example"], **uploads},
        "Published sites": {f"site:{name}": site for name, site in SITES.items()},
        "From a report": {"typed": BUILT_IN["typed"]},
    }


def upload(page: str) -> Callable[[], Any]:
    return lambda: widgets.drop_zone(
        f"{page}-upload",
        "Drop your own buoy or hindcast files here",
        url=dash.get_relative_path("/api/datasets"),
        target=f"{page}-source",
        most_bytes=MOST_BYTES,
    )


def scalar_variables(analysis: Analysis) -> dict[str, str]:
    keys = analysis.record.columns if analysis.has_record else VARIABLES
    return {key: variable(key).label for key in keys if not key.endswith("direction")}


def _choose_model(study: Study, name: str) -> Study:
    """Select a model. The first custom model starts as a copy of the current preset."""
    is_first = name == CUSTOM and study.custom_model == ModelSpec()
    return study.customised({}) if is_first else study.updated({"model": name})


def _default_hours(analysis: Analysis) -> str:
    if not analysis.has_record or (step := analysis.record.hours or 0) > LONGEST_STEP:
        return "3"
    return f"{step:.3g} (the record's step)" if step else "Needed: the record has no times"


def _default_threshold(analysis: Analysis) -> str:
    applies = analysis.study.applies("population.threshold")
    return f"{analysis.events.floor:g} (automatic)" if applies else ""


def _span(path: str, separators: str, advice: str) -> Field:
    """Build the field for a pair of numbers, such as "0 to 15". `separators` is a pattern."""

    def parse(text: str) -> tuple[float, ...] | None:
        ends = parse_numbers(re.sub(separators, " ", text))
        if len(ends) not in (0, 2):
            raise InputError(advice)
        return ends or None

    return field(path, show=lambda ends: "{:g} to {:g}".format(*ends) if ends else "", parse=parse)


SOURCE = field("source", options=_sources, write=Study.with_source)
MODEL = field("model", write=_choose_model)
_MAIN = "marginal", "estimator", "conditional"
MAIN_PARTS = [field(f"model_spec.{name}") for name in _MAIN]
OTHER_PARTS: list[Field] = [
    *(part for part in map(field, paths("model_spec")) if part.name not in _MAIN),
    field("population.events_per_year"),
]
POPULATION = (
    field("population.kind"),
    field("population.threshold", placeholder=_default_threshold),
    field("population.separation_hours"),
)
OTHER_VARIABLES = field(
    "variables", options=lambda a: {k: v for k, v in scalar_variables(a).items() if k != "hs"}
)
HOURS = field("hours", placeholder=_default_hours)
SEASON_AND_SECTOR = (
    field("filters.months"),
    _span("filters.sector", r"to|[-–°]", "Give two directions, clockwise, such as 315 to 45."),
)
STORMS = (
    field("site.cyclones", when=lambda a: a.study.counts_storms),
    field("best_estimate", when=lambda a: a.study.counts_storms),
    field("site.depth"),
)
BAND = field("band", when=lambda analysis: not analysis.has_own_bands)


def _plotted(study: Study) -> str:
    return Analysis(study).model.variables[1].key


def _show_marks(study: Study) -> str:
    with suppress(InputError):
        return marks_text(study.marks, _plotted(study)) if study.marks else ""
    return marks_text(study.marks, "tp")


MARKS = Field(
    name="marks",
    label="Your sea states",
    help="Type or paste one to a line, or click in the plot.",
    kind="area",
    read=_show_marks,
    write=lambda study, text: replace(study, marks=tuple(parse_marks(text, _plotted(study)))),
    placeholder=lambda a: f"Name; Hs; {a.model.variables[1].symbol}",
    shown=lambda a: a.model.variables[1].key in PERIODS or bool(a.study.marks),
)
HEADLINE = field(
    "figure.headline",
    options=lambda a: {f"{t:.10g}": f"{years(t)} yr" for t in sorted(a.study.return_periods)},
    read=lambda study: f"{study.headline_period:.10g}",
    when=lambda analysis: len(analysis.study.return_periods) > 1,
)
_AXES = [
    _span(f"figure.{name}", r"to|–|(?<=\d)\s*-(?=\s*\d)", "Give two numbers, such as 0 to 15.")
    for name in ("hs_axis", "period_axis")
]
FIGURE = (field("figure.title"), *_AXES, field("figure.hidden"))
