"""Edits that do not come from a control: a button, a small form, a dropped file, or undo.

The browser sends each as plain data, with `do` naming one of `COMMANDS`; see `assets/study.js`.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from components.forms.parsing import parse_number
from components.forms.response_fields import attachment
from components.forms.sea_state_text import free_name, parse_contour, worded
from engine.errors import InputError
from engine.records.exclusions import Exclusion
from engine.registry import Registry
from services.analysis.analysis import Analysis
from services.study.basis import Pin
from services.study.parts import Mark
from services.study.study import Study


def _attach(study: Study, role: str, file: str) -> Study:
    """Make a dropped diffraction file the selected response."""
    drifts = role == "drift" or (
        study.response.kind == "slow-drift" and study.get("response.drift")
    )
    study = attachment(f"response.{role}").write(study, file)
    return study.updated({"response.kind": "slow-drift" if drifts else "rao"})


def _keep(study: Study, name: str, hs: float, period: float, variable: str) -> Study:
    name = worded(name) or free_name("Sea state", [mark.name for mark in study.marks])
    mark = Mark(name=name, hs=float(hs), period=float(period), variable=variable)
    return replace(study, marks=(*study.marks, mark))


def _with_pin(study: Study, pin: Pin) -> Study:
    if same := [old for old in study.pins if replace(old, name=pin.name) == pin]:
        raise InputError(f"This contour is already pinned, as “{same[0].name}”.")
    taken = [old.name for old in study.pins]
    name = free_name(pin.name[:110], [*taken, f"{pin.name} 1"]) if pin.name in taken else pin.name
    return replace(study, pins=(*study.pins, replace(pin, name=name)))


def _pin(study: Study) -> Study:
    analysis, years = Analysis(study), study.headline_period
    method = analysis.contour(years).value.method
    parts = [analysis.source_label[:50]]
    parts += [analysis.model.description] if analysis.has_record else []
    parts += [method] if study.method != "iform" else []
    parts += [analysis.record.selection] if analysis.has_record else []
    name = ", ".join(filter(None, parts))[:120]
    return _with_pin(study, Pin(name=name, return_period=years, basis=study.basis))


def _paste_pin(study: Study, name: str, years: str, points: str) -> Study:
    return_period = parse_number(years) if years.strip() else study.headline_period
    plotted = Analysis(study).model.variables[1]
    rows, kind = parse_contour(points, plotted.key, return_period)
    if kind != plotted.key:
        raise InputError(f"This plot has {plotted.symbol}, and the contour has another period.")
    listed = tuple((hs, period) for hs, period in rows.tolist())
    name = name.strip() or "Pasted"
    pin = Pin(name=name, return_period=return_period, points=listed, variable=kind)
    return _with_pin(study, pin)


def _rename_pin(study: Study, index: int, name: str) -> Study:
    if not (name := name.strip()):
        raise InputError("A pinned contour needs a name.")
    pins = (replace(pin, name=name) if i == index else pin for i, pin in enumerate(study.pins))
    return replace(study, pins=tuple(pins))


def _unpin(study: Study, name: str, index: int) -> Study:
    """Remove a pin. Both name and index must match, so a double click removes only one."""
    kept = (pin for i, pin in enumerate(study.pins) if (i, pin.name) != (index, name))
    return replace(study, pins=tuple(kept))


def _use_pin(study: Study, index: int) -> Study:
    basis = next((pin.basis for i, pin in enumerate(study.pins) if i == index), None)
    return study.on_basis(basis) if basis else study


def _exclude(study: Study, start: str, end: str, reason: str) -> Study:
    """Exclude a stretch of time, or give a new reason for one that is excluded already."""
    if not start.strip():
        raise InputError("Give the first day or minute to exclude.")
    new = Exclusion(start=start.strip(), end=end.strip() or start.strip(), reason=reason.strip())
    stretches = {(old.start, old.end): old for old in (*study.filters.exclude, new)}
    return replace(study, filters=replace(study.filters, exclude=tuple(stretches.values())))


def _restore_data(study: Study, start: str, end: str) -> Study:
    kept = tuple(old for old in study.filters.exclude if (old.start, old.end) != (start, end))
    return replace(study, filters=replace(study.filters, exclude=kept))


COMMANDS: Registry[Callable[..., Study]] = Registry(
    "command",
    {
        "restore": lambda _, token: Study.from_token(token),
        "set": Study.updated,
        "source": Study.with_source,
        "swap": Study.swapped,
        "attach": _attach,
        "keep": _keep,
        "pin": _pin,
        "paste-pin": _paste_pin,
        "rename-pin": _rename_pin,
        "unpin": _unpin,
        "use-pin": _use_pin,
        "exclude": _exclude,
        "restore-data": _restore_data,
    },
)


def carried_out(study: Study, command: Mapping[str, Any]) -> Study:
    arguments = {key: value for key, value in command.items() if key not in ("do", "number")}
    return COMMANDS[command["do"]](study, **arguments)
