"""Criteria: the tables of a design basis, and the sea states for other programs."""

from typing import Any

from components.criteria import associated, load_cases
from components.forms import study_fields as fields
from components.forms.field import field, heading
from components.forms.page import Page
from components.forms.view import View
from services.analysis.analysis import Analysis

CONTROLS: list[Any] = [
    heading("Data"),
    fields.SOURCE,
    heading("Results"),
    field("criteria_section", view_only=True),
    field("return_periods"),
    *associated.CONTROLS,
    *load_cases.CONTROLS,
]
_SECTIONS = associated.SECTIONS | load_cases.SECTIONS


def render(analysis: Analysis) -> View:
    return View({"criteria-content": _SECTIONS[analysis.study.criteria_section](analysis)})


Page("criteria", CONTROLS, render).register(__name__, path="/criteria")
