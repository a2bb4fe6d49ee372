"""Saved studies and share links: making, changing and deleting them without losing work."""

import shutil
from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from engine.errors import InputError, counted
from services.store import datasets, disk, entries, loans, revisions
from services.store.configuration import configuration
from services.store.entries import Kind, Saved, Terms
from services.store.naming import clean_name
from services.study.study import Study

_MOST_PER_USER = 1000
_NO_STUDY = "You have no such study. To see a colleague's, ask them for a share link."
_NO_LINK = "This link is incomplete, or its owner has withdrawn it. Ask them for a new one."

Expected = Collection[str] | None  # the revisions that a change may replace; None for any


class Stale(InputError):
    """The study has changed since the revision that the user started from."""

    def __init__(self, latest: Saved) -> None:
        super().__init__(
            f"“{latest.name}” has been changed since you opened it: revision {latest.revision} "
            f"was saved on {latest.saved[:10]} at {latest.saved[11:16]} UTC."
        )
        self.latest = latest


def save(
    study: Study,
    name: object,
    owner: str,
    *,
    kind: Kind = "study",
    terms: Mapping[str, object] | None = None,
    over: str = "",
    expected: Expected = None,
) -> Saved:
    """Store a new study, a link on these `terms`, or a new revision of the study `over`."""
    name = clean_name(name)
    with _lock(owner):
        if not over:
            return _add(kind, study, name, owner, _changed(Terms(), terms or {}))
        latest = _latest(over, owner, expected)
        return _revise(replace(latest, name=name, study=_with_own_data(study, owner)))


def set_terms(identifier: str, owner: str, terms: Mapping[str, object]) -> Saved:
    with _lock(owner):
        link = entries.read(_path(identifier, owner))
        if link.kind != "link":
            raise disk.Missing("You have no such link.")
        link = replace(link, terms=_changed(link.terms, terms))
        entries.write(link)
    return link


def rename(identifier: str, name: object, owner: str, expected: Expected = None) -> Saved:
    """Rename a study as a new revision, so that a tab with the old name cannot put it back."""
    name = clean_name(name)
    with _lock(owner):
        latest = _latest(identifier, owner, expected)
        return latest if name == latest.name else _revise(replace(latest, name=name))


def restore(identifier: str, number: int, owner: str) -> Saved:
    """Save an earlier revision's settings as a new revision. This also repairs a damaged study."""
    with _lock(owner):
        path = _path(identifier, owner)
        earlier = revisions.load(path, number)
        if not has_data(earlier):
            raise InputError(
                f"Revision {number} uses data that have been deleted or cannot be read. Open it, "
                "pick the data again, and save."
            )
        try:
            return _revise(replace(load(identifier, owner), study=earlier.study))
        except entries.Unreadable:
            lost = revisions.numbers(path)[0] + 1
        if path.is_dir():
            shutil.rmtree(path)
        with suppress(OSError):
            revisions.keep(path, lost)
        return _write_after(replace(earlier, revision=lost))


def load(identifier: str, owner: str, revision: int | None = None) -> Saved:
    """Return the owner's study at the given revision, by default the latest."""
    path = _path(identifier, owner, _NO_STUDY)
    if revision is not None and revision in revisions.numbers(path):
        return revisions.load(path, revision)
    if (entry := entries.read(path)).kind != "study":
        raise disk.Missing(_NO_STUDY)
    return entry if revision in (None, entry.revision) else revisions.load(path, revision or 0)


def open_link(identifier: str) -> Saved:
    """Return the link as its readers see it, with loan ids for its data."""
    try:
        link = entries.read(_path(identifier, "*", _NO_LINK))
    except entries.Unreadable as error:
        raise disk.Missing(f"{error} Tell whoever gave you the link.") from None
    if link.kind != "link":
        raise disk.Missing(_NO_LINK)
    if link.terms.has_ended:
        raise disk.Missing(f"This link ended on {link.terms.ends}. Ask its owner for a new one.")
    return replace(link, study=loans.lent(link))


def earlier(identifier: str, owner: str) -> list[Saved]:
    """Return the study's earlier revisions, newest first, even if its latest is damaged."""
    return revisions.listing(_path(identifier, owner))


def has_data(entry: Saved) -> bool:
    try:
        return all(map(datasets.load, entry.study.dataset_ids))
    except InputError:
        return False


def listing(owner: str) -> tuple[list[Saved], list[str]]:
    """Return the owner's studies and links, newest first, and why any others cannot be opened."""
    found, problems = survey(owner)
    return found, list(problems.values())


def survey(owner: str) -> tuple[list[Saved], dict[str, str]]:
    """Return the same as `listing`, but with the problems keyed by id."""
    found, problems = [], {}
    for path in sorted(entries.paths(owner)):
        try:
            with suppress(disk.Missing):
                found.append(entries.read(path))
        except entries.Unreadable as error:
            problems[entries.id_of(path)] = str(error)
    return sorted(found, key=lambda entry: (entry.saved, entry.name), reverse=True), problems


def delete(identifier: str, owner: str) -> None:
    with _lock(owner):
        path = _path(identifier, owner)
        if path.is_dir():
            shutil.rmtree(path)
        path.unlink(missing_ok=True)
        revisions.delete(path)


def delete_dataset(identifier: str, owner: str) -> None:
    """Delete a dataset unless a saved study or link uses it. Earlier revisions do not count, or
    data could never be replaced; but a damaged study is judged by its last readable revision."""
    with _lock(owner):
        saved, damaged = survey(owner)
        saved += [entry for study in damaged for entry in earlier(study, owner)[:1]]
        if users := [e.name for e in saved if identifier in e.study.dataset_ids]:
            raise InputError(
                f"This dataset is used by {counted(len(users), 'saved item')}, such as "
                f"“{users[0]}”. Delete those studies and links first."
            )
        datasets.delete(identifier, owner)


def _lock(owner: str) -> AbstractContextManager[object]:
    """Return the lock on changes to a user's studies, shared by all who use the data folder."""
    from filelock import FileLock

    return FileLock(configuration().folder("locks") / f"studies.{owner}")


def _path(identifier: str, owner: str, missing: str = "You have no such study or link.") -> Path:
    if not (found := entries.paths(owner, identifier)):
        raise disk.Missing(missing)
    return found[0]


def _latest(identifier: str, owner: str, expected: Expected) -> Saved:
    try:
        latest = load(identifier, owner)
    except disk.Missing:
        raise disk.Missing(
            "You have no such study; it may have been deleted in another tab. Save it as new to "
            "keep this work."
        ) from None
    if expected is not None and str(latest.revision) not in expected:
        raise Stale(latest)
    return latest


def _add(kind: Kind, study: Study, name: str, owner: str, terms: Terms) -> Saved:
    if len(entries.paths(owner)) >= _MOST_PER_USER:
        raise InputError(f"Each user may keep {_MOST_PER_USER:,} studies and links. Delete some.")
    study = _with_own_data(study, owner)
    entry = Saved(disk.new_id(), kind, name, owner, disk.now(), study, terms=terms)
    entries.write(entry)
    return entry


def _revise(changed: Saved) -> Saved:
    """Archive the stored revision, whose number `changed` still has, and write the next one."""
    revisions.keep(changed.path, changed.revision)
    return _write_after(changed)


def _write_after(changed: Saved) -> Saved:
    # Never reuse a number, even if the latest file is an older one restored from a backup.
    last = max([changed.revision, *revisions.numbers(changed.path)])
    entry = replace(changed, revision=last + 1, saved=disk.now())
    entries.write(entry)
    revisions.drop_oldest(entry.path)
    return entry


def _with_own_data(study: Study, owner: str) -> Study:
    """Return the study with other users' data copied, so that it never depends on theirs."""
    loans.require_copying(study)
    own = {old: datasets.owned(datasets.load(old), owner).id for old in study.dataset_ids}
    return study.with_ids(own)


def _changed(terms: Terms, given: Mapping[str, object]) -> Terms:
    may_copy, ends = given.get("may_copy", terms.may_copy), given.get("ends", terms.ends)
    if not isinstance(may_copy, bool):
        raise InputError("“may_copy” must be true or false.")
    if ends is None or ends == "":
        return Terms(may_copy)
    try:
        new = Terms(may_copy, date.fromisoformat(ends if isinstance(ends, str) else "").isoformat())
    except ValueError:
        raise InputError("Give the link's last day as year-month-day, or leave it empty.") from None
    if new.has_ended and new.ends != terms.ends:
        raise InputError(f"{new.ends} has passed. Choose today or a later day, in UTC.")
    return new
