"""Fields that more than one page has."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import dash

from components import widgets
from engine.distributions.estimators import ESTIMATORS
from engine.distributions.marginals import MARGINALS
from engine.errors import InputError
from engine.joint.conditionals import CONDITIONALS
from engine.joint.dependence import FORMS
from engine.joint.sites import SITES
from engine.joint.spec import MODELS, ModelSpec
from engine.records.filters import MONTHS
from engine.records.record import LONGEST_STEP
from engine.response.spec import RESPONSES
from pages._fields import Field, number, number_list, parse_numbers, select, setting
from services import datasets
from services.analysis import EXAMPLE_LABEL, Analysis
from services.study import CUSTOM, NO_RESPONSE, Study


def _sources(analysis: Analysis) -> dict[str, Any]:
    records = {"example": EXAMPLE_LABEL} | {f"dataset:{d.id}": d.label for d in datasets.listing()}
    if analysis.kind == "dataset":
        with suppress(InputError):
            records[analysis.study.source] = analysis.source_label
    return {"Records": records, "Published sites": {f"site:{k}": s for k, s in SITES.items()}}


def upload(page: str) -> Callable[[], Any]:
    return lambda: widgets.drop_zone(
        f"{page}-upload",
        "Drop data files here, or choose them",
        url=dash.get_relative_path("/api/datasets"),
        target=f"{page}-source",
    )


def has_record(analysis: Analysis) -> bool:
    return analysis.has_record


def _model_part(name: str, label: str, help: str, options: Any, **more: Any) -> Field:
    """Shows the chosen model's part; changing it makes a custom model from that one."""

    def read(study: Study) -> Any:
        return getattr(MODELS.get(study.model, study.custom_model), name)

    def write(study: Study, value: Any) -> Mapping[str, Any]:
        return {"model": CUSTOM, "custom_model": _as_custom(study) | {name: value}}

    more.setdefault("shown", has_record)
    return select(name, label, help, options, read=read, write=write, **more)


def _default_hours(analysis: Analysis) -> str:
    if not analysis.has_record or (step := analysis.record.hours or 0) > LONGEST_STEP:
        return "3"
    return f"{step:.3g} (the record's step)" if step else "Needed: the record has no times"


def _as_custom(study: Study) -> dict[str, Any]:
    return asdict(study.model_spec) | {"name": ModelSpec.name}


SOURCE = select(
    "source",
    "Data or site",
    "A record to fit, or a published model.",
    _sources,
    write=lambda study, source: study.with_source(source).model_dump(),
)
MODEL = select(
    "model",
    "Model",
    "A preset, or your own choice of parts.",
    {name: spec.name for name, spec in MODELS.items()} | {CUSTOM: ModelSpec.name},
    shown=has_record,
)
MARGINAL = _model_part("marginal", "Marginal", "The distribution of Hs.", MARGINALS)
CONDITIONAL = _model_part(
    "conditional", "Conditional", "The distribution of the period, given Hs.", CONDITIONALS
)
_FORMULAS = {name: form.formula for name, form in FORMS.items()}
MODEL_DETAILS = (
    _model_part("estimator", "Estimator", "How the marginal is fitted.", ESTIMATORS),
    _model_part("centre", "Centre function", "How the period's centre follows h = Hs.", _FORMULAS),
    _model_part("spread", "Spread function", "How its spread follows h = Hs.", _FORMULAS),
)
HOURS = number(
    "hours",
    "Sea-state duration (h)",
    "Sets the events per year and the short-term maximum.",
    placeholder=_default_hours,
)
RETURN_PERIODS = number_list(
    "return_periods", "Return periods (years)", "Any, apart by commas. Enter applies."
)
RESPONSE = select(
    "response.name",
    "Response",
    "Gives the isolines and the design sea states.",
    RESPONSES | {NO_RESPONSE: "None"},
    name="response",
)
FRACTILE = number(
    "fractile", "Fractile (%)", "Of the largest response in the design sea state.", scale=100
)


def response_has(setting: str) -> Callable[[Analysis], bool]:
    return lambda a: setting in RESPONSES[a.study.response.name].settings


GAMMA = number(
    "response.gamma", "JONSWAP gamma", "Peakedness of the spectrum.", shown=response_has("gamma")
)
SEED = number("seed", "Seed", "The same seed gives the same numbers.", more=True)


def _parse_sector(text: str) -> tuple[float, ...] | None:
    ends = parse_numbers(re.sub(r"to|[-–°]", " ", text))
    if len(ends) not in (0, 2):
        raise InputError("Give two directions, clockwise, such as 315 to 45.")
    return ends or None


MONTHS_FILTER = setting(
    "filters.months",
    "Months",
    "Events per year are adjusted to match.",
    kind="multi",
    options={str(number): name for number, name in enumerate(MONTHS, 1)},
    show=lambda months: list(map(str, months)),
    placeholder=lambda a: "" if a.study.filters.months else "All year",
    shown=has_record,
)
SECTOR_FILTER = setting(
    "filters.sector",
    "Direction sector (deg)",
    "Coming from, clockwise: 315 to 45.",
    kind="text",
    show=lambda sector: "{:g} to {:g}".format(*sector) if sector else "",
    parse=_parse_sector,
    placeholder="All directions",
    shown=has_record,
)
