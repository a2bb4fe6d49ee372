"""Uploads, kept on disk exactly as they came, apart from the cache."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import IO

from engine.errors import InputError
from engine.records.formats.unpack import File
from services.store import disk, loans
from services.store.configuration import MB, configuration
from services.store.naming import clean_name, label_of
from services.study.migrations import require_known

VERSION = 1
_MOST_PER_USER = 500


@dataclass(frozen=True)
class Dataset:
    """`label` is its name, which its owner may change. `names` are the user's file names, which are
    only ever text: on disk, files are numbered. `kind` is "record", or the part of a study that the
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
        return [_folder(self.lent_from or self.id) / str(i) for i in range(len(self.names))]


def save(
    uploads: Iterable[tuple[str, IO[bytes]]], kind: str, owner: str, label: str = ""
) -> Dataset:
    """Store named streams, in their order, as one dataset. It appears whole or not at all."""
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
        dataset = Dataset(
            disk.new_id(),
            label or label_of(names),
            tuple(names),
            checksum(paths),
            disk.now(),
            kind,
            owner,
            size,
        )
        disk.write_json(folder / "manifest.json", _as_stored(dataset))
        disk.publish(folder, _folder(dataset.id))
    return dataset


def rename(identifier: str, name: object, owner: str) -> Dataset:
    return _rewrite(replace(_own(identifier, owner), label=clean_name(name, "dataset")))


def reclassify(dataset: Dataset, kind: str) -> Dataset:
    """For a new upload, once it is known what it holds."""
    return _rewrite(replace(dataset, kind=kind))


def _rewrite(dataset: Dataset) -> Dataset:
    with disk.staging() as scratch:
        disk.write_json(scratch / "manifest", _as_stored(dataset))
        try:
            disk.publish(scratch / "manifest", _folder(dataset.id) / "manifest.json")
        except FileNotFoundError:
            raise _missing() from None
    return dataset


def _own(identifier: str, owner: str) -> Dataset:
    if (dataset := load(identifier)).owner != owner:
        raise _missing()
    return dataset


def _as_stored(dataset: Dataset) -> dict[str, object]:
    own = {k: v for k, v in asdict(dataset).items() if k not in ("lent_from", "may_copy")}
    return {"version": VERSION, **own}


def _require_room(size: int, owner: str) -> None:
    stored, limits = _stored(), configuration()
    own = [d.size for d in stored if d.owner == owner]
    if sum(own) + size > limits.user_storage_mb * MB or len(own) >= _MOST_PER_USER:
        raise InputError(
            f"Each user may store {limits.user_storage_mb:,} MB in {_MOST_PER_USER} datasets, and "
            "this would be more. Delete some on the Studies page."
        )
    if sum(d.size for d in stored) + size > limits.storage_mb * MB:
        raise InputError(
            f"The server's {limits.storage_mb:,} MB of storage is used up. Delete some data on "
            "the Studies page, or tell whoever runs the server."
        )


def load(identifier: str, *, about: str = "source") -> Dataset:
    if loan := loans.find(identifier):
        lent = _stored_under(loan.dataset_id, about)
        return replace(lent, id=identifier, owner="", lent_from=lent.id, may_copy=loan.may_copy)
    return _stored_under(identifier, about)


def _stored_under(identifier: str, about: str) -> Dataset:
    try:
        path = _folder(identifier) / "manifest.json"
        stat = path.stat()  # a rewritten manifest is a new file, even within one tick of the clock
        return _manifest(path, (stat.st_mtime_ns, stat.st_ino, stat.st_size))
    except (FileNotFoundError, json.JSONDecodeError, disk.Missing):
        raise _missing(about) from None


@lru_cache(maxsize=10_000)
def _manifest(path: Path, _stamp: tuple[int, int, int]) -> Dataset:
    content = json.loads(path.read_bytes())
    require_known(content.pop("version"), VERSION, "dataset")
    return Dataset(**content | {"names": tuple(content["names"])})


def _stored() -> list[Dataset]:
    found = []
    for folder in configuration().folder("datasets").iterdir():
        with suppress(InputError):
            found.append(load(folder.name))
    return found


def listing(owner: str, kind: str | None = None) -> list[Dataset]:
    """Newest first."""
    own = (d for d in _stored() if d.owner == owner and kind in (None, d.kind))
    return sorted(own, key=lambda dataset: (dataset.created, dataset.id), reverse=True)


def twin(owner: str, kind: str, names: Iterable[str], checksum: str) -> Dataset | None:
    """The owner's dataset with just these files, if there is one."""
    wanted = tuple(names), checksum
    return next((d for d in listing(owner, kind) if (d.names, d.checksum) == wanted), None)


def owned(dataset: Dataset, owner: str) -> Dataset:
    """The dataset if it is the owner's, and else their own copy, which no one else can delete."""
    if dataset.owner == owner:
        return dataset

    def streams() -> Iterable[tuple[str, IO[bytes]]]:
        for name, path in zip(dataset.names, dataset.paths, strict=True):
            with path.open("rb") as stream:
                yield name, stream

    found = twin(owner, dataset.kind, dataset.names, dataset.checksum)
    return found or save(streams(), dataset.kind, owner, dataset.label)


def delete(identifier: str, owner: str) -> None:
    _own(identifier, owner)
    # The manifest goes first, and nothing is written, so that this works on a full disk.
    (_folder(identifier) / "manifest.json").unlink()
    shutil.rmtree(_folder(identifier), ignore_errors=True)


def checksum(paths: Iterable[Path]) -> str:
    """SHA-256 over the SHA-256 of each file, in order."""
    whole = hashlib.sha256()
    for path in paths:
        try:
            with path.open("rb") as stream:
                whole.update(hashlib.file_digest(stream, "sha256").digest())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    return whole.hexdigest()


def _folder(identifier: str) -> Path:
    if not disk.is_id(identifier):
        raise _missing()
    return configuration().data_dir / "datasets" / identifier


def _missing(about: str = "source") -> InputError:
    return disk.Missing(
        "This study's file is not on this server. Upload it again, or pick another.",
        about=about,
    )
