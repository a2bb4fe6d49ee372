"""What every page does alike: controls edit the study, and results are drawn from it."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import dash
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from components import widgets
from components.controls import control
from engine.errors import InputError
from engine.records.options import Question
from pages._fields import Field
from pages._opening import opening
from services import jobs
from services.analysis import Analysis
from services.cache import key_of
from services.incidents import incident
from services.storage import new_id
from services.study import Study
from services.tables import TABLES


@dataclass
class View:
    """What a page shows: new content by output id, and any error that leaves it worth showing.
    While a job is `pending`, the page shows its progress and draws again when it ends."""

    content: Mapping[str, Any]
    errors: list[InputError] = field(default_factory=list)
    pending: jobs.Pending | None = None


@dataclass(frozen=True)
class Page:
    """`sidebar` holds fields, and functions that build any other component.

    `body` builds the result area. `outputs` maps the ids in it that `render` fills to the property
    it fills. `job` names the switch, if any, whose result is computed in the background.
    """

    name: str
    sidebar: Sequence[Field | Callable[[], Any]]
    body: Callable[[], list[Any]]
    outputs: Mapping[str, str]
    render: Callable[[Analysis], View]
    job: str = ""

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
            Input(self.id("finished"), "data"),
            State(memory, "data"),
        )(self.update)
        dash.callback(
            Input(self.id("timer"), "n_intervals"), State(memory, "data"), prevent_initial_call=True
        )(self.poll)
        dash.clientside_callback("memory => seacontour.remember(memory)", Input(memory, "data"))

    def layout(self, **query: Any) -> Any:
        opened = opening(**query)
        notice = html.P(opened.problem, className="banner", role="alert")
        if (study := opened.study) is None:
            return html.Main(
                [notice, widgets.go("Start a new study", dash.get_relative_path("/"), "")]
            )
        analysis, link = Analysis(study), opened.for_browser
        locked = bool(link and link["shared"])
        states = {f.name: f.state(analysis) for f in self.fields}

        def build(item: Field | Callable[[], Any]) -> Any:
            if not isinstance(item, Field):
                return item()
            state = dict(states[item.name])
            hidden, name = state.pop("hidden"), self.id(item.name)
            parts = [
                control(
                    item.kind,
                    id=name,
                    label=item.label,
                    description=item.help,
                    value=item.value(analysis),
                    disabled=locked and not item.view_only,
                    **state,
                ),
                item.below(name) if item.below else None,
            ]
            return html.Div(parts, id=f"{name}-box", hidden=hidden)

        rare = [item for item in self.fields if item.more]
        side = [build(item) for item in self.sidebar if item not in rare]
        if rare:
            more = [html.Summary("More"), html.Div([build(item) for item in rare])]
            side.append(html.Details(more, id=self.id("more")))
        memory: dict[str, Any] = {"study": study.token(), "states": _digests(states), "drawn": None}
        memory |= {"opened": link, "locked": locked, "visit": new_id()}
        results = html.Div(self.body(), id=self.id("results"), className="results waiting")
        banner = html.P(id=self.id("banner"), className="banner", role="alert")
        job = None
        if self.job:
            job = widgets.job(self.id("job"), self.field(self.job).label, switch=self.id(self.job))
        return html.Div(
            [
                dcc.Store(id=self.id("memory"), data=memory),
                dcc.Store(id=self.id("finished")),
                dcc.Interval(id=self.id("timer"), interval=400, disabled=True),
                html.Aside(side, **{"aria-label": "Settings"}) if side else None,
                html.Main([notice, banner, job, results]),
            ],
            className=f"page page-{self.name}" + " read-only" * locked,
        )

    def update(self, *arguments: Any) -> tuple[Any, ...]:
        """One round trip per edit: apply it, mend the other controls, and draw.

        Changes to other components travel inside the memory, for the browser to apply. Dash drops
        the outputs of a call that a newer one has overtaken, but would still run its `set_props`.
        """
        *values, finished, memory = arguments
        typed = dict(zip((f.name for f in self.fields), values, strict=True))
        if memory["locked"]:
            typed = {f.name: typed[f.name] if f.view_only else None for f in self.fields}
        before = Study.from_token(memory["study"])
        earlier = Analysis(before)
        shown = {f.name: f.value(earlier) for f in self.fields}
        study, refused = self._apply(before, typed, shown)
        drawn = key_of(study.token(), finished, sorted(map(str, refused.values())))
        if drawn == memory["drawn"]:
            raise PreventUpdate

        analysis = Analysis(study)
        view = View({}) if refused else self._view(analysis)
        errors = {error.about: self._wording(error) for error in view.errors}
        errors |= {name: error.for_page for name, error in refused.items()}
        states = {f.name: f.state(analysis) for f in self.fields}
        changes: dict[str, dict[str, Any]] = defaultdict(dict)
        for f in self.fields:
            if f.name not in refused and (value := f.value(analysis)) not in (
                shown[f.name],
                typed[f.name],
            ):
                changes[f.name][f.prop] = value
            if f.name in errors and not states[f.name]["hidden"]:
                states[f.name]["error"] = errors[f.name]
                if f.more:
                    changes["more"]["open"] = True
        digests = _digests(states)
        for f in self.fields:
            if digests[f.name] != memory["states"][f.name]:
                state = {"error": None, **states[f.name]}
                changes[f"{f.name}-box"]["hidden"] = state.pop("hidden")
                if f.kind == "slider":
                    changes[f"{f.name}-frame"]["error"] = state.pop("error")
                changes[f.name] |= state if f.kind != "heading" else {}

        beside = {state["error"] for state in states.values() if "error" in state}
        banner = " ".join(text for text in errors.values() if text not in beside)
        has_results = bool(view.content) or memory.get("has_results", False)
        status = "" if view.content else "stale" if has_results else "failed"
        if status:
            lead = "Out of date: these results are from before your last change."
            banner = f"{lead if has_results else 'No result yet.'} {' '.join(errors.values())}"
        if [banner, status] != memory.get("status"):
            changes["banner"]["children"] = banner
            changes["results"]["className"] = f"results {status}"
        if view.pending or memory.get("job"):
            changes["job"]["hidden"] = changes["timer"]["disabled"] = view.pending is None
            changes["job-status"]["children"] = "starting…"
        memory = memory | {
            "study": study.token(),
            "label": _label(analysis),
            "states": digests,
            "drawn": drawn,
            "has_results": has_results,
            "status": [banner, status],
            "job": view.pending and [view.pending.kind, view.pending.token],
            "changes": {self.id(name): props for name, props in changes.items()},
        }
        return memory, *[view.content.get(name, no_update) for name in self.outputs]

    def poll(self, tick: int, memory: Mapping[str, Any]) -> None:
        """Asking after the job is also what keeps it running."""
        if not memory.get("job"):
            return
        try:
            state = jobs.watch(memory["job"][0], Analysis(Study.from_token(memory["job"][1])))
        except InputError:
            state = None  # the page will show it
        if isinstance(state, jobs.Pending):
            set_props(self.id("job-status"), {"children": widgets.progress(state.share)})
        else:
            set_props(self.id("timer"), {"disabled": True})
            set_props(self.id("finished"), {"data": tick})

    def _wording(self, error: InputError) -> str:
        elsewhere = isinstance(error, Question) and error.about not in (f.name for f in self.fields)
        return error.for_page + " This is on the Data page." * elsewhere

    def _apply(
        self, before: Study, typed: Mapping[str, Any], shown: Mapping[str, Any]
    ) -> tuple[Study, dict[str, InputError]]:
        """Every control that differs from the study, since edits can overtake one another."""
        study, refused = before, {}
        for f in self.fields:
            if typed[f.name] is None or typed[f.name] in (shown[f.name], f.read(study)):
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
            return View({}, [incident(f"page {self.name} of study {analysis.study.token()}")])


def _label(analysis: Analysis) -> str:
    try:
        return analysis.source_label
    except InputError:
        return ""


def _digests(states: Mapping[str, Any]) -> dict[str, str]:
    """Only controls whose state changed are sent again; redrawing all would double the wait."""
    return {name: key_of(state)[:8] for name, state in states.items()}


def in_background(
    analysis: Analysis, kind: str
) -> tuple[Analysis, list[InputError], jobs.Pending | None]:
    """For the study's switch `kind`: start its job, and until that ends give the study without
    it."""
    if not (analysis.study.get(kind) and analysis.has_record):
        return analysis, [], None
    without = analysis.varied(analysis.study.updated({kind: False}))
    try:
        state = jobs.watch(kind, analysis)
    except InputError as error:
        return without, [error], None
    return (without, [], state) if isinstance(state, jobs.Pending) else (analysis, [], None)


def download_url(analysis: Analysis, file: str, name: str = "") -> str:
    query = {"s": analysis.study.token()} | ({"name": name} if name else {})
    return dash.get_relative_path(f"/download/{file}?{urlencode(query)}")


def table(analysis: Analysis, name: str, **also: str) -> Any:
    """The table `name` of the study with its CSV link, and a link for each further table."""
    links = {"CSV": name} | {text.replace("_", " "): other for text, other in also.items()}
    tools = [widgets.link(text, download_url(analysis, f"{to}.csv")) for text, to in links.items()]
    content = TABLES[name](analysis)
    return widgets.table(content, tools, id=f"{name}-table") if content.rows else None
