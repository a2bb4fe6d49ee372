"""A field: one control, tied to one setting of the study and made from its declaration."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, TypeVar

from components.forms.controls import choices
from components.forms.guidance import GUIDANCE
from components.forms.menus import guided
from components.forms.parsing import parse_coefficients, parse_number, parse_numbers
from engine.errors import InputError
from engine.settings import Setting
from services.analysis.analysis import Analysis
from services.study.study import Study, declaration

T = TypeVar("T")
Varying: TypeAlias = T | Callable[[Analysis], T] | None  # fixed, or computed from the analysis
AUTOMATIC = "(automatic)"


@dataclass(frozen=True, kw_only=True)
class Field:
    name: str  # matches the `about` of an `InputError`
    label: str
    help: str = ""
    kind: str  # the kind of control; see `controls.control`
    read: Callable[[Study], Any] = lambda _: None  # gives the control's value
    write: Callable[[Study, Any], Study] = lambda study, _: study
    shown: Callable[[Analysis], bool] = lambda _: True
    options: Varying[Mapping[str, Any]] = None
    placeholder: Varying[str] = None
    limits: Varying[tuple[float, float, float]] = None  # a slider's min, max and step
    default: Callable[[Analysis], str] | None = None  # shown while the setting is automatic
    below: Callable[[str], Any] | None = None  # builds what goes under the control with this id
    rare: bool = False  # sits under "More"
    is_action: bool = False  # the entry is carried out as an action, and the control is reset
    view_only: bool = False  # changes no result, so it works in a read-only study

    @property
    def prop(self) -> str:
        return {"switch": "checked", "heading": "title"}.get(self.kind, "value")

    def value(self, analysis: Analysis) -> Any:
        value = self.read(analysis.study)
        if value in (None, "") and self.default:
            with suppress(InputError):
                return self.default(analysis)
        return value

    def state(self, analysis: Analysis) -> dict[str, Any]:
        """Return the control's properties that depend on the study, other than its value."""

        def now(varying: Any, otherwise: Any) -> Any:
            # A study that fails must still show its controls, or nobody could mend it.
            try:
                return varying(analysis) if callable(varying) else varying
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


def heading(text: str, shown: Callable[[Analysis], bool] = lambda _: True) -> Field:
    """Return a title for a group of fields. It sets nothing."""
    name = f"heading_{text.lower().replace(' ', '_')}"
    return Field(name=name, label=text, kind="heading", shown=shown)


def rare(*fields: Field) -> list[Field]:
    """Return the same fields, placed under "More"."""
    return [replace(each, rare=True) for each in fields]


def field(path: str, *, when: Callable[[Analysis], bool] = lambda _: True, **own: Any) -> Field:
    """Build the field for the setting at `path`, shown if the setting applies and `when` is true.

    `own` replaces any part of the field. It may also give `show` and `parse`, which turn the
    setting into the control's value and back.
    """
    setting = declaration(path)
    menu = own.pop("options", guided(path) if path in GUIDANCE else setting.choices)
    if menu is not None:
        parts = _multiple(path, menu) if setting.container else _single(setting, menu)
    elif setting.type is bool:
        parts = {"kind": "switch", "show": bool, "parse": bool}
    elif setting.slider or "limits" in own:
        parts = _typed(setting) | {"kind": "slider", "limits": setting.slider}
    else:
        parts = _typed(setting)
    parts |= own
    show, parse = parts.pop("show"), parts.pop("parse")
    declared: dict[str, Any] = {
        "name": setting.name,
        "label": setting.title,
        "help": setting.help,
        "rare": setting.rare,
        "read": lambda study: show(study.get(path)),
        "write": lambda study, value: study.updated({path: parse(value)}),
        "shown": lambda analysis: analysis.study.applies(path) and when(analysis),
    }
    return Field(**declared | parts)


def _single(setting: Setting, menu: Any) -> dict[str, Any]:
    def options(analysis: Analysis) -> dict[str, Any]:
        automatic = {AUTOMATIC: setting.automatic} if setting.automatic else {}
        try:
            return automatic | dict(menu(analysis) if callable(menu) else menu)
        except InputError:
            return automatic  # a menu that lacks its own value would clear itself

    def show(value: Any) -> str:
        if setting.is_automatic(value):
            return AUTOMATIC
        return value if isinstance(value, str) else f"{value:g}"

    def parse(value: str) -> Any:
        return setting.default if value == AUTOMATIC else value

    return {"kind": "select", "options": options, "show": show, "parse": parse}


def _multiple(path: str, menu: Any) -> dict[str, Any]:
    return {
        "kind": "multi",
        "options": menu,
        "show": lambda values: list(map(str, values)),
        "parse": list,
        "placeholder": lambda a: "" if a.study.get(path) else declaration(path).automatic,
    }


def _typed(setting: Setting) -> dict[str, Any]:
    """Return the parts of a typed field: text, a number, a list, or one coefficient per line."""

    def show(value: Any) -> str:
        if setting.container is dict:
            return "\n".join(f"{name} = {number:.10g}" for name, number in value.items())
        return "" if setting.is_automatic(value) else setting.text(value)

    def parse(text: str) -> Any:
        if not text.strip() and (setting.automatic or setting.default is None):
            return setting.default
        if setting.container:
            return parse_coefficients(text) if setting.container is dict else parse_numbers(text)
        if setting.item_type is str:
            return text.strip()
        # Rounded, so that 99.9 % is stored as 0.999 and reads back as typed.
        return float(f"{parse_number(text) / setting.scale:.12g}")

    kind = "area" if setting.container is dict else "text"
    return {"kind": kind, "show": show, "parse": parse, "placeholder": setting.automatic or None}
