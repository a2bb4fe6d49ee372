"""The list of pinned contours, and the form that pastes one."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from components import widgets
from components.tables.table import years
from engine.contours.contour import Contour
from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.study.basis import Pin


def listing(analysis: Analysis) -> Any:
    pins = zip(analysis.study.pins, analysis.pinned, strict=True)
    rows = [_row(analysis, i, pin, contour) for i, (pin, contour) in enumerate(pins)]
    if not rows:
        text = "Pin a contour to keep it in view while you change the model, the data or the site."
        return html.P(text, className="basis")
    return html.Ul(rows, className="pins")


def _row(analysis: Analysis, index: int, pin: Pin, contour: Contour | InputError) -> Any:
    label = {"aria-label": f"Name of pinned contour {index + 1}"}
    name = dmc.TextInput(name="name", value=pin.name, size="xs", debounce=True, **label)
    if isinstance(contour, InputError):
        facts = f"Not shown. {contour.for_page}"
    else:
        origin = f"Pasted, {len(pin.points)} points"
        if pin.basis:
            origin = f"{analysis.on_basis(pin.basis, pin.return_period).basis}; {contour.method}"
        facts = f"{years(pin.return_period)} yr, largest Hs {contour.hs.max():.1f} m. {origin}."
    tools = [widgets.command("Remove", f"Remove “{pin.name}”", "unpin", index=index, name=pin.name)]
    if pin.basis and pin.basis != analysis.study.basis:
        hint = f"Go back to the data and the model of “{pin.name}”"
        tools.insert(0, widgets.command("Use", hint, "use-pin", index=index))
    rename = widgets.command_form(name, do="rename-pin", index=index)
    parts = [rename, html.Span(facts, className="basis"), html.Div(tools)]
    return html.Li(parts, key=f"{index} {pin.name}")


def paste_form() -> Any:
    help = (
        "Lines of Hs and period in order round the contour, or of Hs, low period and high period."
    )
    inputs = [
        dmc.TextInput(name="name", label="Name", placeholder="Pasted", size="xs"),
        dmc.TextInput(name="years", label="Return period (years)", value="100", size="xs"),
        dmc.Textarea(
            id="pasted-points",
            name="points",
            label="Coordinates",
            description=help,
            size="xs",
            autosize=True,
            minRows=4,
            maxRows=10,
        ),
    ]
    form = widgets.command_form(*inputs, widgets.submit("Pin it"), do="paste-pin")
    return html.Details([html.Summary("Paste a contour from a report"), form], id="paste-pin")
