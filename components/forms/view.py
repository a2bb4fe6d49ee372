"""The view that a page shows after an edit, and the state that the browser keeps between edits."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from components.forms.form import Edit, Props
from engine.errors import InputError
from services.compute import jobs
from services.study.study import declaration

PAGE_JOB = "page"  # the stage of a job that draws a whole page


@dataclass(frozen=True)
class Steady:
    """Content that is built and sent only when its `key` changes."""

    key: str
    build: Callable[[], Any]


@dataclass
class View:
    """A page's new content by output id, and any errors that leave it worth showing. While a job is
    `pending`, the page shows its progress and draws again when it ends. `kept` is plain data that
    comes back as the second argument of the page's next `render`."""

    content: Mapping[str, Any]
    errors: Sequence[InputError] = ()
    pending: jobs.Pending | None = None
    kept: dict[str, Any] | None = None
    keys: Mapping[str, str] = field(default_factory=dict)  # of the `Steady` content, once built
    is_heavy: bool = False  # it was too slow to draw within a request

    @property
    def is_deferred(self) -> bool:
        """True if a background job is still drawing the whole page."""
        return bool(self.pending and self.pending.job.stage == PAGE_JOB)


@dataclass(frozen=True)
class Memory:
    """The state that the browser holds between edits. The scripts read the first eight fields."""

    study: str  # as a token
    visit: str
    opened: dict[str, Any] | None  # the saved study or link in view
    label: str = ""  # the name of the data source
    changes: Props = field(default_factory=dict)  # for the browser to apply, by component id
    done: int = 0  # the number of the last command carried out
    outcomes: dict[str, str] = field(default_factory=dict)  # why each new command failed, or ""
    refuses: bool = False  # a control holds something that is not in the study
    digests: dict[str, str] = field(default_factory=dict)  # of the controls' states
    steady: dict[str, str] = field(default_factory=dict)  # keys of the `Steady` content in view
    kept: dict[str, Any] | None = None
    drawn: str = ""  # key of what the results show
    status: str = "waiting"  # or "current", "busy", "stale" or "failed"
    banner: str = ""
    job: list[str] | None = None  # the stage of a pending job, and the job, sealed
    finished: Any = None  # the latest signal that something has changed on the server
    news: int = 0  # the number of such signals, except those for the page's own job
    is_heavy: bool = False

    @property
    def locked(self) -> bool:
        return bool(self.opened and self.opened["shared"])


def with_results(memory: Memory, view: View, edit: Edit) -> Memory:
    """Record an edit and its view. A failed draw keeps the old results, and so their memory."""
    outcomes = {str(number): text for number, text in edit.outcomes.items()}
    done = max([memory.done, *edit.outcomes])
    memory = replace(memory, done=done, outcomes=outcomes, refuses=bool(edit.refused))
    if not view.content:
        return memory
    return replace(memory, steady=dict(view.keys), kept=view.kept, is_heavy=view.is_heavy)


def with_outcome(memory: Memory, view: View, errors: Mapping[str, str], states: Props) -> Memory:
    """Record whether the results are current, the banner's text, and any pending job."""
    if view.is_deferred:
        status, words = "waiting" if memory.status in ("waiting", "failed") else "busy", []
    elif view.content and memory.refuses:
        lead = "These results leave out an entry that was refused."
        status, words = "stale", [lead, *errors.values()]
    elif view.content:
        beside_controls = {state.get("error") for state in states.values()}
        status, words = "current", [text for text in errors.values() if text not in beside_controls]
    elif memory.status in ("current", "busy", "stale"):
        lead = "Out of date: these results could not be brought up to date."
        status, words = "stale", [lead, *errors.values()]
    else:
        status, words = "failed", ["No result yet.", *errors.values()]
    job = [view.pending.job.stage, view.pending.job.sealed()] if view.pending else None
    return replace(memory, status=status, banner=" ".join(words), job=job)


def frame_changes(old: Memory, new: Memory) -> Props:
    """Return the changes to the banner, the dimming of the results, and the progress bar."""
    changes: Props = {}
    if (new.status, new.banner) != (old.status, old.banner):
        changes["banner"] = {"children": new.banner}
        changes["results"] = {"className": f"results {new.status}"}
    if new.job or old.job:
        changes["job"] = {"hidden": not new.job}
        changes["timer"] = {"disabled": not new.job}
        changes["job-status"] = {"children": "starting…"}
    if new.job and new.job[0] == PAGE_JOB:
        is_busy = new.status == "busy"
        lead = "The results below are from before your last change. " if is_busy else ""
        changes["job-label"] = {"children": f"{lead}Computing: "}
        undo = {"data-history": "undo", "data-command": None}
        changes["job-cancel"] = {"hidden": not is_busy, **undo}
    elif new.job:
        switch_off = json.dumps({"do": "set", "changes": {new.job[0]: False}})
        changes["job-label"] = {"children": f"{declaration(new.job[0]).label}: "}
        changes["job-cancel"] = {"hidden": False, "data-command": switch_off, "data-history": None}
    return changes
