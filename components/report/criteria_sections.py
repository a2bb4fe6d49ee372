"""The chapters of design criteria, associated values and load cases."""

from collections.abc import Callable, Iterable
from functools import partial

from components.figures import associated as figures
from components.report.content import Chapter, Section, doubts, tables_of
from components.tables.load_cases import by_case, list_table
from engine.design.associated.values import COMPANIONS
from engine.errors import InputError, Note
from services.analysis.analysis import Analysis
from services.analysis.associated import AssociatedStages, TurbineStages
from services.analysis.criteria import CriteriaStages
from services.analysis.load_cases import LoadCaseStages

_OCCURRENCE = "hs-statistics", "occurrence", "exceedance-by-month", "exceedance-by-sector"
_OF_SECTORS = (
    "The rates of exceedance of months, or of sectors, add: Forristall (2004), On the use of "
    "directional wave criteria."
)
_OF_ASSOCIATION = (
    "Associated values: the conditional model of Heffernan and Tawn (2004), A conditional approach "
    "for multivariate extreme values, fitted to storm peaks on Laplace margins."
)


def _tables(*names: str, data: tuple[str, ...] = ()) -> Callable[[Analysis], Section]:
    return lambda a: Section(tables=tables_of(a, *names), data=tables_of(a, *data))


def _own(a: Analysis, notes: Iterable[Note]) -> list[Note]:
    """Every doubt, but of other notes only those that the contours do not have."""
    return [note for note in notes if note.level == "warning" or note not in a.notes]


def _has_storms(a: Analysis) -> bool:
    return a.has_record and a.model.storms is not None


def _has_companions(a: Analysis) -> bool:
    return _has_storms(a) and any(key in a.record.columns for key in COMPANIONS)


def _checks_of(stages: AssociatedStages | TurbineStages) -> list[Note]:
    if stages.lack:
        raise InputError(str(stages.lack))
    return _own(stages.analysis, stages.notes)


def _associated(a: Analysis) -> Section:
    tables = tables_of(a, "associated-values", "associated-dependence")
    return Section(tables=tables, figures=partial(figures.associated_values, a))


def _turbines(a: Analysis) -> Section:
    tables = tables_of(a, "turbine-sea-states", "turbine-extremes")
    return Section(tables=tables, figures=partial(figures.turbines, a))


def _load_case_checks(a: Analysis) -> list[Note]:
    stages = LoadCaseStages(a)
    return _own(a, [*stages.notes, *by_case(stages.cases)])


def _of_associated(*names: str) -> list[str]:
    return [f"associated.{name}" for name in names]


CHAPTERS = [
    Chapter(
        "criteria-parts",
        "Design criteria by month and sector",
        _tables("criteria-by-month", "criteria-by-sector"),
        _has_storms,
        "the model of storms",
        checks=lambda a: _own(a, CriteriaStages(a).part_notes),
        settings=lambda _: ["criteria.part_rule", "extremes.table_sectors"],
        methods=lambda _: [_OF_SECTORS],
    ),
    Chapter(
        "associated",
        "Associated wind, current and water level",
        _associated,
        _has_companions,
        "the model of storms, and one of those in the record",
        usual=False,
        checks=lambda a: _checks_of(AssociatedStages(a)),
        settings=lambda _: _of_associated("associated_as", "dependence_threshold", "wind_height"),
        methods=lambda _: [_OF_ASSOCIATION],
    ),
    Chapter(
        "turbines",
        "Sea states for wind turbines",
        _turbines,
        lambda a: _has_companions(a) and bool(a.study.associated.wind_height),
        "wind in the record, and its height from the Criteria page",
        checks=lambda a: _checks_of(TurbineStages(a)),
        settings=lambda _: _of_associated(
            "wind_height", "hub_height", "shear_exponent", "cut_in", "cut_out"
        ),
    ),
    Chapter(
        "coordinates",
        "Contour coordinates",
        _tables("contour-coordinates"),
        checks=lambda a: doubts(a.curve_notes),
        settings=lambda _: ["criteria.hs_step"],
    ),
    Chapter(
        "occurrence",
        "Scatter and exceedance tables",
        _tables(*_OCCURRENCE, data=("occurrence-by-month", "occurrence-by-sector")),
        lambda a: a.has_record,
        "a record",
        usual=False,
        checks=lambda a: _own(a, CriteriaStages(a).climate_notes),
    ),
    Chapter(
        "load-cases",
        "Load cases",
        lambda a: Section(tables={"load-cases": list_table(LoadCaseStages(a))}),
        usual=False,
        checks=_load_case_checks,
        settings=lambda _: ["load_cases", "sea_states", "seed"],
    ),
]
