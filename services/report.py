"""Every result of a study, in the order a reviewer asks for them."""

import json
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from components.report.content import Report, Section
from components.report.html import to_html
from components.report.workbook import to_workbook
from components.tables.table import Table
from engine.errors import InputError, Note, counted, warning
from services import datasets, extreme_figures, figures, results, storage
from services.analysis import Analysis
from services.cache import code_version
from services.extremes import ExtremeStages
from services.long_term import LongTermStages
from services.references import methods
from services.tables import EXTREMES_PARTS, TABLES

__all__ = ["build", "to_html", "to_workbook"]


def build(analysis: Analysis, title: str) -> Report:
    """A study without contours has no report. Any other part that fails says why."""
    design = _tables(analysis, "design-sea-states", "bands")
    parts: list[tuple[str, Callable[[Analysis], Section], bool]] = [
        ("Data", _data, analysis.has_record),
        ("Model", _model, True),
        ("Checks and warnings", lambda a: Section("", notes=results.contour_notes(a)), True),
        ("Contours", _contours, True),
        ("Response", _response, analysis.response is not None),
        ("Extremes", _extremes, analysis.has_record),
        ("Methods and references", lambda a: Section("", methods(a)), True),
        ("To repeat this", _repeat, True),
    ]
    sections = {}
    for heading, part, applies in parts:
        try:
            if applies:
                sections[heading] = replace(part(analysis), title=heading)
        except InputError as error:
            sections[heading] = Section(heading, notes=[warning(f"{heading} left out. {error}")])
    # Each note stands once, and every warning stands under the checks.
    checks = sections["Checks and warnings"]
    every = dict.fromkeys(note for section in sections.values() for note in section.notes)
    warnings = [note for note in every if note.level == "warning"]
    checks.notes = list(dict.fromkeys([*warnings, *checks.notes]))
    for section in sections.values():
        if section is not checks:
            own = [note for note in dict.fromkeys(section.notes) if note not in checks.notes]
            section.notes = own if section.tables else section.notes
    number = list(sections).index(checks.title) + 2
    verdict = (
        f"The checks give {counted(len(warnings), 'warning')}: read section {number} before you "
        "use these sea states."
        if warnings
        else f"The checks in section {number} give no warning."
    )
    first = Section("Design sea states", [verdict], design)
    subtitle = f"Seacontour {version('seacontour')}, {storage.now()[:10]}. {analysis.basis}."
    return Report(title, subtitle, [first, *sections.values()])


def _tables(analysis: Analysis, *names: str) -> dict[str, Table]:
    return {name: TABLES[name](analysis) for name in names}


def _data(a: Analysis) -> Section:
    names = ["record", "variables"] + ["columns"] * bool(a.reading.mapping)
    long = ["scatter"] * bool(a.record.period_kind) + ["dropped-rows"] * bool(a.reading.dropped)
    return Section(
        "",
        tables=_tables(a, *names, *["dropped"] * bool(a.reading.dropped)),
        notes=a.record.notes,
        figures=lambda: figures.record(a),
        data=_tables(a, *long),
    )


def _model(a: Analysis) -> Section:
    return Section(
        "", tables=_tables(a, "model", "ranking"), figures=lambda: figures.diagnostics(a)
    )


def _contours(a: Analysis) -> Section:
    def drawn() -> dict[str, Any]:
        flat = {k: v for k, v in figures.third_variable(a).items() if k != "surface"}
        return {"contour-figure": figures.contours(a), **flat}

    tables = _tables(a, "overlays", "along-contours")
    return Section("", tables=tables, figures=drawn, data=_tables(a, "contours"))


def _response(a: Analysis) -> Section:
    stages, campaign = LongTermStages(a), bool(a.study.campaign)
    return Section(
        "",
        stages.verdicts,
        _tables(a, "levels", "importance", "reliability", *["campaign"] * campaign),
        stages.notes,
        lambda: figures.long_term(a) | figures.reliability(a),
        _tables(a, *["next-sea-states"] * campaign),
    )


def _extremes(a: Analysis) -> Section:
    parts = results.extremes_parts(a)
    notes = results.extremes_notes(a, parts)
    if "cells" not in parts:
        try:
            ExtremeStages(a).cells  # noqa: B018
        except InputError as error:
            notes.append(Note(f"There is no seasonal and directional model. {error}"))

    def drawn() -> dict[str, Any]:
        found = extreme_figures.levels(a)
        for part, more in (
            ("random-set", extreme_figures.random_set),
            ("tables", extreme_figures.sectors),
            ("failure", extreme_figures.failure),
        ):
            found |= more(a) if part in parts else {}
        return found

    names = ["return-levels", *(name for part in parts for name in EXTREMES_PARTS[part])]
    return Section("", (), _tables(a, *names), notes, drawn, _tables(a, "peaks"))


def _repeat(a: Analysis) -> Section:
    rows = [["Seacontour", f"{version('seacontour')}, code {code_version()}"]]
    rows += [[name, version(name)] for name in ("numpy", "scipy")]
    rows += [["Source", a.source_label]]
    rows += [["Data checksum (SHA-256)", a.checksum]] * (a.kind in ("dataset", "files"))
    for identifier in a.study.attachments.values():
        attached = datasets.load(identifier)
        rows.append([f"Checksum of {attached.label}", attached.checksum])
    # An id gives access to the data on the server, and a report may travel further than that
    # should.
    without_ids = a.study.with_ids(dict.fromkeys(a.study.dataset_ids, "withheld"))
    settings = without_ids.model_dump(mode="json", exclude_defaults=True)
    settings = {"version": a.study.version, **settings, "seed": a.study.seed}
    rows.append(["Settings, besides defaults", json.dumps(settings, ensure_ascii=False)])
    text = (
        "Save the settings as study.json and run “seacontour run study.json” followed by the data "
        "files; if the study has other files, such as an RAO, run its bundle. The checksum is "
        "over the SHA-256 of each file in order."
    )
    return Section(
        "", [text], {"repeat": Table("Version and inputs", [("Item", ""), ("Value", "")], rows)}
    )
