"""The report's sections on associated values, and on sea states for wind turbines."""

from functools import partial

from components.report.content import Chapter, Section, own_notes
from components.results.associated import figures, tables
from components.tables.named import built
from engine.design.associated.values import COMPANIONS
from engine.errors import InputError, Note
from services.analysis.analysis import Analysis
from services.analysis.associated import AssociatedStages, TurbineStages

_METHOD = (
    "Associated values: the conditional model of Heffernan and Tawn (2004), A conditional approach "
    "for multivariate extreme values, fitted to storm peaks on Laplace margins. Where tropical "
    "cyclones are modelled, their wind is a lognormal regression on a power of Hs."
)


def _has_companions(a: Analysis) -> bool:
    return bool(a.has_record and a.model.storms) and any(k in a.record.columns for k in COMPANIONS)


def _checks(a: Analysis, stages: AssociatedStages | TurbineStages) -> list[Note]:
    if reason := stages.unavailable_reason:
        raise InputError(str(reason))
    return own_notes(a, stages.notes)


def _associated(a: Analysis) -> Section:
    printed = built(a, tables.associated_values, tables.dependence)
    return Section(tables=printed, figures=partial(figures.associated_values, a))


def _turbines(a: Analysis) -> Section:
    printed = built(a, tables.turbine_sea_states, tables.turbine_extremes)
    return Section(tables=printed, figures=partial(figures.turbines, a))


def _paths(*names: str) -> list[str]:
    return [f"associated.{name}" for name in names]


ASSOCIATED = Chapter(
    "associated",
    "Associated wind, current and water level",
    _associated,
    _has_companions,
    "the model of storms, and one of those in the record",
    usual=False,
    checks=lambda a: _checks(a, a.associated),
    settings=lambda _: _paths("associated_as", "dependence_threshold", "wind_height"),
    methods=lambda _: [_METHOD],
)
TURBINES = Chapter(
    "turbines",
    "Sea states for wind turbines",
    _turbines,
    lambda a: _has_companions(a) and bool(a.study.associated.wind_height),
    "wind in the record, and its height from the Criteria page",
    checks=lambda a: _checks(a, a.turbines),
    settings=lambda _: _paths("wind_height", "hub_height", "shear_exponent", "cut_in", "cut_out"),
)
