"""Fields of the data and the model that need more than their declaration."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import dash

from components import widgets
from components.forms.field import Field, field
from components.forms.parsing import parse_numbers
from engine.errors import InputError
from engine.joint.sites import SITES
from engine.joint.spec import ModelSpec
from engine.records.formats.unpack import MOST_BYTES
from engine.records.record import LONGEST_STEP
from engine.variables import VARIABLES, variable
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
        "Drop data files here, or choose them",
        url=dash.get_relative_path("/api/datasets"),
        target=f"{page}-source",
        most_bytes=MOST_BYTES,
    )


def scalar_variables(analysis: Analysis) -> dict[str, str]:
    keys = analysis.record.columns if analysis.has_record else VARIABLES
    return {key: variable(key).label for key in keys if not key.endswith("direction")}


def _choose_model(study: Study, name: str) -> Study:
    """The first custom model starts as a copy of the preset in view."""
    is_first = name == CUSTOM and study.custom_model == ModelSpec()
    return study.customised({}) if is_first else study.updated({"model": name})


def _default_hours(analysis: Analysis) -> str:
    if not analysis.has_record or (step := analysis.record.hours or 0) > LONGEST_STEP:
        return "3"
    return f"{step:.3g} (the record's step)" if step else "Needed: the record has no times"


def _default_threshold(analysis: Analysis) -> str:
    applies = analysis.study.applies("population.threshold")
    return f"{analysis.events.floor:g} (automatic)" if applies else ""


def _parse_sector(text: str) -> tuple[float, ...] | None:
    ends = parse_numbers(re.sub(r"to|[-–°]", " ", text))
    if len(ends) not in (0, 2):
        raise InputError("Give two directions, clockwise, such as 315 to 45.")
    return ends or None


SOURCE = field("source", options=_sources, write=Study.with_source)
MODEL = field("model", write=_choose_model)
MAIN_PARTS = field("model_spec.marginal"), field("model_spec.conditional")
OTHER_PARTS: list[Field] = [
    *(
        part
        for part in map(field, paths("model_spec"))
        if part.name not in ("marginal", "conditional")
    ),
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
    field(
        "filters.sector",
        show=lambda sector: "{:g} to {:g}".format(*sector) if sector else "",
        parse=_parse_sector,
    ),
)
STORMS = (
    field("site.cyclones", when=lambda a: a.study.counts_storms),
    field("best_estimate", when=lambda a: a.study.counts_storms),
    field("site.depth"),
)
BAND = field("band", when=lambda analysis: not analysis.has_own_bands)
