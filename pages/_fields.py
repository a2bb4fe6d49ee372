"""A field: one control, tied to one setting of the study."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from components.controls import choices
from engine.errors import InputError
from services.analysis import Analysis
from services.study import Study

AUTOMATIC = "(automatic)"


@dataclass(frozen=True, kw_only=True)
class Field:
    """`name` is what an `InputError` says it is about. `read` gives the control's value, and
    `write` the changes to the study for a new one.

    `options` and `placeholder` may depend on the analysis; `shown` hides a control that does not
    apply. A field with `more` sits under "More". `limits` are a slider's least, most and step.
    `below` builds a component to go under the control, given the control's id. `default` is what
    the control shows while its setting is automatic. A `view_only` field changes no result, so it
    works in a read-only study.
    """

    name: str
    label: str
    help: str
    kind: str
    read: Callable[[Study], Any]
    write: Callable[[Study, Any], Mapping[str, Any]]
    options: Mapping[str, Any] | Callable[[Analysis], Mapping[str, Any]] | None = None
    placeholder: str | Callable[[Analysis], str] | None = None
    shown: Callable[[Analysis], bool] = lambda _: True
    more: bool = False
    view_only: bool = False
    limits: tuple[float, float, float] | Callable[[Analysis], tuple[float, float, float]] | None = (
        None
    )
    default: Callable[[Analysis], Any] | None = None
    below: Callable[[str], Any] | None = None

    @property
    def prop(self) -> str:
        return {"switch": "checked", "heading": "title"}.get(self.kind, "value")

    def value(self, analysis: Analysis) -> Any:
        value = self.read(analysis.study)
        if value is None and self.default:
            with suppress(InputError):
                return self.default(analysis)
        return value

    def state(self, analysis: Analysis) -> dict[str, Any]:
        """The control's properties that follow the study, other than its value."""

        def now(source: Any, otherwise: Any) -> Any:
            # A study that fails must still show its controls, or nobody could mend it.
            try:
                return source(analysis) if callable(source) else source
            except InputError:
                return otherwise

        state: dict[str, Any] = {"hidden": not now(self.shown, False)}
        if self.options is not None:
            state["data"] = choices(now(self.options, {}))
        if self.placeholder is not None:
            state["placeholder"] = now(self.placeholder, "")
        if self.limits is not None:
            state |= dict(zip(("min", "max", "step"), now(self.limits, (0, 1, 1)), strict=True))
        return state


def setting(
    path: str,
    label: str,
    help: str,
    *,
    kind: str,
    show: Callable[[Any], Any] = lambda value: value,
    parse: Callable[[Any], Any] = lambda value: value,
    **more: Any,
) -> Field:
    """A field for the setting at `path`, named after the path's last part."""
    defaults: dict[str, Any] = {
        "name": path.rpartition(".")[2],
        "read": lambda study: show(study.get(path)),
        "write": lambda _, value: {path: parse(value)},
    }
    return Field(label=label, help=help, kind=kind, **defaults | more)


def heading(text: str, shown: Callable[[Analysis], bool] = lambda _: True) -> Field:
    """A title above a group of fields; it sets nothing."""
    name = f"heading_{text.lower().replace(' ', '_')}"
    return Field(
        name=name,
        label=text,
        help="",
        kind="heading",
        read=lambda _: None,
        write=lambda *_: {},
        shown=shown,
    )


def select(path: str, label: str, help: str, options: Any, **more: Any) -> Field:
    return setting(path, label, help, kind="select", options=options, **more)


def automatic_select(path: str, label: str, help: str, options: Any, **more: Any) -> Field:
    """A choice whose empty value means that it is detected."""

    def menu(analysis: Analysis) -> dict[str, Any]:
        return {AUTOMATIC: "Automatic", **(options(analysis) if callable(options) else options)}

    def parse(value: str) -> str:
        return "" if value == AUTOMATIC else value

    return select(path, label, help, menu, show=lambda v: v or AUTOMATIC, parse=parse, **more)


def slider(
    path: str, label: str, help: str, limits: Any, *, scale: float = 1, **more: Any
) -> Field:
    """Shown `scale` times its setting."""
    more.setdefault("show", lambda value: None if value is None else round(value * scale, 9))
    return setting(
        path,
        label,
        help,
        kind="slider",
        limits=limits,
        parse=lambda value: round(value / scale, 12),
        **more,
    )


def switch(path: str, label: str, help: str, **more: Any) -> Field:
    return setting(path, label, help, kind="switch", **more)


def number(path: str, label: str, help: str, *, scale: float = 1, **more: Any) -> Field:
    """A number shown `scale` times its setting. With a placeholder, it may be left empty."""

    def parse(text: str) -> float | None:
        if not text.strip() and "placeholder" in more:
            return None
        # Rounded, so that 99.9 % is stored as 0.999 and reads back as typed.
        return float(f"{parse_number(text) / scale:.12g}")

    def show(value: float | None) -> str:
        return "" if value is None else f"{value * scale:.10g}"

    return setting(path, label, help, kind="text", show=show, parse=parse, **more)


def number_list(path: str, label: str, help: str, **more: Any) -> Field:
    def show(values: tuple[float, ...]) -> str:
        return ", ".join(f"{value:.10g}" for value in values)

    return setting(path, label, help, kind="text", show=show, parse=parse_numbers, **more)


def parse_number(text: str) -> float:
    """One number; a comma is a decimal mark unless it stands where a thousands mark would."""
    text = text.strip()
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        text = text.replace(",", "")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = float("nan")
    if value - value != 0:
        raise InputError(f"Type a number here; “{text[:30]}” is not one.")
    return value


def parse_numbers(text: str) -> tuple[float, ...]:
    """Numbers apart by commas, semicolons or spaces. No number starts with 000, so "10,000" and
    "10 000" are one."""
    text = re.sub(r"(?<=\d)[, ](?=000(?!\d))", "", text)
    return tuple(parse_number(part) for part in re.split(r"[,;\s]+", text) if part)
