"""A section for each response."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from components.figures import catalogue as figures
from components.report.content import Section, tables_of
from components.tables.responses import split_levels
from components.tables.table import Table
from engine.errors import Note
from engine.response.file_specs import FromFile
from services.analysis.analysis import Analysis

T = TypeVar("T")


def working(a: Analysis) -> dict[str, Analysis]:
    """By name, the study with each response that has a result selected."""
    return {name: one for name, one in a.by_response.items() if isinstance(one, Analysis)}


def files_of(*analyses: Analysis) -> str:
    """The diffraction files of the selected response of each."""
    kinds = {"rao": "RAO file", "drift": "Drift file", "qtf": "QTF file"}
    names = (f"{kinds[f.kind]}: {f.name}" for one in analyses for f in one.transfer_files)
    return "; ".join(dict.fromkeys(names))


def of_selected(a: Analysis, table: Table) -> Table:
    """Among several responses, its title names the one that it is of."""
    is_named = a.has_several_responses and a.response
    return table.titled(f"{table.title}: {a.response_name}") if is_named else table


def _alone(a: Analysis, one: Analysis) -> Analysis:
    """The study with only that response. Simulated maxima belong to the selected one."""
    study = one.study.with_responses([one.study.response], 0)
    return a.varied(study if one is a else study.updated({"campaign": ""}))


def _each(a: Analysis) -> Iterator[tuple[str, Analysis, Analysis]]:
    for name, one in working(a).items():
        yield name, one, _alone(a, one)


def _notes(a: Analysis, name: str, alone: Analysis) -> list[Note]:
    """Its doubts of the design sea state are worded as they are beside the table of all."""
    own = [n for n in alone.long_term_notes if n.level == "warning" or n not in alone.design_notes]
    if not a.has_several_responses:
        return own
    its = [n for n in own if n.level == "warning" and n not in a.design_notes]
    return [replace(n, text=f"{name}: {n.text}") if n in its else n for n in own]


def checks(a: Analysis) -> list[Note]:
    return [note for name, _, alone in _each(a) for note in _notes(a, name, alone)]


def responses(a: Analysis) -> list[Section]:
    sections = []
    for name, one, alone in _each(a):
        suffix = "" if one is a else f"-{one.study.selected + 1}"
        section = _response(alone, suffix)
        sections.append(replace(section, title=f"Response: {name}", notes=_notes(a, name, alone)))
    return sections


def _response(a: Analysis, suffix: str) -> Section:
    def named(parts: dict[str, T]) -> dict[str, T]:
        return {name + suffix: part for name, part in parts.items()}

    data = tables_of(a, "levels", "by-heading")
    levels, other_methods = split_levels(data["levels"])
    tables = {
        "long-term": levels,
        **tables_of(a, "reliability"),
        "other-methods": other_methods.titled(f"Cross-checks. {other_methods.title}"),
        **tables_of(a, "importance"),
    }
    if a.study.campaign:
        tables, data = tables | tables_of(a, "campaign"), data | tables_of(a, "next-sea-states")
    text = [" ".join(a.verdicts)]
    if a.long_term_is_unsound:
        text.append("The curves of exceedance are left out, since they rest on an unsound result.")
    return Section(
        text,
        named(tables),
        figures=lambda: named(figures.PAGE_FIGURES["response"](a)),
        data=named(data),
        source=files_of(a),
    )


def has_files(a: Analysis) -> bool:
    return any(isinstance(response.spec, FromFile) for response in a.study.responses)


def files(a: Analysis) -> Section:
    return Section(tables=tables_of(a, "files-read"))


def settings(a: Analysis) -> Iterator[str]:
    yield "omission"  # of the inflated contour among the cross-checks
    if a.response:
        yield from ("campaign", "campaign_hours")
    if any(response.is_load and response.spec for response in a.study.responses):
        yield "reliability"
