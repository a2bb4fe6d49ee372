"""The settings that a study's results rest on: as a table, and as a study that has no others."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from components.tables.column import text_columns
from components.tables.named import named
from components.tables.table import Table
from engine.errors import InputError
from engine.response.catalogue import JacketSpec
from engine.settings import settings_of
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.analysis.overlays import overlay
from services.store import datasets
from services.study.basis import CUSTOM, ContourBasis, Pin
from services.study.study import Study, declaration, paths

# These choose what is in view, and change no result.
_VIEWS = ("section", "criteria_section", "figure", "project", "report")
# Some settings, or groups of them, apply to a study but have an effect only on these conditions.
_IN_USE: dict[str, Callable[[Analysis], object]] = {
    "correction": lambda a: a.study.correction.label,
    "calibration": lambda a: a.study.calibration.buoy,
    "band": lambda a: a.study.band and not a.has_own_bands,
    "resamples": lambda a: not a.has_own_bands,
    "rank": lambda a: a.study.rank,
    "sea_states": lambda a: a.study.sea_states,
    "tp_from": lambda a: a.model.variables[1].key in PERIODS[1:],
    "site.cyclones": lambda a: a.has_record,
}


@named("settings")
def all_settings(analysis: Analysis) -> Table:
    return settings_table(analysis, ())


def settings_table(analysis: Analysis, names: Collection[str]) -> Table:
    """List these settings or groups of them, or else all. A file is given by its name, since its
    id gives access to the data on the server."""
    study, rows = analysis.study, []
    for path in _used_paths(analysis, names):
        group = path.rpartition(".")[0]
        part = declaration(group).label if group else "General"
        rows.append([part, *_entry(analysis, study, path)])
    for index, name in enumerate(analysis.response_names):
        one = replace(study, selected=index)
        part = f"Response: {name}" if analysis.has_several_responses else "Response"
        own = _response_paths(one, study, names)
        rows += [[part, *_entry(analysis, one, path)] for path in own]
    rows = [row for row in rows if row[2]]
    parts = list(dict.fromkeys(row[0] for row in rows))
    rows.sort(key=lambda row: parts.index(row[0]))
    columns = text_columns(part="Part", setting="Setting", value="Value")
    return Table("Settings", columns, rows, "Any other setting is automatic, or was not used.")


def used_settings(analysis: Analysis, names: Collection[str]) -> Study:
    """Return the study with every setting at its default, except those of `names` that are used."""
    study, used = analysis.study, _used_paths(analysis, names)
    whole = study.to_dict()
    kept: dict[str, Any] = {key: whole[key] for key in ("version", "selected", "marks", "report")}
    for path in used:
        group, _, name = path.rpartition(".")
        if not group:
            kept[name] = whole[name]
        elif group != "model_spec":
            kept.setdefault(group, {})[name] = whole[group][name]
    if "calibration.buoy" in used:
        kept["calibration"]["reading"] = whole["calibration"]["reading"]
    if study.model == CUSTOM and (parts := [p for p in used if p.startswith("model_spec.")]):
        own = ["name", *(path.partition(".")[2] for path in parts)]
        kept |= {"model": CUSTOM, "custom_model": {k: whole["custom_model"][k] for k in own}}
    responses = []
    for index, response in enumerate(study.responses):
        read = _response_paths(replace(study, selected=index), study, names)
        settings = {k: v for k, v in response.settings.items() if f"response.{k}" in read}
        responses.append(replace(response, settings=settings))
    kept["responses"] = whole["responses"]
    pins = tuple(map(_bare, study.pins))
    return replace(Study.parse(kept), responses=tuple(responses), pins=pins)


def _bare(pin: Pin) -> Pin:
    if not (basis := pin.basis):
        return pin
    usual = ContourBasis()
    basis = basis if basis.model == CUSTOM else replace(basis, custom_model=usual.custom_model)
    basis = basis if basis.method == "inflated" else replace(basis, omission=usual.omission)
    return replace(pin, basis=basis)


def _used_paths(analysis: Analysis, names: Collection[str]) -> list[str]:
    """Return the settings that have an effect, except the responses', in their declared order."""
    study = analysis.study
    compared = [
        overlay(study, name, has_record=analysis.has_record)[1]
        for name in study.compare
        if name.startswith(("population:", "model:"))
    ]

    def is_used(path: str) -> bool:
        keys = path, path.partition(".")[0]
        if keys[1] in (*_VIEWS, "response") or (names and not any(k in names for k in keys)):
            return False
        readers = [study] if keys[1] == "model_spec" else [study, *compared]
        rules = (_IN_USE[key] for key in keys if key in _IN_USE)
        return any(one.applies(path) for one in readers) and all(rule(analysis) for rule in rules)

    return list(filter(is_used, paths()))


def _response_paths(one: Study, study: Study, names: Collection[str]) -> list[str]:
    """Return the settings in use of the response that `one` selects. Failure by heading reads a
    jacket's constants from the response that the `study` selects, whatever its kind."""
    found = list(filter(one.applies, paths("response"))) if one.response.spec else []
    if "extremes.capacities" in names and one.selected == study.selected:
        jacket = one.response.read(JacketSpec)
        own = settings_of(JacketSpec).items()
        found += [f"response.{name}" for name, declared in own if declared.applies(jacket)]
    return list(dict.fromkeys(found))


def _entry(analysis: Analysis, study: Study, path: str) -> tuple[str, str]:
    """Return a setting's title and its value in words, which is empty if it is automatic."""
    setting, value = declaration(path), study.get(path)
    text = analysis.source_label if path == "source" else setting.text(value)
    if setting.file and value and analysis.local:
        text = Path(value).name
    elif setting.file and value:
        try:
            text = datasets.load(value).label
        except InputError:
            text = "A file that is no longer on this server"
    return setting.title, "" if setting.is_automatic(value) else text
