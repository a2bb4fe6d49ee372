"""What every page does alike: controls edit the study, and results are drawn from it."""

import logging
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import dash
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from components import widgets
from components.controls import control
from engine.errors import InputError
from engine.records.options import Question
from pages._fields import Field
from services.analysis import Analysis
from services.cache import key_of
from services.study import Study
from services.tables import TABLES

_log = logging.getLogger(__name__)


@dataclass
class View:
    """What a page shows: new content by output id, and any error that leaves it worth showing."""

    content: Mapping[str, Any]
    errors: list[InputError] = field(default_factory=list)


@dataclass(frozen=True)
class Page:
    """`sidebar` holds fields, and functions that build any other component.

    `body` builds the result area. `outputs` maps the ids in it that `render` fills to the property
    it fills.
    """

    name: str
    sidebar: Sequence[Field | Callable[[], Any]]
    body: Callable[[], list[Any]]
    outputs: Mapping[str, str]
    render: Callable[[Analysis], View]

    @property
    def fields(self) -> list[Field]:
        return [item for item in self.sidebar if isinstance(item, Field)]

    def field(self, name: str) -> Field:
        return next(f for f in self.fields if f.name == name)

    def id(self, part: str) -> str:
        return f"{self.name}-{part}"

    def register(self, module: str, *, path: str, order: int) -> None:
        title = self.name.title()
        dash.register_page(
            module, path, name=title, title=f"{title} · Seacontour", order=order, layout=self.layout
        )
        memory = self.id("memory")
        dash.callback(
            Output(memory, "data"),
            *[Output(name, prop) for name, prop in self.outputs.items()],
            [Input(self.id(f.name), f.prop) for f in self.fields],
            State(memory, "data"),
        )(self.update)
        dash.clientside_callback("memory => seacontour.remember(memory)", Input(memory, "data"))

    def layout(self, s: str | None = None, source: str | None = None, **_: Any) -> Any:
        link_error = None
        try:
            study = Study.from_token(s)
            study = study.with_source(source) if source else study
        except InputError as error:
            study, link_error = Study(), f"{error} This is the worked example instead."
        analysis = Analysis(study)
        states = {f.name: f.state(analysis) for f in self.fields}

        def build(item: Field | Callable[[], Any]) -> Any:
            if not isinstance(item, Field):
                return item()
            state = dict(states[item.name])
            return html.Div(
                id=self.id(f"{item.name}-box"),
                hidden=state.pop("hidden"),
                children=control(
                    item.kind,
                    id=self.id(item.name),
                    label=item.label,
                    description=item.help,
                    value=item.read(study),
                    **state,
                ),
            )

        rare = [item for item in self.fields if item.more]
        side = [build(item) for item in self.sidebar if item not in rare]
        if rare:
            more = [html.Summary("More"), html.Div([build(item) for item in rare])]
            side.append(html.Details(more, id=self.id("more")))
        memory = {"study": study.token(), "states": _digests(states), "drawn": None}
        results = html.Div(self.body(), id=self.id("results"), className="results waiting")
        banner = html.P(id=self.id("banner"), className="banner", role="alert")
        notice = html.P(link_error, className="banner", role="alert")
        return html.Div(
            [
                dcc.Store(id=self.id("memory"), data=memory),
                html.Aside(side, **{"aria-label": "Settings"}),
                html.Main([notice, banner, results]),
            ],
            className="page",
        )

    def update(self, *arguments: Any) -> tuple[Any, ...]:
        """One round trip per edit: apply it, mend the other controls, and draw."""
        *values, memory = arguments
        typed = dict(zip((f.name for f in self.fields), values, strict=True))
        before = Study.from_token(memory["study"])
        study, refused = self._apply(before, typed)
        drawn = key_of(study.token(), sorted(map(str, refused.values())))
        if drawn == memory["drawn"]:
            raise PreventUpdate

        analysis = Analysis(study)
        view = View({}) if refused else self._view(analysis)
        errors = {error.about: self._wording(error) for error in view.errors} | {
            name: error.for_page for name, error in refused.items()
        }
        states = {f.name: f.state(analysis) for f in self.fields}
        for f in self.fields:
            if f.name not in refused and f.read(study) not in (f.read(before), typed[f.name]):
                set_props(self.id(f.name), {f.prop: f.read(study)})
            if f.name in errors and not states[f.name]["hidden"]:
                states[f.name]["error"] = errors[f.name]
                if f.more:
                    set_props(self.id("more"), {"open": True})
        digests = _digests(states)
        for name, state in states.items():
            if digests[name] != memory["states"][name]:
                self._set_state(name, state)

        beside = {state["error"] for state in states.values() if "error" in state}
        banner = " ".join(text for text in errors.values() if text not in beside)
        has_results = bool(view.content) or memory.get("has_results", False)
        status = "" if view.content else "stale" if has_results else "failed"
        if status:
            lead = "Out of date: these results are from before your last change."
            banner = f"{lead if has_results else 'No result yet.'} {' '.join(errors.values())}"
        set_props(self.id("banner"), {"children": banner})
        set_props(self.id("results"), {"className": f"results {status}"})
        memory = {
            "study": study.token(),
            "states": digests,
            "drawn": drawn,
            "has_results": has_results,
        }
        return memory, *[view.content.get(name, no_update) for name in self.outputs]

    def _wording(self, error: InputError) -> str:
        elsewhere = isinstance(error, Question) and self.name != "data"
        return error.for_page + " This is on the Data page." * elsewhere

    def _apply(
        self, before: Study, typed: Mapping[str, Any]
    ) -> tuple[Study, dict[str, InputError]]:
        """Every control that differs from the study, since edits can overtake one another."""
        study, refused = before, {}
        for f in self.fields:
            if typed[f.name] is None or typed[f.name] in (f.read(before), f.read(study)):
                continue
            try:
                study = study.updated(f.write(study, typed[f.name]))
            except InputError as error:
                refused[f.name] = error
        return study, refused

    def _view(self, analysis: Analysis) -> View:
        try:
            return self.render(analysis)
        except InputError as error:
            return View({}, [error])
        except Exception:
            incident = secrets.token_hex(4)
            _log.exception("Error %s on study %s", incident, analysis.study.token())
            text = (
                "Seacontour failed on these settings. Undo your last change, and report error "
                f"{incident} to whoever runs the server."
            )
            return View({}, [InputError(text)])

    def _set_state(self, name: str, state: Mapping[str, Any]) -> None:
        props = {"error": None, **state}
        set_props(self.id(f"{name}-box"), {"hidden": props.pop("hidden")})
        if self.field(name).kind != "heading":
            set_props(self.id(name), props)


def _digests(states: Mapping[str, Any]) -> dict[str, str]:
    """Only controls whose state changed are sent again; redrawing all would double the wait."""
    return {name: key_of(state)[:8] for name, state in states.items()}


def download_url(analysis: Analysis, file: str) -> str:
    return dash.get_relative_path(f"/download/{file}?s={analysis.study.token()}")


def table(analysis: Analysis, name: str, **also: str) -> Any:
    """The table `name` of the study with its CSV link, and a link for each further table."""
    links = {"CSV": name} | {text.replace("_", " "): other for text, other in also.items()}
    urls = {text: download_url(analysis, f"{target}.csv") for text, target in links.items()}
    return widgets.table(TABLES[name](analysis), urls, id=f"{name}-table")
