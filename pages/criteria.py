"""Criteria: the tables of a design basis, and the sea states for other programs."""

from collections.abc import Callable
from typing import Any

from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page
from components.forms.view import View
from components.results.associated import answer as associated
from components.results.criteria import answer as design_values
from components.results.load_cases import answer as load_cases
from components.results.occurrence import answer as occurrence
from services.analysis.analysis import Analysis


def _in(*sections: str) -> Callable[[Analysis], bool]:
    return lambda analysis: analysis.study.criteria_section in sections


CONTROLS: list[Any] = [
    heading("Data"),
    fields.SOURCE,
    *rare(fields.HOURS, *fields.SEASON_AND_SECTOR),
    heading("Results"),
    field("criteria_section", view_only=True),
    field("return_periods"),
    field("criteria.part_rule", when=_in("parts")),
    field("extremes.table_sectors", when=_in("parts", "occurrence")),
    field("criteria.hs_step", when=_in("contours")),
    *associated.CONTROLS,
    *load_cases.CONTROLS,
    heading("Site and method"),
    field("site.depth"),
    field("site.cyclones"),
    field("best_estimate"),
    field("storm_confidence", when=_in("values", "parts")),
]
_SECTIONS = design_values.SECTIONS | occurrence.SECTIONS | associated.SECTIONS | load_cases.SECTIONS


def render(analysis: Analysis) -> View:
    return View({"criteria-content": _SECTIONS[analysis.study.criteria_section](analysis)})


Page("criteria", CONTROLS, render).register(__name__, path="/criteria")
