"""A stored dataset's `manifest.json`, and a marker file that also records its owner."""

import json
import re
import stat
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from engine.errors import InputError
from services.store import disk
from services.study.migrations import require_known
from services.study.study import Study

VERSION = 1
NAME = "manifest.json"
_TEXTS = ("id", "label", "checksum", "created", "kind", "owner")
_TYPES: dict[str, Any] = {"version": int, "names": list, "size": int} | dict.fromkeys(_TEXTS, str)
_MOST_BYTES = 10**7
_OWNER = "owner."  # an empty marker file is named with this prefix and the owner's id


def encoded(fields: dict[str, Any]) -> bytes:
    content = {"version": VERSION} | {k: v for k, v in fields.items() if k in _TYPES}
    return json.dumps(content, indent=1).encode()


def read(folder: Path) -> dict[str, Any]:
    """Return the dataset's fields. Raises FileNotFoundError if there is no such dataset, and
    `disk.Damaged`, whose message is only the cause, if it exists but cannot be opened."""
    path = folder / NAME
    try:
        found = path.stat()
        if not stat.S_ISREG(found.st_mode) or found.st_size > _MOST_BYTES:
            raise disk.Damaged("Something else has taken the place of its manifest.")
        fields = _parsed(path, disk.stamp(found))
    except FileNotFoundError:
        folder.lstat()
        raise disk.Damaged("Its manifest is gone.") from None
    except NotADirectoryError:
        raise disk.Damaged("It is a file, where a dataset is a folder.") from None
    except OSError as error:
        raise disk.Damaged(f"Its manifest cannot be read: {error.strerror}.") from None
    if isinstance(fields, str):
        raise disk.Damaged(fields)
    return fields


@lru_cache(maxsize=10_000)
def _parsed(path: Path, _stamp: disk.Stamp) -> dict[str, Any] | str:
    """Return the manifest's fields, or a message that says what is wrong with it."""
    try:
        content = json.loads(disk.patiently(path.read_bytes, tries=3))
    except (ValueError, RecursionError):
        return "Its manifest is cut short or garbled."
    if not isinstance(content, dict):
        return "Its manifest does not describe a dataset."
    try:
        require_known(content.get("version"), VERSION, "dataset")
    except InputError as error:
        return str(error)
    if content.keys() - _TYPES.keys():
        return "Its manifest has entries that do not belong there."
    for key in _TYPES:
        if not _is_sound(key, content.get(key), path.parent):
            return f"The entry “{key}” of its manifest is missing or wrong."
    del content["version"]
    return content | {"names": tuple(content["names"])}


def _is_sound(key: str, value: Any, folder: Path) -> bool:
    if not isinstance(value, _TYPES[key]) or isinstance(value, bool):
        return False
    match key:
        case "version":
            return bool(value == VERSION)
        case "id":
            return bool(value == folder.name)
        case "names":
            return bool(value) and all(isinstance(name, str) for name in value)
        case "checksum":
            return bool(re.fullmatch("[0-9a-f]{64}", value))
        case "size":
            return bool(0 <= value < 2**63)
    return True


def mark_owner(folder: Path, owner: str) -> None:
    if disk.is_id(owner) and not (mark := folder / f"{_OWNER}{owner}").exists():
        mark.touch()


def owner_of(folder: Path) -> str | None:
    """Return the owner of a dataset whose manifest is damaged, if known. The first release wrote no
    marker file, so fall back on what is left of the manifest, and then on the saved studies."""
    for evidence in (_marked, _in_remains, _in_studies):
        with suppress(OSError):
            if len(owners := set(filter(disk.is_id, evidence(folder)))) == 1:
                return owners.pop()
    return None


def _marked(folder: Path) -> list[str]:
    return [path.name.removeprefix(_OWNER) for path in folder.glob(f"{_OWNER}*")]


def _in_remains(folder: Path) -> list[str]:
    if not (path := folder / NAME).is_file():
        return []
    with path.open("rb") as stream:
        text = stream.read(_MOST_BYTES).replace(b"\0", b"").decode("latin-1")  # UTF-16 too
    # A manifest that was copied here from another dataset says nothing of this one.
    if set(re.findall(r'"id":\s*"([0-9a-f]{32})"', text)) - {folder.name}:
        return []
    return re.findall(r'"owner":\s*"([0-9a-f]{32})', text)


def _in_studies(folder: Path) -> list[str]:
    """Return the owners of saved studies that use the dataset. Saving copies a colleague's data, so
    a saved study only ever names its owner's datasets."""
    studies = folder.parents[1] / "studies"
    return _users(folder.name, studies, disk.stamp(studies.stat()))


@lru_cache(maxsize=1000)
def _users(identifier: str, studies: Path, _stamp: disk.Stamp) -> list[str]:
    owners = []
    for path in studies.glob("*.*.json"):
        with suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
            if path.is_file() and identifier.encode() in (text := path.read_bytes()):
                study = Study.parse(json.loads(text)["study"])
                owners += [path.name.split(".")[1]] if identifier in study.dataset_ids else []
    return owners
