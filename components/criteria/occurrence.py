"""Scatter and exceedance tables."""

from collections.abc import Callable
from typing import Any

from components import widgets
from components.answers import Answer, Value, quantity
from components.cards import table
from components.criteria.design_values import with_checks
from components.tables.criteria import climate_basis
from components.tables.table import percent
from engine.errors import InputError
from engine.records.climate import FRACTILES
from services.analysis.analysis import Analysis
from services.analysis.criteria import CriteriaStages


def _occurrence(analysis: Analysis) -> list[Any]:
    stages = CriteriaStages(analysis)
    try:
        climate = stages.climate
    except InputError as error:
        return [widgets.message(error.for_page)]
    names = ["occurrence", "exceedance-by-month" if climate.months else "exceedance"]
    names += [
        "exceedance-by-sector",
        "hs-statistics",
        "occurrence-by-month",
        "occurrence-by-sector",
    ]
    cards = [table(analysis, name) for name in names]
    whole = climate.whole
    if not whole.statistics:
        return [*cards, widgets.notes(stages.climate_notes, "Checks", analysis.study)]
    headings = ["Mean", *(f"Exceeded {percent(1 - p)} of the time" for p in FRACTILES), "Max"]
    rows = [(whole.name, [Value(quantity(hs, "m")) for hs in whole.statistics])]
    answer = Answer("Hs in the record", "", headings, rows, basis=climate_basis(stages))
    return with_checks(analysis, answer, stages.climate_notes, *cards)


SECTIONS: dict[str, Callable[[Analysis], list[Any]]] = {"occurrence": _occurrence}
