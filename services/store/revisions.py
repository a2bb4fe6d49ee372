"""Earlier revisions of saved studies: copies of their files, in a folder for each study."""

import shutil
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError
from services.store import disk, entries
from services.store.configuration import configuration

MOST = 50  # revisions kept per study, besides the latest


def keep(path: Path, number: int) -> None:
    """Copy the study's file at `path`, which is about to be replaced."""
    (configuration().folder("revisions") / entries.id_of(path)).mkdir(exist_ok=True)
    disk.write(_file(path, number), path.read_bytes())


def numbers(path: Path) -> list[int]:
    """Return the numbers of the study's earlier revisions, newest first."""
    found = (file.stem.rpartition(".")[2] for file in _folder(path).glob(f"{path.stem}.*.json"))
    return sorted((int(text) for text in found if text.isdecimal()), reverse=True)


def load(path: Path, number: int) -> entries.Saved:
    if number not in numbers(path):
        raise disk.Missing(
            f"This study has no revision {number}. The {MOST} before its latest are kept."
        )
    return entries.read(_file(path, number))


def listing(path: Path) -> list[entries.Saved]:
    """Return the earlier revisions that can be read, newest first."""
    found = []
    for number in numbers(path):
        with suppress(InputError):
            found.append(entries.read(_file(path, number)))
    return found


def drop_oldest(path: Path) -> None:
    for number in numbers(path)[MOST:]:
        with suppress(OSError):
            _file(path, number).unlink()


def delete(path: Path) -> None:
    shutil.rmtree(_folder(path), ignore_errors=True)


def _folder(path: Path) -> Path:
    return configuration().data_dir / "revisions" / entries.id_of(path)


def _file(path: Path, number: int) -> Path:
    return _folder(path) / f"{path.stem}.{number}.json"
