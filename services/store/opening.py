"""Which study an address opens."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from services.store import disk, studies
from services.study.study import Study, example


@dataclass(frozen=True)
class Opening:
    """`saved` is the study or link that it came from. `problem` says why the address failed."""

    study: Study | None
    saved: studies.Saved | None = None
    problem: str = ""

    @property
    def for_browser(self) -> dict[str, Any] | None:
        if (saved := self.saved) is None:
            return None
        shared = saved.kind == "link"
        return {"id": saved.id, "name": saved.name, "token": saved.study.token(), "shared": shared}


def opening(query: Mapping[str, Any], owner: str) -> Opening:
    """The query has a `shared` link, a saved `study`, or the settings `s`, which may be unsaved
    changes to that study. A link that fails shows nothing, lest the example be taken for it."""
    s, source, study, shared = map(query.get, ("s", "source", "study", "shared"))
    try:
        if shared is not None:
            link = studies.load(shared, owner, "link")
            return Opening(link.study, link)
        try:
            saved = studies.load(study, owner) if study is not None else None
        except disk.Missing:
            if not s:
                raise
            saved = None  # a colleague's address bar: their settings, but not their saved study
    except InputError as error:
        return Opening(None, problem=str(error))
    try:
        found = Study.from_token(s) if s else saved.study if saved else example()
        return Opening(found.with_source(str(source)) if source else found, saved)
    except InputError as error:
        return Opening(example(), problem=f"{error} This is the worked example instead.")
