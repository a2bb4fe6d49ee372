"""What every page does alike: a form edits the study, and results are drawn from it."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import dash
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from components import widgets
from components.forms.field import Field
from components.forms.form import Edit, Form, Props, digests
from engine.errors import InputError
from engine.records.options import Question
from services.analysis.analysis import Analysis
from services.analysis.slow import SLOW_STAGES, SlowStage
from services.compute import jobs
from services.compute.cache import key_of
from services.compute.incidents import incident
from services.store.disk import new_id
from services.store.opening import opening
from services.store.owners import user
from services.study.study import Study, declaration


@dataclass(frozen=True)
class Steady:
    """Content that is built and sent only when its `key` changes."""

    key: str
    build: Callable[[], Any]


@dataclass
class View:
    """What a page shows: new content by output id, and any error that leaves it worth showing.
    While a job is `pending`, the page shows its progress and draws again when it ends. What it asks
    to be `kept` is plain data, and comes back as the second argument of its next `render`."""

    content: Mapping[str, Any]
    errors: Sequence[InputError] = ()
    pending: jobs.Pending | None = None
    kept: dict[str, Any] | None = None
    keys: Mapping[str, str] = field(default_factory=dict)  # of the `Steady` content, once built


@dataclass(frozen=True)
class Memory:
    """What the browser holds between edits. The scripts read the first eight."""

    study: str  # as a token
    visit: str
    opened: dict[str, Any] | None  # the saved study or link in view
    label: str = ""  # of the data
    changes: Props = field(default_factory=dict)  # for the browser to apply, by component id
    done: int = 0  # the number of the last command carried out
    outcomes: dict[str, str] = field(default_factory=dict)  # why each of the latest failed, or ""
    refuses: bool = False  # a control holds something that is not in the study
    digests: dict[str, str] = field(default_factory=dict)  # of the controls' states
    steady: dict[str, str] = field(default_factory=dict)  # keys of the `Steady` content in view
    kept: dict[str, Any] | None = None
    drawn: str = ""  # key of what the results show
    status: str = "waiting"  # or "current", "stale" or "failed"
    banner: str = ""
    job: list[str] | None = None  # the switch and the token of a pending job

    @property
    def locked(self) -> bool:
        return bool(self.opened and self.opened["shared"])


class Page:
    """`body` builds the result area, and `outputs` maps the ids in it that `render` fills to the
    property it fills. By default that is one stack of cards, `NAME-content`. A page that `has_jobs`
    has a place for their progress."""

    def __init__(
        self,
        name: str,
        controls: Sequence[Field | Callable[[], Any]],
        render: Callable[..., View],
        *,
        body: Callable[[], list[Any]] | None = None,
        outputs: Mapping[str, str] | None = None,
        has_jobs: bool = False,
    ) -> None:
        self.name, self.render, self.has_jobs = name, render, has_jobs
        self.form = Form(name, controls)
        self.id = self.form.id
        self.body = body or (lambda: [html.Div(id=self.id("content"), className="stack")])
        self.outputs = outputs or {self.id("content"): "children"}

    def register(self, module: str, *, path: str) -> None:
        title = self.name.title()
        dash.register_page(
            module, path, name=title, title=f"{title} · Seacontour", layout=self.layout
        )
        memory = self.id("memory"), "data"
        dash.callback(
            Output(*memory),
            *[Output(name, prop) for name, prop in self.outputs.items()],
            [Input(self.id(name), field.prop) for name, field in self.form.fields.items()],
            Input(self.id("commands"), "data"),
            Input(self.id("finished"), "data"),
            State(*memory),
        )(self.update)
        tick = Input(self.id("timer"), "n_intervals")
        dash.callback(tick, State(*memory), prevent_initial_call=True)(self.poll)
        remember = f"memory => seacontour.remember(memory, '{self.name}')"
        dash.clientside_callback(remember, Input(*memory))
        for name in (self.id(n) for n, one in self.form.fields.items() if one.kind == "slider"):
            slid = f"(value, text) => seacontour.slid('{name}', value, text)"
            dash.clientside_callback(
                slid,
                Input(f"{name}-slider", "value"),
                State(name, "value"),
                prevent_initial_call=True,
            )

    def layout(self, **query: Any) -> Any:
        opened = opening(query, user())
        notice = html.P(opened.problem, className="banner", role="alert")
        if opened.study is None:
            start = widgets.go("Start a new study", dash.get_relative_path("/"), "")
            return html.Main([notice, start])
        analysis = Analysis(opened.study)
        states = self.form.states(analysis, {})
        memory = Memory(opened.study.token(), new_id(), opened.for_browser, digests=digests(states))
        main = [notice, html.P(id=self.id("banner"), className="banner", role="alert")]
        if self.has_jobs:
            main.append(widgets.job(self.id("job")))
        main.append(html.Div(self.body(), id=self.id("results"), className="results waiting"))
        parts = [
            dcc.Store(id=self.id("memory"), data=asdict(memory)),
            dcc.Store(id=self.id("commands")),
            dcc.Store(id=self.id("finished")),
            dcc.Interval(id=self.id("timer"), interval=400, disabled=True),
            self.form.layout(analysis, states, locked=memory.locked),
            html.Main(main),
        ]
        read_only = " read-only" if memory.locked else ""
        return html.Div(parts, className=f"page page-{self.name}{read_only}")

    def update(self, *arguments: Any) -> tuple[Any, ...]:
        """One round trip per edit: apply it, draw, and bring the rest of the page up to date.

        Changes to other components travel inside the memory, for the browser to apply. Dash drops
        the outputs of a call that a newer one has overtaken, but would still run its `set_props`.
        """
        *values, commands, finished, stored = arguments
        old = Memory(**stored)
        waiting = [command for command in commands or () if command["number"] > old.done]
        edit = self.form.apply(Study.from_token(old.study), values, waiting, locked=old.locked)
        token = edit.study.token()
        drawn = key_of(token, finished, sorted(map(str, edit.refused.values())))
        if drawn == old.drawn and not waiting:
            raise PreventUpdate

        analysis = Analysis(edit.study)
        is_same = edit.refused and token == old.study
        view = View({}) if is_same else self._view(analysis, old)
        errors = self._messages(view.errors, edit.refused)
        states = self.form.states(analysis, errors)

        new = replace(
            old, study=token, label=_label(analysis), drawn=drawn, digests=digests(states)
        )
        new = _with_results(new, view, edit)
        new = _with_outcome(new, view, errors, states)
        changes = self.form.changes(analysis, edit, states, old.digests) | _frame_changes(old, new)
        new = replace(new, changes={self.id(part): props for part, props in changes.items()})
        return vars(new), *[view.content.get(name, no_update) for name in self.outputs]

    def poll(self, tick: int, stored: dict[str, Any]) -> None:
        """Asking after the job is also what keeps it running."""
        if not (job := Memory(**stored).job):
            return
        switch, token = job
        try:
            state = jobs.watch(SLOW_STAGES[switch].job(Analysis(Study.from_token(token))))
        except InputError:
            state = None  # the page will show it
        if isinstance(state, jobs.Pending):
            set_props(self.id("job-status"), {"children": widgets.progress(state.share)})
        else:
            set_props(self.id("timer"), {"disabled": True})
            set_props(self.id("finished"), {"data": tick})

    def _view(self, analysis: Analysis, old: Memory) -> View:
        """With its `Steady` content built, unless the browser has it."""
        try:
            view = self.render(analysis, old.kept) if old.kept else self.render(analysis)
            content, keys = dict(view.content), {}
            for name, part in view.content.items():
                if isinstance(part, Steady):
                    keys[name] = part.key[:16]
                    content[name] = (
                        no_update if keys[name] == old.steady.get(name) else part.build()
                    )
            return replace(view, content=content, keys=keys)
        except InputError as error:
            return View({}, [error])
        except Exception:
            return View({}, [incident(f"page {self.name} of study {analysis.study.token()}")])

    def _messages(
        self, errors: Sequence[InputError], refused: Mapping[str, InputError]
    ) -> dict[str, str]:
        """By the name of the field that each is about."""
        messages = {}
        for error in errors:
            elsewhere = isinstance(error, Question) and error.about not in self.form.fields
            where = " This is on the Data page." if elsewhere else ""
            messages[error.about] = error.for_page + where
        return messages | {name: error.for_page for name, error in refused.items()}


def _with_results(memory: Memory, view: View, edit: Edit) -> Memory:
    """A failed draw leaves the last results in view, and so what is remembered of them."""
    outcomes = {str(number): text for number, text in edit.outcomes.items()}
    done = max([memory.done, *edit.outcomes])
    memory = replace(memory, done=done, outcomes=outcomes, refuses=bool(edit.refused))
    return replace(memory, steady=dict(view.keys), kept=view.kept) if view.content else memory


def _with_outcome(memory: Memory, view: View, errors: Mapping[str, str], states: Props) -> Memory:
    """Whether the results are current, what the banner says, and which job is awaited."""
    if view.content and memory.refuses:
        status, words = (
            "stale",
            ["These results leave out an entry that was refused.", *errors.values()],
        )
    elif view.content:
        beside_controls = {state.get("error") for state in states.values()}
        status, words = "current", [text for text in errors.values() if text not in beside_controls]
    elif memory.status in ("current", "stale"):
        lead = "Out of date: these results are from before your last change."
        status, words = "stale", [lead, *errors.values()]
    else:
        status, words = "failed", ["No result yet.", *errors.values()]
    job = [view.pending.job.stage, view.pending.job.token] if view.pending else None
    return replace(memory, status=status, banner=" ".join(words), job=job)


def _frame_changes(old: Memory, new: Memory) -> Props:
    """To the banner, the dimming of the results, and the job's progress bar."""
    changes: Props = {}
    if (new.status, new.banner) != (old.status, old.banner):
        changes["banner"] = {"children": new.banner}
        changes["results"] = {"className": f"results {new.status}"}
    if new.job or old.job:
        changes["job"] = {"hidden": not new.job}
        changes["timer"] = {"disabled": not new.job}
        changes["job-status"] = {"children": "starting…"}
    if new.job:
        switch = new.job[0]
        changes["job-label"] = {"children": f"{declaration(switch).label}: "}
        changes["job-cancel"] = {
            "data-command": json.dumps({"do": "set", "changes": {switch: False}})
        }
    return changes


def _label(analysis: Analysis) -> str:
    try:
        return analysis.source_label
    except InputError:
        return ""


def in_background(
    analysis: Analysis, stage: SlowStage
) -> tuple[Analysis, list[InputError], jobs.Pending | None]:
    """Start the stage's job if the study asks for it, and until that ends give the study without
    it."""
    if not stage.is_wanted(analysis):
        return analysis, [], None
    without = analysis.varied(analysis.study.updated({stage.switch: False}))
    try:
        state = jobs.watch(stage.job(analysis))
    except InputError as error:
        return without, [error], None
    return (without, [], state) if isinstance(state, jobs.Pending) else (analysis, [], None)
