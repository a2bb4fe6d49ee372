"""Check a whole data folder for damage, without changing it."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from engine.errors import InputError
from services.store import datasets, disk, entries
from services.store.configuration import configuration
from services.study.study import Study

_WRITTEN = ("datasets", "studies", "revisions", "incoming", "keys", "locks", "cache")
_SAVED = re.compile(r"([0-9a-f]{32})\.([^.]+)\.json")


@dataclass(frozen=True)
class Fault:
    """A problem with a file or folder. `path` is relative to the data folder."""

    path: str
    problem: str


@dataclass
class Findings:
    """The faults found, and how many datasets and studies (links included) were checked."""

    data_dir: Path
    datasets: int = 0
    studies: int = 0
    faults: list[Fault] = field(default_factory=list)

    def add(self, path: Path, problem: str) -> None:
        self.faults.append(Fault(path.relative_to(self.data_dir).as_posix(), problem))

    def within(self, folder: Path) -> list[Path]:
        try:
            return sorted(path for path in folder.iterdir() if not disk.is_probe(path))
        except FileNotFoundError:
            return []
        except OSError as error:
            self.add(folder, f"The folder cannot be read: {error.strerror}.")
            return []


def check() -> Findings:
    found = Findings(root := configuration().data_dir)
    if not os.path.isdir(root):  # noqa: PTH112 (Path.is_dir raises if it is out of reach)
        found.add(root, "There is no such folder, or it is out of this account's reach.")
        return found
    for folder in filter(os.path.lexists, (root, *(root / name for name in _WRITTEN))):
        try:
            disk.probe(folder)
        except OSError as error:
            found.add(folder, f"The folder cannot be written: {error.strerror}.")
    sound = {}
    for folder in found.within(root / "datasets"):
        if problem := datasets.fault_in(folder):
            found.add(folder, problem)
        sound[folder.name] = not problem
    found.datasets = len(sound)
    _studies(root / "studies", sound, found)
    for folder in found.within(root / "revisions"):
        _studies(folder, sound, found)
    _key(root / "keys" / "secret", found)
    return found


def _studies(folder: Path, sound: dict[str, bool], found: Findings) -> None:
    for path in found.within(folder):
        try:
            if name := _SAVED.fullmatch(path.name):
                found.studies += 1
                for identifier in _saved(path, name[1]).dataset_ids:
                    if not sound.get(identifier):
                        state = "damaged" if identifier in sound else "not here"
                        found.add(path, f"It uses the dataset {identifier}, which is {state}.")
            elif folder.name != "studies":
                entries.read(path)  # an earlier revision, whose data may have been deleted
        except OSError as error:
            found.add(path, f"It cannot be read: {error.strerror}.")
        except InputError as error:
            found.add(path, str(error))
        except Exception:  # one bad file must not stop the check of the others
            found.add(path, "It is damaged. Restore it from a backup.")


def _saved(path: Path, identifier: str) -> Study:
    content = json.loads(path.read_bytes())
    if content["kind"] not in ("study", "link") or content["id"] != identifier:
        raise InputError("It is not the study or link that its name says.")
    return entries.read(path).study


def _key(path: Path, found: Findings) -> None:
    advice = "Restore it from a backup, or users known by a cookie lose their work."
    try:
        if not re.fullmatch(rb"[0-9a-f]{64}", path.read_bytes()):
            found.add(path, f"The key is damaged. {advice}")
    except FileNotFoundError:
        if found.datasets or found.studies:  # a new folder gets its key when it is first served
            found.add(path, f"The key is gone. {advice}")
    except OSError as error:
        found.add(path, f"The key cannot be read: {error.strerror}.")
