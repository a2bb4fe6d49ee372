"""The load cases, and their downloads."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from components import widgets
from components.cards import download_url
from components.forms.field import Field, field, heading
from components.forms.response_fields import attachment
from components.results.load_cases import openfast, orcaflex
from components.results.load_cases.exports import CSV, EXCEL, OPENFAST, ORCAFLEX
from components.results.load_cases.tables import by_case, list_table
from engine.errors import InputError, Note, caution
from services.analysis.analysis import Analysis
from services.analysis.load_cases import LoadCaseStages

_SECTION = "load-cases"
_ABOUT_WEIS = (
    "WEIS makes its own load cases. Its metocean conditions download from the sea states for wind "
    "turbines, which are another choice under Results."
)


def _in_section(control: Field) -> Field:
    return replace(
        control, shown=lambda a: a.study.criteria_section == _SECTION and control.shown(a)
    )


_OF_CASES = "seeds", "case_hours", "case_heading", "gamma_rule", "case_gamma"
_FIELDS = (
    heading("Load cases"),
    field("sea_states"),
    *(field(f"load_cases.{name}") for name in _OF_CASES),
    heading("Simulators"),
    field("load_cases.base_file"),
    attachment("load_cases.openfast"),
    field("load_cases.build_up"),
    field("load_cases.bow_direction"),
    field("seed"),
)
CONTROLS: list[Any] = list(map(_in_section, _FIELDS))


def _openfast_notes(stages: LoadCaseStages) -> tuple[bool, list[Note]]:
    """Return whether there are files to download, and what the user's file does to the cases."""
    try:
        found = stages.openfast
    except InputError as error:
        return False, [(caution if stages.spec.openfast else Note)(error.for_page)]
    return bool(found.cases), [*by_case(found.effects), *found.notes]


def _section(analysis: Analysis) -> list[Any]:
    stages = analysis.load_cases
    try:
        stages.require_cases()
    except InputError as error:
        return [widgets.message(error.for_page)]
    has_openfast, for_openfast = _openfast_notes(stages)
    for_orcaflex = by_case(replace(c, notes=tuple(orcaflex.notes_on(c))) for c in stages.cases)
    notes = [*stages.notes, *by_case(stages.cases)]
    files = {"CSV": CSV, "Excel": EXCEL, "OrcaFlex": ORCAFLEX}
    files |= {"OpenFAST": OPENFAST} if has_openfast else {}
    tools = [widgets.link(text, download_url(analysis, file)) for text, file in files.items()]
    doubts = widgets.flag([*notes, *for_orcaflex, *for_openfast], "load-cases-notes")
    bow = stages.spec.bow_direction
    return [
        widgets.table(list_table(analysis), [*tools, doubts], id="load-cases-table"),
        html.Div(widgets.notes(notes, "Notes on the cases", analysis.study), id="load-cases-notes"),
        widgets.grid(
            widgets.notes([*for_orcaflex, Note(orcaflex.convention(bow))], "OrcaFlex"),
            widgets.notes(
                [*for_openfast, Note(openfast.convention(bow))], "OpenFAST", id="openfast-notes"
            ),
        ),
        widgets.message(_ABOUT_WEIS),
    ]


SECTIONS: dict[str, Callable[[Analysis], list[Any]]] = {_SECTION: _section}
