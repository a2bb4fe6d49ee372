"""Uploaded files, stored on disk unchanged and separately from the cache."""

import logging
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import IO

from engine.errors import InputError
from engine.records.reading.formats.unpack import File
from services.store import checksums, disk, loans, manifests
from services.store.checksums import checksum
from services.store.configuration import MB, configuration
from services.store.naming import clean_name, label_of

_CHANGED = "changed"  # a file that holds the data's `state` when its checksum last failed
_log = logging.getLogger("seacontour")
_MOST_PER_USER = 500


@dataclass(frozen=True)
class Dataset:
    """A stored upload. The owner may change its `label`. `names` are the user's file names, never
    used as paths: on disk, files are numbered. `kind` is "record", or the part of a study that the
    file is for, such as "rao". `size` is in bytes."""

    id: str
    label: str
    names: tuple[str, ...]
    checksum: str
    created: str
    kind: str = "record"
    owner: str = ""
    size: int = 0
    lent_from: str = ""  # the id under which it is stored, if a link lends it; see `loans`
    may_copy: bool = True

    @property
    def files(self) -> list[File]:
        return list(map(File, self.paths, self.names))

    @property
    def paths(self) -> list[Path]:
        """The files' paths. Every access verifies the checksum, since size and time stamp prove
        nothing, so use this only to read the files."""
        self._verify(self._about)
        return self._unverified

    @contextmanager
    def opened(self, about: str = "") -> Iterator[list[File]]:
        """Yield the verified files for a result that will be kept; raise if they change in use."""
        about, before = about or self._about, self.state
        self._verify(about)
        try:
            yield list(map(File, self._unverified, self.names))
        finally:
            # Only POSIX has a change time (ctime) that a writer cannot set back.
            if self.state != before or os.name != "posix":
                self._verify(about)
            if self.state != before:
                text = f"“{self.label}” was changed on the server while it was read. Try again."
                raise disk.Damaged(text, about=about)

    @property
    def state(self) -> str:
        """A digest of the files' metadata, which usually changes on damage or restoration."""
        return checksums.state(self._unverified)

    @property
    def _home(self) -> Path:
        return _folder(self.lent_from or self.id)

    @property
    def _unverified(self) -> list[Path]:
        home = self._home
        return [home / str(i) for i in range(len(self.names))]

    @property
    def _about(self) -> str:
        return "source" if self.kind == "record" else self.kind

    def _verify(self, about: str) -> None:
        state = self.state
        problem = checksums.fault(self._unverified, self.size, self.checksum)
        with suppress(OSError):  # record the result, so that listings need not read the data
            if problem == checksums.CHANGED:
                (self._home / _CHANGED).write_text(state)
            elif not problem:
                (self._home / _CHANGED).unlink(missing_ok=True)
        if problem and not os.path.lexists(self._home):
            raise _missing(about)
        if problem:
            _report(self._home, problem)
            raise _damaged(f"“{self.label}”", problem, about)

    def _known_fault(self) -> str:
        """Return what is known to be wrong with the data without reading it, or ""."""
        with suppress(OSError):
            if (self._home / _CHANGED).read_bytes() == self.state.encode():
                return checksums.CHANGED
        return checksums.fault(self._unverified, self.size)


@dataclass(frozen=True)
class Damage:
    """A dataset that cannot be used. `owner` is None if the owner is unknown."""

    id: str
    label: str
    problem: str
    owner: str | None


def save(
    uploads: Iterable[tuple[str, IO[bytes]]], kind: str, owner: str, label: str = ""
) -> Dataset:
    """Store named streams, in order, as one dataset. The write is atomic."""
    with disk.staging() as scratch:
        (folder := scratch / "dataset").mkdir()
        names, paths = [], list[Path]()
        for name, stream in uploads:
            names.append(name[:255])
            paths.append(folder / str(len(paths)))
            with disk.durable(paths[-1]) as target:
                shutil.copyfileobj(stream, target)
        if not names:
            raise InputError("No file arrived. Choose one or more data files.", about="upload")
        size = sum(path.stat().st_size for path in paths)
        _require_room(size, owner)
        label, digest = label or label_of(names), checksum(paths)
        dataset = Dataset(disk.new_id(), label, tuple(names), digest, disk.now(), kind, owner, size)
        with disk.durable(folder / manifests.NAME) as target:
            target.write(manifests.encoded(asdict(dataset)))
        manifests.mark_owner(folder, owner)
        disk.publish(folder, _folder(dataset.id))
    return dataset


def rename(identifier: str, name: object, owner: str) -> Dataset:
    _require_owner(identifier, owner)
    return _rewrite(replace(_read(identifier, "source"), label=clean_name(name, "dataset")))


def reclassify(dataset: Dataset, kind: str) -> Dataset:
    """Set the kind of a new upload, once its contents have been recognised."""
    return _rewrite(replace(dataset, kind=kind))


def _rewrite(dataset: Dataset) -> Dataset:
    try:
        disk.write(_folder(dataset.id) / manifests.NAME, manifests.encoded(asdict(dataset)))
    except FileNotFoundError:
        raise _missing() from None
    return dataset


def _require_owner(identifier: str, owner: str) -> None:
    found = _examine(_folder(identifier))
    if found is None or found.owner != owner:
        raise _missing()


def _require_room(size: int, owner: str) -> None:
    # Measure sizes on disk, so that a wrong size in a manifest cannot use up everybody's quota.
    stored, limits = [(d.owner, _bytes_of(d.id)) for d in _stored()], configuration()
    own = [taken for whose, taken in stored if whose == owner]
    if sum(own) + size > limits.user_storage_mb * MB or len(own) >= _MOST_PER_USER:
        raise InputError(
            f"Each user may store {limits.user_storage_mb:,} MB in {_MOST_PER_USER} datasets, and "
            "this would be more. Delete some on the Studies page."
        )
    if sum(taken for _, taken in stored) + size > limits.storage_mb * MB:
        raise InputError(
            f"The server's {limits.storage_mb:,} MB of storage is used up. Delete some data on "
            "the Studies page, or tell whoever runs the server."
        )


def _bytes_of(identifier: str) -> int:
    with suppress(OSError, disk.Missing):
        folder = _folder(identifier)
        return _bytes_in(folder, disk.stamp(folder.stat()))
    return 0


@lru_cache(maxsize=10_000)
def _bytes_in(folder: Path, _stamp: disk.Stamp) -> int:
    return sum(path.stat().st_size for path in folder.iterdir() if path.name.isdigit())


def load(identifier: str, *, about: str = "source") -> Dataset:
    if loan := loans.find(identifier):
        lent = _read(loan.dataset_id, about)
        return replace(lent, id=identifier, owner="", lent_from=lent.id, may_copy=loan.may_copy)
    return _read(identifier, about)


def _read(identifier: str, about: str) -> Dataset:
    try:
        return Dataset(**manifests.read(_folder(identifier)))
    except disk.Damaged as error:
        _report(_folder(identifier), str(error))
        raise _damaged("This study's file", str(error), about) from None
    except (FileNotFoundError, disk.Missing):
        raise _missing(about) from None


def _examine(folder: Path) -> Dataset | Damage | None:
    """Return the dataset or its damage, from the manifest alone; None if it does not exist."""
    found: Dataset | Damage
    try:
        found = Dataset(**manifests.read(folder))
    except FileNotFoundError:
        return None
    except disk.Damaged as error:
        _report(folder, str(error))
        label = f"Dataset {folder.name[:8]}"
        found = Damage(folder.name, label, str(error), manifests.owner_of(folder))
    with suppress(OSError):
        _mark_once(folder, found.owner or "")
    return found


# The first release wrote no owner marks, so add them while the owner can still be identified.
_mark_once = lru_cache(maxsize=100_000)(manifests.mark_owner)


@lru_cache(maxsize=10_000)
def _report(folder: Path, problem: str) -> None:
    """Log a dataset's problem, once per process."""
    _log.warning("The dataset %r cannot be used. %s", str(folder), problem)


_STRAY = "It is not a dataset, and does not belong in this folder."


def _stored() -> Iterator[Dataset | Damage]:
    for folder in configuration().folder("datasets").iterdir():
        if disk.is_id(folder.name):
            if found := _examine(folder):
                yield found
        elif not disk.is_probe(folder):
            _report(folder, _STRAY)


def listing(owner: str, kind: str | None = None) -> list[Dataset]:
    """Return the owner's datasets, newest first. See `damaged` for those with a bad manifest."""
    sound = (d for d in _stored() if isinstance(d, Dataset))
    own = (d for d in sound if d.owner == owner and kind in (None, d.kind))
    return sorted(own, key=lambda dataset: (dataset.created, dataset.id), reverse=True)


def damaged(owner: str) -> list[Damage]:
    """Return the owner's datasets that are known to be damaged. This reads no data, so a change
    that kept a file's size is listed only after a use of the file has detected it."""
    found = []
    for item in (item for item in _stored() if item.owner == owner):
        if isinstance(item, Damage):
            found.append(item)
        elif problem := item._known_fault():
            _report(item._home, problem)
            found.append(Damage(item.id, item.label, problem, owner))
    return sorted(found, key=lambda damage: (damage.label, damage.id))


def fault_in(folder: Path) -> str:
    """Return what is wrong with a dataset's folder, or "". Reads all its data; writes nothing."""
    if not disk.is_id(folder.name):
        return _STRAY
    try:
        dataset = Dataset(**manifests.read(folder))
    except FileNotFoundError:
        return ""  # deleted meanwhile
    except disk.Damaged as error:
        return str(error)
    return checksums.fault(dataset._unverified, dataset.size, dataset.checksum)


def twin(owner: str, kind: str, names: Iterable[str], checksum: str) -> Dataset | None:
    """Return the owner's undamaged dataset with exactly these files, if there is one."""
    wanted = tuple(names), checksum
    for dataset in listing(owner, kind):
        with suppress(disk.Missing):
            if (dataset.names, dataset.checksum) == wanted and dataset.paths:
                return dataset
    return None


def owned(dataset: Dataset, owner: str) -> Dataset:
    """Return the dataset if it is the owner's, or else a copy that only they can delete."""
    if dataset.owner == owner:
        return dataset

    def streams() -> Iterable[tuple[str, IO[bytes]]]:
        with dataset.opened() as files:
            for file in files:
                with file.path.open("rb") as stream:
                    yield file.name, stream

    found = twin(owner, dataset.kind, dataset.names, dataset.checksum)
    return found or save(streams(), dataset.kind, owner, dataset.label)


def delete(identifier: str, owner: str) -> None:
    """Delete the owner's dataset, even if it is damaged."""
    _require_owner(identifier, owner)
    try:
        disk.discard(_folder(identifier))
    except FileNotFoundError:
        raise _missing() from None
    except PermissionError as error:
        _log.warning("The dataset %s cannot be deleted: %s", identifier, error)
        raise InputError(
            "This dataset is in use or protected, and has not been deleted. Try again in a moment, "
            "or tell whoever runs the server."
        ) from None


def _folder(identifier: str) -> Path:
    if not disk.is_id(identifier):
        raise _missing()
    return configuration().data_dir / "datasets" / identifier


def _damaged(what: str, problem: str, about: str) -> InputError:
    return disk.Damaged(
        f"{what} is stored on the server, but cannot be used. {problem} Upload it again, or ask "
        "whoever runs the server to restore it from a backup.",
        about=about,
    )


def _missing(about: str = "source") -> InputError:
    text = "This study's file is not on this server. Upload it again, or pick another."
    return disk.Missing(text, about=about)
