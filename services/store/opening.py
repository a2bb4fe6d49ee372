"""Find the study that a page's address refers to."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from services.store import loans, studies
from services.store.entries import Saved
from services.study.study import Study, example


@dataclass(frozen=True)
class Opening:
    """The study opened by an address. `saved` is the study or link that it came from. The tab
    started from `revision`, whose settings are `base`. `problem` says why the address failed."""

    study: Study | None
    saved: Saved | None = None
    problem: str = ""
    revision: int = 1
    base: Study | None = None
    unchanged: Saved | None = None  # the stored entry, if the study is just as that has it

    @property
    def for_browser(self) -> dict[str, Any] | None:
        if (saved := self.saved) is None:
            return None
        return vars(saved.terms) | {
            "id": saved.id,
            "name": saved.name,
            "token": self.base.token() if self.base else "",
            "shared": saved.kind == "link",
            "revision": self.revision,
            "is_earlier": self.revision != saved.revision,
        }


def opening(query: Mapping[str, Any], owner: str) -> Opening:
    """Open the query's `shared` link, saved `study`, or settings `s`, which may be unsaved changes
    to a `revision` of that study. A link that fails shows nothing, so that the example is not
    mistaken for the shared study."""
    s, source, study, shared = map(query.get, ("s", "source", "study", "shared"))
    saved = base = None
    try:
        if shared is not None:
            link = studies.open_link(shared)
            return Opening(link.study, link, base=link.study, unchanged=link)
        revision = _number(query.get("revision"))
        if study is not None and not s:
            saved = base = studies.load(study, owner, revision)
            revision = base.revision
    except InputError as error:
        return Opening(None, problem=str(error))
    try:
        found = Study.from_token(s) if s else base.study if base else example()
        found = found.with_source(str(source)) if source else found
    except InputError as error:
        return Opening(example(), problem=str(error))
    try:
        loans.require_live(found)
    except InputError as error:
        return Opening(None, problem=str(error))

    revision = revision or 1  # addresses from the first release have no revision
    if study is not None:
        # An address copied from a colleague opens their settings, but not their saved study.
        with suppress(InputError):
            saved = studies.load(study, owner)
            if s and saved.study == found:
                revision = saved.revision  # the tab has no unsaved changes
            base = studies.load(study, owner, revision)
    unchanged = base if base and base.study == found else None
    return Opening(found, saved, "", revision, base.study if base else None, unchanged)


def _number(text: object) -> int | None:
    if text is None:
        return None
    if not (isinstance(text, str) and text.isdecimal() and len(text) < 10):
        raise InputError("The revision in this address is not a number. Copy the whole address.")
    return int(text)
