"""Scatter and exceedance tables."""

from collections.abc import Callable
from typing import Any

from components import widgets
from components.answers import Answer, Value, quantity
from components.cards import table
from components.results.criteria.answer import with_checks
from components.results.occurrence import tables
from components.tables.table import percent
from engine.errors import InputError
from engine.records.climate import FRACTILES
from services.analysis.analysis import Analysis


def _occurrence(analysis: Analysis) -> list[Any]:
    stages = analysis.criteria
    try:
        climate = stages.climate
    except InputError as error:
        return [widgets.message(error.for_page)]
    by_month, by_sector = tables.EXCEEDANCE_BY
    shown = tables.scatter, by_month if climate.months else tables.exceedance, by_sector
    cards = [table(analysis, each) for each in (*shown, tables.statistics, *tables.SCATTER_BY)]
    whole = climate.whole
    if not whole.statistics:
        return [*cards, widgets.notes(stages.climate_notes, "Checks", analysis.study)]
    headings = ["Mean", *(f"Exceeded {percent(1 - p)} of the time" for p in FRACTILES), "Max"]
    rows = [(whole.name, [Value(quantity(hs, "m")) for hs in whole.statistics])]
    answer = Answer("Hs in the record", "", headings, rows, basis=tables.climate_basis(analysis))
    return with_checks(analysis.study, answer, stages.climate_notes, *cards)


SECTIONS: dict[str, Callable[[Analysis], list[Any]]] = {"occurrence": _occurrence}
