"""The fields that define a response: one for each setting that any response declares."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import dash

from components import widgets
from components.forms.field import Field, field
from engine.errors import InputError
from engine.hydro.transfer_files import MODES, MOST_BYTES, Choice, Transfer
from engine.response.specs import FromCurve, response_settings
from services.analysis.analysis import Analysis
from services.compute.cache import cached, key_of
from services.store import datasets
from services.store.owners import user
from services.study.study import Study, declaration

_NO_FILE = "(none)"


def attachment(path: str) -> Field:
    """A choice among uploaded files of one kind, with a place to drop another."""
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
        changes: dict[str, Any] = {path: "" if value == _NO_FILE else value}
        if kind in ("rao", "drift") and study.get(
            path
        ):  # another file has other modes and headings
            changes |= {"response.mode": None, "response.heading": None}
        return study.updated(changes)

    return field(path, options=options, show=lambda name: name or _NO_FILE, write=write, below=zone)


def _usual_curve(analysis: Analysis) -> Transfer:
    chosen = analysis.study.response
    if not isinstance(spec := chosen.spec, FromCurve):
        raise InputError("This response has no file.")
    key = key_of(chosen.kind, chosen.files)
    return cached("transfer", key, lambda: spec.curve(analysis.surroundings, Choice(axis="period")))


# Menus of what the response's file holds.
_LISTED: dict[str, Callable[[Analysis], dict[str, str]]] = {
    "mode": lambda a: {str(m): f"{m} {MODES.get(m, '')}".strip() for m in _usual_curve(a).modes},
    "heading": lambda a: {f"{h:g}": f"{h:g}" for h in _usual_curve(a).headings},
}


def _of_setting(name: str) -> Field:
    path = f"response.{name}"
    if menu := _LISTED.get(name):
        return field(path, options=menu, when=lambda analysis: len(menu(analysis)) > 1)
    return attachment(path) if declaration(path).file else field(path)


RESPONSE_FIELDS = (
    field("response.kind"),
    *map(_of_setting, response_settings()),
    field("fractile"),
)
