"""Mantine controls. Each has a label, a one-line explanation and room for an error."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from engine.settings import label_of

SLIDER_PROPS = ("min", "max", "step")


def choices(options: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Build menu data from names and labels. An entry may be a group, or anything with a label."""
    return [
        {"group": name, "items": choices(entry)}
        if isinstance(entry, Mapping)
        else {"value": str(name), "label": label_of(entry), **_advice(entry)}
        for name, entry in options.items()
    ]


def _advice(entry: Any) -> dict[str, str]:
    """Return the entry's hint and score, which `assets/controls.js` shows with its label."""
    return {key: text for key in ("hint", "score") if (text := getattr(entry, key, ""))}


def slider_position(text: str) -> float | None:
    return float(text) if text else None


def control(kind: str, **props: Any) -> Any:
    """Build a control of this `kind`: select, multi, text, area, slider, switch or heading. Numbers
    are typed as text, so that the study can say what is wrong with one."""
    if kind == "heading":
        return html.H2(props["label"], id=props["id"])
    if kind == "switch":
        return dmc.Switch(checked=props.pop("value"), size="xs", **props)
    if kind == "slider":  # the field holds the value, and the slider sets the field
        ends = {key: props.pop(key) for key in SLIDER_PROPS}
        own = {"id": f"{props['id']}-slider", "value": slider_position(props["value"]), **ends}
        own |= {"thumbLabel": props["label"], "disabled": props["disabled"]}
        return html.Div([control("text", **props), dmc.Slider(size="sm", **own)], className="slide")
    if kind == "select":
        menu = {"width": 400, "position": "bottom-start", "shadow": "md"}
        own = {"renderOption": {"function": "choice"}, "comboboxProps": menu}
        return dmc.Select(allowDeselect=False, withScrollArea=False, size="xs", **own, **props)
    if kind == "multi":
        return dmc.MultiSelect(clearable=True, withScrollArea=False, size="xs", **props)
    if kind == "area":
        return dmc.Textarea(debounce=True, autosize=True, minRows=2, maxRows=8, size="xs", **props)
    return dmc.TextInput(debounce=True, autoComplete="off", spellCheck=False, size="xs", **props)
