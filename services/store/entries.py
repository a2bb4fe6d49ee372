"""The file of a saved study or a share link: JSON, with every setting written out."""

import json
import logging
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from engine.errors import InputError
from services.store import disk
from services.store.configuration import configuration
from services.study import migrations
from services.study.study import Study

VERSION = 2  # of the entry; the study within has a version of its own
Kind = Literal["study", "link"]
_log = logging.getLogger("seacontour")


class Unreadable(InputError):
    """The file is damaged, or from a later release."""


@dataclass(frozen=True)
class Terms:
    """A link's terms: whether readers may download and copy its data, and its last day (UTC)."""

    may_copy: bool = True
    ends: str | None = None

    @property
    def has_ended(self) -> bool:
        return self.ends is not None and self.ends < disk.now()[:10]


@dataclass(frozen=True)
class Saved:
    """A saved study or a share link. Only its owner can open a study. A link's study never changes,
    and anyone with its id can open it, on its `terms`."""

    id: str
    kind: Kind
    name: str
    owner: str
    saved: str
    study: Study
    revision: int = 1
    terms: Terms = Terms()

    @property
    def path(self) -> Path:
        return configuration().folder("studies") / f"{self.id}.{self.owner}.json"


class _FirstVersion(BaseModel):
    model_config = ConfigDict(strict=True, defer_build=True)

    version: int = Field(ge=1)
    kind: Kind
    name: str = Field(min_length=1)
    saved: str
    study: dict[str, Any]


class _Stored(_FirstVersion):
    """The current file format. It has no defaults, so that damage cannot loosen a link's terms."""

    revision: int = Field(ge=1)
    may_copy: bool
    ends: str | None


def paths(owner: str, identifier: str | None = None) -> list[Path]:
    """Return the owner's files. `owner` must be "*" or from `owners.user`, never request text."""
    if identifier is not None and not disk.is_id(identifier):
        return []
    found = configuration().folder("studies").glob(f"{identifier or '*'}.{owner}.json")
    return [path for path in found if disk.is_id(id_of(path))]


def id_of(path: Path) -> str:
    return path.name.partition(".")[0]


def write(entry: Saved) -> None:
    content = {key: value for key, value in vars(entry).items() if key != "terms"}
    content |= vars(entry.terms) | {"version": VERSION, "study": entry.study.to_dict()}
    with disk.staging() as folder:
        with disk.durable(folder / "study") as stream:
            stream.write(json.dumps(content, indent=1).encode())
        disk.publish(folder / "study", entry.path)


def read(path: Path) -> Saved:
    """Read an entry, taking its owner from the file name. Raises `disk.Missing` if it is gone."""
    try:
        found = _parsed(path, path.read_bytes())
    except FileNotFoundError:
        raise disk.Missing("You have no such study or link.") from None
    except OSError as error:
        found = _damage(path, error)
    if isinstance(found, str):
        raise Unreadable(found)
    return found


@lru_cache(maxsize=1000)
def _parsed(path: Path, text: bytes) -> Saved | str:
    """Return the entry, or why it cannot be opened. Cached, so that damage is logged only once."""
    try:
        content = json.loads(text)
        if newer := _from_later_release(content):
            _log.warning("%s cannot be opened. %s", path, newer)
            return newer
        if _FirstVersion.model_validate(content).version == 1:
            content = {"revision": 1, **vars(Terms()), **content}
        stored = _Stored.model_validate(content)
        datetime.fromisoformat(stored.saved)
        ends = None if stored.ends is None else date.fromisoformat(stored.ends).isoformat()
        identifier, owner = path.name.split(".")[:2]
        study, terms = Study.parse(stored.study), Terms(stored.may_copy, ends)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        return _damage(path, error)
    name, saved = stored.name, stored.saved
    return Saved(identifier, stored.kind, name, owner, saved, study, stored.revision, terms)


def _from_later_release(content: Any) -> str:
    try:
        migrations.require_known(content["version"], VERSION, "saved study")
        migrations.require_known(content["study"].get("version"), migrations.VERSION, "study")
    except InputError as error:
        return str(error)
    return ""


def _damage(path: Path, error: Exception) -> str:
    _log.warning("The saved study or link %s is damaged (%s).", path, type(error).__name__)
    return f"The saved study or link {path.name[:8]} is damaged, and cannot be opened."
