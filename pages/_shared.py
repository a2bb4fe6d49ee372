"""Fields that more than one page has."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import dash

from components import widgets
from engine.contours.methods import METHODS
from engine.distributions.estimators import ESTIMATORS
from engine.distributions.marginals import MARGINALS
from engine.errors import InputError
from engine.joint.classes import CLASSES
from engine.joint.conditionals import CONDITIONALS
from engine.joint.dependence import FORMS
from engine.joint.populations import POPULATIONS
from engine.joint.sites import SITES
from engine.joint.spec import AUTOMATIC, COPULA_MODELS, MODELS, STRUCTURES, ModelSpec
from engine.records.filters import MONTHS
from engine.records.formats.unpack import MOST_BYTES
from engine.records.record import LONGEST_STEP
from engine.variables import VARIABLES, variable
from pages._fields import (
    Field,
    number,
    number_list,
    parse_number,
    parse_numbers,
    select,
    setting,
    switch,
)
from services import datasets
from services.analysis import Analysis
from services.identity import user
from services.source import BUILT_IN
from services.study import CUSTOM, Study


def _sources(analysis: Analysis) -> dict[str, Any]:
    records = {"example": BUILT_IN["example"]} | {
        f"dataset:{d.id}": d.label for d in datasets.listing(user(), "record")
    }
    if analysis.kind == "dataset":
        with suppress(InputError):
            records[analysis.study.source] = analysis.source_label
    sites = {f"site:{name}": site for name, site in SITES.items()}
    return {
        "Records": records,
        "Published sites": sites,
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


def has_record(analysis: Analysis) -> bool:
    return analysis.has_record


def _has_model(analysis: Analysis) -> bool:
    return analysis.kind != "site"


def _structure(*names: str) -> Callable[[Analysis], bool]:
    return lambda a: _has_model(a) and a.study.model_spec.conditional in names


def _model_part(name: str, label: str, help: str, **more: Any) -> Field:
    """Shows the chosen model's part; changing it makes a custom model from that one."""
    show, parse = more.pop("show", lambda v: v), more.pop("parse", lambda v: v)

    def read(study: Study) -> Any:
        return show(getattr(MODELS.get(study.model, study.custom_model), name))

    def write(study: Study, value: Any) -> Mapping[str, Any]:
        return study.customised({name: parse(value)}).model_dump()

    more.setdefault("shown", _has_model)
    more.setdefault("kind", "select")
    return Field(name=name, label=label, help=help, read=read, write=write, **more)


def _parse_coefficients(text: str) -> dict[str, float]:
    found = {}
    for entry in filter(str.strip, re.split(r"[\n;]|,\s*(?=[A-Za-z])", text)):
        name, equals, value = entry.partition("=")
        if not equals:
            raise InputError(f"Write each as name = value; “{entry.strip()[:30]}” is not.")
        found[name.strip()] = parse_number(value)
    return found


def _variables(analysis: Analysis) -> dict[str, str]:
    keys = analysis.record.columns if analysis.has_record else VARIABLES
    return {
        key: variable(key).label for key in keys if key != "hs" and not key.endswith("direction")
    }


def _population_is(*kinds: str) -> Callable[[Analysis], bool]:
    return lambda a: a.has_record and a.study.population.kind in kinds


def _choose_model(study: Study, name: str) -> Mapping[str, Any]:
    """The first custom model starts as a copy of the preset in view."""
    first = name == CUSTOM and study.custom_model == ModelSpec()
    return study.customised({}).model_dump() if first else {"model": name}


def _default_hours(analysis: Analysis) -> str:
    if not analysis.has_record or (step := analysis.record.hours or 0) > LONGEST_STEP:
        return "3"
    return f"{step:.3g} (the record's step)" if step else "Needed: the record has no times"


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
    write=_choose_model,
    shown=has_record,
)
MARGINAL = _model_part("marginal", "Marginal", "The distribution of Hs.", options=MARGINALS)
CONDITIONAL = _model_part(
    "conditional", "Conditional or copula", "How the period depends on Hs.", options=STRUCTURES
)
_FORMULAS = {AUTOMATIC: "Automatic"} | {name: form.formula for name, form in FORMS.items()}
_PARAMETRIC = _structure(*CONDITIONALS)
MODEL_DETAILS = (
    _model_part(
        "estimator",
        "Estimator",
        "How the marginal is fitted.",
        options=ESTIMATORS,
        shown=lambda a: a.has_record and a.study.model_spec.marginal != "empirical",
    ),
    _model_part(
        "centre",
        "Centre function",
        "How the first parameter follows h = Hs.",
        options=_FORMULAS,
        shown=_PARAMETRIC,
    ),
    _model_part(
        "spread",
        "Spread function",
        "How the second follows h = Hs.",
        options=_FORMULAS,
        shown=_PARAMETRIC,
    ),
    _model_part(
        "classes",
        "Hs classes",
        "In which those parameters are estimated.",
        options=CLASSES,
        shown=lambda a: a.has_record and _PARAMETRIC(a),
    ),
    _model_part(
        "other_marginal",
        "Other marginals",
        "Of the variables besides Hs.",
        options=MARGINALS,
        shown=_structure(*COPULA_MODELS),
    ),
    _model_part(
        "fixed",
        "Fixed coefficients",
        "One a line, named as in the model's table.",
        kind="area",
        placeholder="hs.shape = 1.5",
        show=lambda fixed: "\n".join(f"{name} = {value:.10g}" for name, value in fixed.items()),
        parse=_parse_coefficients,
    ),
    number(
        "population.events_per_year",
        "Storms per year",
        "If the typed-in model is of storm peaks.",
        placeholder="None: all sea states",
        shown=lambda a: a.kind == "typed",
    ),
)
VARIABLES_FIELD = setting(
    "variables",
    "Variables with Hs",
    "The first goes on the x axis; two make a surface.",
    kind="multi",
    show=list,
    options=_variables,
    placeholder=lambda a: "" if a.study.variables else "The period",
    shown=_has_model,
)
POPULATION = (
    select(
        "population.kind",
        "Population",
        "The events that are fitted and counted.",
        POPULATIONS,
        name="population",
        shown=has_record,
    ),
    number(
        "population.threshold",
        "Threshold Hs (m)",
        "Only events above it count.",
        placeholder=lambda a: (
            f"{a.events.floor:g} (automatic)" if _population_is("above", "storms")(a) else ""
        ),
        shown=_population_is("above", "storms"),
    ),
    number(
        "population.separation_hours",
        "Storm separation (h)",
        "Calm time that ends a storm.",
        shown=_population_is("storms", "annual"),
    ),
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
SEA_STATES = number("sea_states", "Sea states to list", "Along each contour, for a test campaign.")
METHOD = select("method", "Method", "How a return period becomes a curve.", METHODS)
BAND = switch("band", "Confidence bands", "From resampled years or storms.", shown=has_record)
