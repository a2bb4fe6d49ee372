"""Mantine controls. Each has a label, a one-line explanation and room for an error."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from engine.settings import label_of


def choices(options: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Menu data from names and their labels; an entry may be a group, or anything with a label."""
    return [
        {"group": name, "items": choices(entry)}
        if isinstance(entry, Mapping)
        else {"value": str(name), "label": label_of(entry)}
        for name, entry in options.items()
    ]


def control(kind: str, **props: Any) -> Any:
    """`kind` is select, multi, text, area, slider, switch or heading. Numbers are typed as text, so
    that the study can say what is wrong with one."""
    if kind == "heading":
        return html.H2(props["label"], id=props["id"])
    if kind == "switch":
        return dmc.Switch(checked=props.pop("value"), size="xs", **props)
    if kind == "slider":
        frame = {name: props.pop(name) for name in ("label", "description")}
        if props.get("disabled"):  # it then has no thumb to show the value
            frame["label"] += f": {props['value']}"
        slider = dmc.Slider(
            labelAlwaysOn=True, thumbLabel=frame["label"], size="sm", mt=18, mx=10, **props
        )
        return dmc.InputWrapper(slider, id=f"{props['id']}-frame", size="xs", **frame)
    if kind == "select":
        return dmc.Select(allowDeselect=False, maxDropdownHeight=380, size="xs", **props)
    if kind == "multi":
        return dmc.MultiSelect(clearable=True, maxDropdownHeight=380, size="xs", **props)
    if kind == "area":
        return dmc.Textarea(debounce=True, autosize=True, minRows=2, size="xs", **props)
    return dmc.TextInput(debounce=True, autoComplete="off", spellCheck=False, size="xs", **props)
