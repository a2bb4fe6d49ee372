"""The behaviour that all pages share: a form edits the study, and results are drawn from it."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import dash
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from components import widgets
from components.forms.form import Form, Item, digests
from components.forms.view import (
    PAGE_JOB,
    Memory,
    Steady,
    View,
    frame_changes,
    with_outcome,
    with_results,
)
from engine.errors import InputError
from engine.interruption import stopping_when
from engine.records.reading.options import Question
from services.analysis.analysis import Analysis
from services.analysis.slow import SlowStage
from services.compute import jobs
from services.compute.cache import key_of
from services.compute.incidents import incident
from services.store.configuration import configuration
from services.store.disk import new_id
from services.store.opening import opening
from services.store.owners import user
from services.study.study import Study

PAGES: dict[str, "Page"] = {}
_KEEP_SECONDS = 300  # how long a page drawn by a job stays in the cache


class Page:
    """A page of controls and results. `body` builds the result area, and `outputs` maps each id
    that `render` fills to the property it fills. The default is one stack of cards, `NAME-content`.
    A page that `is_personal` differs from user to user."""

    def __init__(
        self,
        name: str,
        controls: Sequence[Item],
        render: Callable[..., View],
        *,
        body: Callable[[], list[Any]] | None = None,
        outputs: Mapping[str, str] | None = None,
        is_personal: bool = False,
    ) -> None:
        self.name, self.render, self.is_personal = name, render, is_personal
        self.form = Form(name, controls)
        self.id = self.form.id
        self.body = body or (lambda: [html.Div(id=self.id("content"), className="stack")])
        self.outputs = outputs or {self.id("content"): "children"}

    def register(self, module: str, *, path: str) -> None:
        title, PAGES[self.name] = self.name.title(), self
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
        instead = " This is the worked example instead." if opened.problem and opened.study else ""
        notice = html.P(opened.problem + instead, className="banner", role="alert")
        if opened.study is None:
            start = widgets.go("Start a new study", dash.get_relative_path("/"), "")
            return html.Main([notice, start])
        analysis = Analysis(opened.study)
        states = self.form.states(analysis, {})
        memory = Memory(opened.study.token(), new_id(), opened.for_browser, digests=digests(states))
        main = [notice, html.P(id=self.id("banner"), className="banner", role="alert")]
        main.append(widgets.job(self.id("job")))
        main.append(html.Div(self.body(), id=self.id("results"), className="results waiting"))
        parts = [
            dcc.Store(id=self.id("memory"), data=asdict(memory)),
            dcc.Store(id=self.id("commands")),
            dcc.Store(id=self.id("finished")),
            dcc.Interval(id=self.id("timer"), interval=300, disabled=True),
            self.form.layout(analysis, states, locked=memory.locked),
            html.Main(main),
        ]
        read_only = " read-only" if memory.locked else ""
        return html.Div(parts, className=f"page page-{self.name}{read_only}")

    def update(self, *arguments: Any) -> tuple[Any, ...]:
        """Apply an edit, draw the results and update the rest of the page, in one round trip.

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
        is_news = finished != old.finished and not (old.job and old.job[0] == PAGE_JOB)
        old = replace(old, finished=finished, news=old.news + is_news)
        is_same = edit.refused and token == old.study
        view = View({}) if is_same else self._view(analysis, old)
        errors = self._messages(view.errors, edit.refused)
        # Some of the controls' states need the same slow stages, and wait for the job too.
        until = time.thread_time() + 0.2
        with stopping_when(lambda: view.is_deferred and time.thread_time() > until):
            states = self.form.states(analysis, errors)

        sent = old.digests | digests(states)
        new = replace(old, study=token, label=_label(analysis), drawn=drawn, digests=sent)
        new = with_outcome(with_results(new, view, edit), view, errors, states)
        if old.job and old.job != new.job:
            with suppress(InputError):
                jobs.release(jobs.Job.unsealed(old.job[1]))
        changes = self.form.changes(analysis, edit, states, old.digests) | frame_changes(old, new)
        new = replace(new, changes={self.id(part): props for part, props in changes.items()})
        return vars(new), *[view.content.get(name, no_update) for name in self.outputs]

    def poll(self, tick: int, stored: dict[str, Any]) -> None:
        """Show the job's progress. Polling is also what keeps the job running."""
        if not (job := Memory(**stored).job):
            return
        try:
            state = jobs.watch(jobs.Job.unsealed(job[1]))
        except InputError:
            state = None  # the page will show it
        if isinstance(state, jobs.Pending):
            bar = widgets.progress(state.share, state.seconds)
            set_props(self.id("job-status"), {"children": bar})
        else:
            set_props(self.id("timer"), {"disabled": True})
            set_props(self.id("finished"), {"data": tick})

    def _view(self, analysis: Analysis, old: Memory) -> View:
        """Draw the page within the request if that is quick, or else in a background job."""
        arguments = {"page": self.name, "study": analysis.study.token(), "kept": old.kept}
        arguments["user"] = user() if self.is_personal else "nobody"
        key = key_of(json.dumps(arguments, sort_keys=True), analysis.stored_files, old.news)
        job = jobs.Job(PAGE_JOB, key, arguments, _KEEP_SECONDS)
        draw = partial(self._draw, analysis, old.kept, old.steady)
        try:
            found = jobs.here_or_as_job(job, draw, patience=0.2 if old.is_heavy else 1)
        except InputError as error:
            return View({}, [error])
        return View({}, pending=found) if isinstance(found, jobs.Pending) else found

    def draw_for_job(self, study: Study, kept: dict[str, Any] | None) -> View:
        start = time.thread_time()
        view = self._draw(Analysis(study), kept, {})
        taken_ms = 1000 * (time.thread_time() - start)
        return replace(view, is_heavy=taken_ms > configuration().inline_ms)

    def _draw(
        self, analysis: Analysis, kept: dict[str, Any] | None, steady: dict[str, str]
    ) -> View:
        """Render the view, and build any `Steady` content that the browser does not yet have."""
        try:
            view = self.render(analysis, kept) if kept else self.render(analysis)
            content, keys = dict(view.content), {}
            for name, part in view.content.items():
                if isinstance(part, Steady):
                    keys[name] = part.key[:16]
                    content[name] = no_update if keys[name] == steady.get(name) else part.build()
            return replace(view, content=content, keys=keys)
        except InputError as error:
            return View({}, [error])
        except Exception:
            return View({}, [incident(f"page {self.name} of study {analysis.study.token()}")])

    def _messages(
        self, errors: Sequence[InputError], refused: Mapping[str, InputError]
    ) -> dict[str, str]:
        """Return the error messages, keyed by the name of the field that each is about."""
        messages = {}
        for error in errors:
            elsewhere = isinstance(error, Question) and error.about not in self.form.fields
            where = " This is on the Data page." if elsewhere else ""
            messages[error.about] = error.for_page + where
        return messages | {name: error.for_page for name, error in refused.items()}


def _label(analysis: Analysis) -> str:
    try:
        return analysis.source_label
    except InputError:
        return ""


def in_background(
    analysis: Analysis, stage: SlowStage
) -> tuple[Analysis, list[InputError], jobs.Pending | None]:
    """Start the stage's job if the study asks for it. Until the job ends, return the analysis with
    that stage switched off."""
    if not stage.is_wanted(analysis):
        return analysis, [], None
    without = analysis.varied(analysis.study.updated({stage.switch: False}))
    try:
        state = jobs.watch(stage.job(analysis))
    except InputError as error:
        return without, [error], None
    return (without, [], state) if isinstance(state, jobs.Pending) else (analysis, [], None)
