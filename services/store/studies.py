"""Saved studies and share links: one JSON file each, with every setting written out."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from engine.errors import InputError, counted
from services.store import datasets, disk, naming
from services.store.configuration import configuration
from services.store.naming import clean_name
from services.study.migrations import require_known
from services.study.study import Study

VERSION = 1  # of the entry; the study within has a version of its own
LONGEST_NAME = naming.LONGEST_NAME
_MOST_PER_USER = 1000

Kind = Literal["study", "link"]


@dataclass(frozen=True)
class Saved:
    """A study is its owner's alone. A link never changes, and opens for anyone who has its id."""

    id: str
    kind: Kind
    name: str
    owner: str
    saved: str
    study: Study


def save(study: Study, name: object, owner: str, *, kind: Kind = "study", over: str = "") -> Saved:
    """Store a new entry, or replace the study with the id `over`. Data that belongs to another user
    is copied, so that saved work never depends on theirs."""
    name = clean_name(name)
    if over:
        load(over, owner)
    elif len(_files(owner)) >= _MOST_PER_USER:
        raise InputError(f"Each user may keep {_MOST_PER_USER:,} studies and links. Delete some.")
    own = {old: datasets.owned(datasets.load(old), owner).id for old in study.dataset_ids}
    entry = Saved(over or disk.new_id(), kind, name, owner, disk.now(), study.with_ids(own))
    content = vars(entry) | {"version": VERSION, "study": entry.study.to_dict()}
    target = configuration().folder("studies") / f"{entry.id}.{owner}.json"
    with disk.staging() as folder:
        disk.write_json(folder / "study", content)
        disk.publish(folder / "study", target)
    return entry


def load(identifier: str, owner: str, kind: Kind = "study") -> Saved:
    for path in _files("*" if kind == "link" else owner, identifier):
        if (entry := _read(path)).kind == kind:
            return entry
    raise disk.Missing(
        "This link is incomplete, or its owner has withdrawn it. Ask them for a new one."
        if kind == "link"
        else "You have no such study. To see a colleague's, ask them for a share link."
    )


def listing(owner: str) -> tuple[list[Saved], list[str]]:
    """Newest first; and why any others cannot be opened."""
    found, problems = [], []
    for path in _files(owner):
        try:
            found.append(_read(path))
        except InputError as error:
            problems.append(str(error))
    return sorted(found, key=lambda entry: (entry.saved, entry.name), reverse=True), problems


def delete(identifier: str, owner: str) -> None:
    if not (paths := _files(owner, identifier)):
        raise disk.Missing("You have no such study or link.")
    with suppress(FileNotFoundError):
        paths[0].unlink()


def delete_dataset(identifier: str, owner: str) -> None:
    if users := [e.name for e in listing(owner)[0] if identifier in e.study.dataset_ids]:
        raise InputError(
            f"This dataset is used by {counted(len(users), 'saved item')}, such as “{users[0]}”. "
            "Delete those studies and links first."
        )
    datasets.delete(identifier, owner)


def _files(owner: str, identifier: str | None = None) -> list[Path]:
    """`owner` comes from `owners.user`, never from a request's own text."""
    if identifier is not None and not disk.is_id(identifier):
        return []
    return list(configuration().folder("studies").glob(f"{identifier or '*'}.{owner}.json"))


def _read(path: Path) -> Saved:
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        require_known(content.pop("version"), VERSION, "saved study")
        return Saved(study=Study.parse(content.pop("study")), **content)
    except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError, FileNotFoundError):
        raise InputError(
            f"The saved study {path.name[:8]} is damaged. Restore it from a backup."
        ) from None
