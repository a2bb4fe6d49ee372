"""Uploads, kept on disk exactly as they came, apart from the cache."""

import hashlib
import json
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from engine.errors import InputError
from engine.records.formats.unpack import File
from services.settings import settings

VERSION = 1
_ID = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Dataset:
    """`names` are the user's file names, which are only ever text: on disk, files are numbered.
    `kind` is "record", or the part of a study that the file is for, such as "rao"."""

    id: str
    label: str
    names: tuple[str, ...]
    checksum: str
    created: str
    kind: str = "record"

    @property
    def files(self) -> list[File]:
        return [File(_folder(self.id) / str(i), name) for i, name in enumerate(self.names)]


def save(uploads: Iterable[tuple[str, IO[bytes]]], kind: str = "record") -> Dataset:
    """Store named streams as one dataset. It appears whole or not at all."""
    staging = Path(tempfile.mkdtemp(dir=settings().folder("incoming")))
    try:
        names: list[str] = []
        for name, stream in sorted(uploads, key=lambda upload: upload[0]):
            with (staging / str(len(names))).open("wb") as target:
                shutil.copyfileobj(stream, target)
            names.append(name)
        if not names:
            raise InputError("No file arrived. Choose one or more data files.", about="upload")
        dataset = Dataset(
            id=secrets.token_hex(16),
            label=label_of(names),
            names=tuple(names),
            checksum=checksum(staging / str(i) for i in range(len(names))),
            created=datetime.now(UTC).isoformat(timespec="seconds"),
            kind=kind,
        )
        manifest = json.dumps({"version": VERSION, **asdict(dataset)})
        (staging / "manifest.json").write_text(manifest, encoding="utf-8")
        staging.rename(_folder(dataset.id))
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return dataset


def is_id(text: str) -> bool:
    return bool(_ID.fullmatch(text))


def load(identifier: str, *, about: str = "source") -> Dataset:
    try:
        content = json.loads((_folder(identifier) / "manifest.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        raise _missing(about) from None
    if content.pop("version") > VERSION:
        raise InputError(
            "A newer Seacontour stored this dataset. Upgrade to open it.", about="source"
        )
    return Dataset(**content | {"names": tuple(content["names"])})


def listing(kind: str) -> list[Dataset]:
    """Newest first."""
    found = []
    for folder in settings().folder("datasets").iterdir():
        try:
            found.append(load(folder.name))
        except InputError:
            continue
    return sorted(
        (d for d in found if d.kind == kind), key=lambda dataset: dataset.created, reverse=True
    )


def delete(identifier: str) -> None:
    shutil.rmtree(_folder(identifier), ignore_errors=True)


def checksum(paths: Iterable[Path]) -> str:
    """SHA-256 over the SHA-256 of each file, in order."""
    whole = hashlib.sha256()
    for path in paths:
        with path.open("rb") as stream:
            whole.update(hashlib.file_digest(stream, "sha256").digest())
    return whole.hexdigest()


def _folder(identifier: str) -> Path:
    if not _ID.fullmatch(identifier):
        raise _missing()
    return settings().folder("datasets") / identifier


def _missing(about: str = "source") -> InputError:
    return InputError(
        "This study's file is not on this server. Upload it again, or pick another.",
        about=about,
    )


def label_of(names: list[str]) -> str:
    if len(names) == 1:
        return names[0][:80]
    shared = os.path.commonprefix(names).rstrip(" _-.")[:60]  # noqa: RUF071 (names, not paths)
    return f"{shared or names[0][:60]}… ({len(names)} files)"
