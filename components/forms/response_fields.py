"""The fields that define a response: one for each setting that any response declares."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import dash

from components import widgets
from components.forms.field import Field, field
from engine.errors import InputError
from engine.hydro.curves import pick_mode
from engine.hydro.transfer import MOST_BYTES, TransferFile
from engine.response.catalogue import response_settings
from engine.response.file_specs import OF_FILE
from engine.variables import PERIODS
from services.analysis.analysis import Analysis
from services.store import datasets
from services.store.owners import user
from services.study.parts import MOST_RESPONSES, NamedResponse
from services.study.study import Study, declaration

_NO_FILE = "(none)"
_ALL = "all"
_CHOSEN_FROM_FILE = {
    "rao": ("mode", "heading", "head_seas", "case", "quantity", "at_point"),
    "drift": ("mode", "heading", "head_seas", "drift_case"),
}


def attachment(path: str) -> Field:
    """Build a menu of the uploaded files of one kind, with a drop zone for another."""
    kind = declaration(path).name

    def options(analysis: Analysis) -> dict[str, str]:
        files = {_NO_FILE: "None"} | {d.id: d.label for d in datasets.listing(user(), kind)}
        if chosen := analysis.study.get(path):
            with suppress(InputError):
                files[chosen] = datasets.load(chosen).label
        return files

    def zone(control: str) -> Any:
        return widgets.drop_zone(
            f"{control}_upload",
            "Drop a file here, or choose one",
            url=dash.get_relative_path(f"/api/attachments/{kind}"),
            target=control,
            most_bytes=MOST_BYTES,
            multiple=False,
        )

    def write(study: Study, value: str) -> Study:
        changed = study.updated({path: "" if value == _NO_FILE else value})
        if kind not in OF_FILE:
            return changed
        # Drop the old file's settings, and copy the new file's from any response that has it.
        same = (r for r in study.responses if r.files.get(kind) == value)
        said = next(same, NamedResponse()).settings
        gone = (*OF_FILE[kind], *_CHOSEN_FROM_FILE[kind]) if study.get(path) else ()
        kept = {name: x for name, x in changed.response.settings.items() if name not in gone}
        responses = list(changed.responses)
        settings = kept | {name: said[name] for name in OF_FILE[kind] if name in said}
        responses[study.selected] = replace(changed.response, settings=settings)
        return changed.with_responses(responses, study.selected)

    return field(path, options=options, show=lambda name: name or _NO_FILE, write=write, below=zone)


def _file(analysis: Analysis) -> TransferFile:
    if not (files := analysis.transfer_files):
        raise InputError("This response has no file.")
    return files[0]


def _cases(analysis: Analysis) -> dict[str, str]:
    """List the file's cases. Read it with case 1, since the reader may insist on a choice."""
    rao = analysis.varied(analysis.study.updated({"response.kind": "rao", "response.case": 1}))
    return {str(number): name for number, name in enumerate(_file(rao).cases, 1)}


# Menus of what the response's file holds.
_LISTED: dict[str, Callable[[Analysis], dict[str, str]]] = {
    "mode": lambda a: {str(m.number): f"{m.number} {m.name}" for m in _file(a).modes},
    "heading": lambda a: {f"{h:g}": f"{h:g}" for h in sorted(_file(a).headings)},
    "case": _cases,
}


def _setting_field(name: str) -> Field:
    path = f"response.{name}"
    if menu := _LISTED.get(name):
        return field(
            path,
            options=lambda analysis: menu(analysis) if analysis.study.applies(path) else {},
            when=lambda analysis: len(menu(analysis)) > 1,
        )
    return attachment(path) if declaration(path).file else field(path)


def _menu_of_responses(analysis: Analysis) -> dict[str, Any]:
    """List the responses and actions. An action's value holds the count, so it cannot run twice."""
    study, names = analysis.study, analysis.response_names
    actions = {f"add {len(names)}": "Add another"} if len(names) < MOST_RESPONSES else {}
    if len(names) > 1:
        actions[f"remove {len(names)}"] = f"Remove {names[study.selected]}"
    return {**{str(i): name for i, name in enumerate(names)}, "Edit the list": actions}


def _choose_response(study: Study, value: str) -> Study:
    responses, selected = list(study.responses), study.selected
    if value == f"add {len(responses)}":
        return study.with_responses([*responses, replace(study.response, name="")], len(responses))
    if value == f"remove {len(responses)}" and len(responses) > 1:
        del responses[selected]
        return study.with_responses(responses, max(selected - 1, 0))
    return study.updated({"selected": value}) if value.isdecimal() else study


def _missing_modes(analysis: Analysis) -> list[NamedResponse]:
    """Return a copy of the selected response for each mode of its file that the study lacks."""
    study, file = analysis.study, _file(analysis)
    if study.response.kind != "rao" or study.get("response.quantity") == "relative-wave":
        return []
    taken = {
        file.modes[pick_mode(file, other.settings.get("mode"), 3)].number
        for other in study.responses
        if other.kind == "rao" and other.files == study.response.files
    }
    own = {k: v for k, v in study.response.settings.items() if k not in ("unit", "head_seas")}
    modes = [mode.number for mode in file.modes if mode.number not in taken]
    missing = [NamedResponse(kind="rao", settings=own | {"mode": number}) for number in modes]
    return missing[: MOST_RESPONSES - len(study.responses)]


def _add_modes(study: Study, numbers: list[str]) -> Study:
    missing = _missing_modes(Analysis(study))
    added = [r for r in missing if _ALL in numbers or str(r.settings["mode"]) in numbers]
    return study.with_responses([*study.responses, *added], study.selected)


def _modes_to_add(analysis: Analysis) -> dict[str, str]:
    if not (numbers := [r.settings["mode"] for r in _missing_modes(analysis)]):
        return {}
    modes = {str(m.number): m.name for m in _file(analysis).modes if m.number in numbers}
    return {_ALL: "All of them", **modes} if len(modes) > 1 else modes


_RESPONSES = Field(
    name="responses",
    label="Responses",
    help="The one selected has its isolines drawn.",
    kind="select",
    read=lambda study: str(study.selected),
    write=_choose_response,
    is_action=True,
    options=_menu_of_responses,
)
_MORE_MODES = Field(
    name="more_modes",
    label="Add the file's other modes",
    help="Each becomes a response of its own.",
    kind="multi",
    read=lambda _: [],
    write=_add_modes,
    is_action=True,
    options=_modes_to_add,
    placeholder=lambda a: ", ".join(name for key, name in _modes_to_add(a).items() if key != _ALL),
    shown=lambda analysis: bool(_modes_to_add(analysis)),
)
_SETTINGS = {name: _setting_field(name) for name in response_settings()}
_FILES = [_SETTINGS.pop(name) for name, declared in response_settings().items() if declared.file]

RESPONSE_FIELDS = (
    _RESPONSES,
    field("response.kind", label="Kind of response"),
    field("response.name", when=lambda a: a.has_several_responses or bool(a.study.response.name)),
    *_FILES,
    _SETTINGS.pop("mode"),
    _MORE_MODES,
    *_SETTINGS.values(),
    field("fractile"),
    field("tp_from", when=lambda a: a.model.variables[1].key in PERIODS[1:]),
)
