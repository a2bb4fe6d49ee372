"""The frame around every page: the header, the dialog and the notifications."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import dcc, html


def _menu(names: tuple[str, ...], label: str) -> Any:
    pages = {name: dash.page_registry[f"pages.{name}"] for name in names}
    links = [dcc.Link(p["name"], href=p["relative_path"], id=f"nav-{n}") for n, p in pages.items()]
    return html.Nav(links, **{"aria-label": label})


def _history_button(action: str, sign: str, label: str, keys: str) -> Any:
    marks = {"aria-label": label, "data-history": action}
    return html.Button(sign, id=action, title=f"{label} ({keys})", type="button", **marks)


def _dialog() -> Any:
    """Return the empty dialog. `assets/studies.js` fills it, opens it and handles its form."""
    field = dmc.TextInput(id="dialog-input", debounce=True, autoComplete="off")
    problem, buttons = html.P(id="dialog-problem", role="alert"), html.Fieldset(id="dialog-buttons")
    parts = [html.P(id="dialog-text"), field, html.Div(id="dialog-more"), problem, buttons]
    form = html.Form(parts, id="dialog-form")
    manner = {"withCloseButton": False, "closeOnClickOutside": False, "lockScroll": False}
    return dmc.Modal(form, id="dialog", size=540, transitionProps={"duration": 0}, **manner)


def layout(steps: tuple[str, ...], other_pages: tuple[str, ...]) -> Any:
    """Return the layout of the app, with a menu for each group of registered pages."""
    header = [
        html.Button("Skip to results", type="button", **{"data-scroll": "main"}),
        html.H1("Seacontour"),
        _menu(steps, "Steps"),
        html.P([html.Span(id="study-name"), html.Span(id="study-state")], role="status"),
        _history_button("undo", "↶", "Undo", "Ctrl+Z"),
        _history_button("redo", "↷", "Redo", "Ctrl+Shift+Z"),
        html.Button("Save", id="save", type="button", **{"data-do": "save"}),
        html.Button("Share", type="button", **{"data-do": "share"}),
        _menu(other_pages, "More pages"),
        html.A("Help", id="help", href=dash.get_relative_path("/help/"), target="_blank"),
    ]
    notifications = dmc.NotificationContainer(allowDragDismiss=False, allowScrollDismiss=False)
    parts = [html.Header(header, className="top"), dash.page_container, _dialog(), notifications]
    theme = {"primaryColor": "blue", "primaryShade": 8, "defaultRadius": "sm"}
    return dmc.MantineProvider(parts, theme=theme, forceColorScheme="light")
