"""Every result of a study, in the order a reviewer asks for them."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from typing import Any

from components.figures import catalogue as figures
from components.figures import extremes_catalogue as extreme_figures
from components.report.content import Report, Section
from components.report.references import methods
from components.tables.catalogue import EXTREMES_PARTS, TABLES, extremes_parts
from components.tables.responses import split_levels
from components.tables.table import Table
from engine.errors import InputError, Note, caution, counted
from services.analysis.analysis import Analysis
from services.compute.cache import code_version
from services.store import datasets, disk


def build_report(
    analysis: Analysis, title: str, progress: Callable[[float], None] = lambda _: None
) -> Report:
    """A study without contours has no report. Any other part that fails says why."""
    design = _tables(analysis, "design-sea-states", "responses", "bands")
    parts: list[tuple[str, Callable[[Analysis], Section], bool]] = [
        ("Data", _data, analysis.has_record),
        ("Calibration and allowances", _calibration, _is_calibrated(analysis)),
        ("Model", _model, True),
        ("Checks and warnings", lambda a: Section("", notes=a.notes), True),
        ("Contours", _contours, True),
        ("Response", _response, analysis.response is not None),
        ("Extremes", _extremes, analysis.has_record),
        ("Methods and references", lambda a: Section("", methods(a)), True),
        ("Reproducing the analysis", _repeat, True),
    ]
    sections = {}
    for done, (heading, part, applies) in enumerate(parts):
        progress(done / len(parts))
        try:
            if applies:
                sections[heading] = replace(part(analysis), title=heading)
        except InputError as error:
            sections[heading] = Section(
                heading, notes=[caution(f"The section “{heading}” is omitted. {error}")]
            )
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
    unsound = sum(note.unusable for note in warnings)
    doubts = [f"{counted(unsound, 'unsound result')}, which must not be used"] if unsound else []
    doubts += [counted(len(warnings) - unsound, "caution")] if len(warnings) > unsound else []
    verdict = f"The checks in section {number} raise no cautions."
    if doubts:
        verdict = f"The checks find {', and '.join(doubts)}. Read section {number} first."
    first = Section("Design sea states", [verdict], design)
    subtitle = f"Seacontour {version('seacontour')}, {disk.now()[:10]}. {analysis.basis}."
    return Report(title, subtitle, [first, *sections.values()])


def _tables(analysis: Analysis, *names: str) -> dict[str, Table]:
    return {name: TABLES[name](analysis) for name in names}


def _data(a: Analysis) -> Section:
    printed, too_long = ["record", "variables", "columns"], ["dropped-rows"]
    printed += ["dropped"] if a.reading.dropped else []
    too_long[:0] = ["scatter"] if a.record.period_kind else []
    tables, data = _tables(a, *printed), _tables(a, *too_long)
    return Section("", (), tables, a.record.notes, lambda: figures.record(a), data)


def _is_calibrated(a: Analysis) -> bool:
    return a.has_record and bool(a.calibration.has_buoy or a.study.correction.label)


def _calibration(a: Analysis) -> Section:
    stages, correction = a.calibration, a.study.correction
    text = [correction.statement if correction.label else "The record is used without correction."]
    if not stages.has_buoy:
        return Section("", [*text, "These factors were typed in; the study names no buoy."])
    try:
        use = "That fit is the one in use." if stages.is_applied else "That fit is not in use."
    except InputError as error:
        return Section("", text, notes=[caution(f"The buoy cannot be compared. {error}")])
    text.append(f"Matched quantiles of the buoy give {stages.result.fit.equation}. {use}")
    drawn = partial(figures.PAGE_FIGURES["calibration"], a)
    return Section("", text, _tables(a, "calibration"), (), drawn, _tables(a, "paired-peaks"))


def _model(a: Analysis) -> Section:
    return Section(
        "",
        tables=_tables(a, "model", "dependence", "ranking"),
        figures=lambda: figures.diagnostics(a),
    )


def _contours(a: Analysis) -> Section:
    def drawn() -> dict[str, Any]:
        flat = {k: v for k, v in figures.third_variable(a).items() if k != "surface"}
        return {"contour-figure": figures.contours(a), **flat}

    tables = _tables(a, "overlays", "marked-sea-states", "along-contours")
    return Section("", tables=tables, figures=drawn, data=_tables(a, "contours"))


def _response(a: Analysis) -> Section:
    data = _tables(a, "levels", "by-heading")
    levels, other_methods = split_levels(data["levels"])
    tables = {
        "long-term": levels,
        **_tables(a, "reliability", "files-read"),
        "other-methods": other_methods.titled(f"Cross-checks. {other_methods.title}"),
        **_tables(a, "importance"),
    }
    if a.study.campaign:
        tables, data = tables | _tables(a, "campaign"), data | _tables(a, "next-sea-states")
    drawn = partial(figures.PAGE_FIGURES["response"], a)
    return Section("", a.verdicts, tables, a.long_term_notes, drawn, data)


def _extremes(a: Analysis) -> Section:
    parts = extremes_parts(a, classical=a.extremes.storms is None)
    notes = a.extremes.notes(parts)
    if "cells" not in parts and not a.extremes.storms:
        try:
            a.extremes.cells  # noqa: B018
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

    cross_checks = ["classical-levels"] if a.extremes.has_cross_checks else []
    names = [
        "return-levels",
        *cross_checks,
        *(name for part in parts for name in EXTREMES_PARTS[part]),
    ]
    return Section("", (), _tables(a, *names), notes, drawn, _tables(a, "peaks"))


def _repeat(a: Analysis) -> Section:
    rows = [["Seacontour", f"{version('seacontour')}, code {code_version()}"]]
    rows += [[name, version(name)] for name in ("numpy", "scipy")]
    rows += [["Source", a.source_label]]
    if a.kind in ("dataset", "files"):
        rows.append(["Data checksum (SHA-256)", a.checksum])
    for identifier in () if a.local else a.study.dataset_ids:
        if identifier != a.study.dataset_id:
            attached = datasets.load(identifier)
            rows.append([f"Checksum of {attached.label}", attached.checksum])
    # An id gives access to the data on the server, and a report may travel further than that.
    without_ids = a.study.with_ids(dict.fromkeys(a.study.dataset_ids, "withheld"))
    settings = without_ids.changes() | {"seed": a.study.seed}
    rows.append(
        ["Settings that differ from the defaults", json.dumps(settings, ensure_ascii=False)]
    )
    text = (
        "Save the settings as study.json and run “seacontour run study.json” followed by the "
        "data files; if the study uses other files, such as an RAO, run its bundle instead. The "
        "checksum is computed from the SHA-256 of each file, in order."
    )
    inputs = Table("Version and inputs", [("Item", ""), ("Value", "")], rows)
    return Section("", [text], {**_tables(a, "settings"), "repeat": inputs})
