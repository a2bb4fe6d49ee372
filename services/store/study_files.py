"""A study as a file: JSON alone, or a zip bundle of that JSON and the study's data."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Annotated, Any

from pydantic import BaseModel, Field, InstanceOf, ValidationError

from engine.errors import InputError
from engine.records.reading.formats.unpack import MOST_BYTES, MOST_FILES
from services.store import datasets, disk
from services.store.configuration import overridden
from services.store.naming import LONGEST_NAME, printable
from services.study.migrations import require_known, with_single_response
from services.study.study import Study

VERSION = 1  # of the file; the study within has a version of its own
FORMAT = "seacontour-study"
MOST_BUNDLE_BYTES = MOST_BYTES + 100 * 10**6
_STUDY = "study.json"
_LONGEST_JSON = 2 * 10**6
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_NOT_A_STUDY = "This is not a Seacontour study or bundle, or it is damaged."


class Data(BaseModel):
    kind: str
    names: Annotated[list[str], Field(min_length=1, max_length=MOST_FILES)]
    checksum: str
    label: str = ""  # the first release wrote none


class StudyFile(BaseModel):
    """The contents of a study file. `data` describes each dataset that the study uses, by id."""

    name: str = "Study"
    study: InstanceOf[Study]
    data: dict[str, Data] = {}


def to_json(study: Study, name: str) -> bytes:
    data = {i: Data(**vars(datasets.load(i))).model_dump() for i in study.dataset_ids}
    content = {"name": name, "study": with_single_response(study.to_dict()), "data": data}
    return json.dumps({"format": FORMAT, "version": VERSION, **content}, indent=1).encode()


def write_bundle(study: Study, name: str, target: IO[bytes]) -> None:
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
        bundle.writestr(_STUDY, to_json(study, name))
        for identifier in study.dataset_ids:
            for number, path in enumerate(datasets.load(identifier).paths):
                bundle.write(path, f"data/{identifier}/{number}")


def is_bundle(stream: IO[bytes]) -> bool:
    start = stream.read(2)
    stream.seek(0)
    return start == b"PK"


def is_study(stream: IO[bytes]) -> bool:
    """True if the file is meant to be a study or a bundle, even if it cannot be opened."""
    try:
        if is_bundle(stream):
            with zipfile.ZipFile(stream) as archive:
                return _STUDY in archive.namelist()
        if not (head := stream.read(_LONGEST_JSON)).lstrip().startswith(b"{"):
            return False
        return f'"{FORMAT}"'.encode() in head or bool(_parse(io.BytesIO(head)))
    except (InputError, zipfile.BadZipFile, ValueError, RuntimeError):
        return False
    finally:
        stream.seek(0)


def read(stream: IO[bytes], owner: str) -> StudyFile:
    """Read a study file, storing a bundle's data for the owner. Plain JSON is matched to the
    owner's existing datasets by checksum."""
    if not is_bundle(stream):
        file = _parse(stream)
        found = {i: datasets.twin(owner, d.kind, d.names, d.checksum) for i, d in file.data.items()}
        return _with_ids(file, {old: new.id for old, new in found.items() if new})
    try:
        with zipfile.ZipFile(stream) as bundle:
            # Reading never yields more than a member's declared size.
            if sum(member.file_size for member in bundle.infolist()) > MOST_BUNDLE_BYTES:
                raise InputError(f"This bundle unpacks to over {MOST_BUNDLE_BYTES // 10**6} MB.")
            # Other compression methods unpack without limit before that size is checked.
            if any(member.compress_type not in _METHODS for member in bundle.infolist()):
                raise InputError(
                    "This bundle has been packed again with bzip2, LZMA or the like. Use it as it "
                    "was saved, or pack it as an ordinary zip file."
                )
            file = _parse(bundle.open(_STUDY))
            ids = {i: _store(bundle, i, file.data[i], owner) for i in file.study.dataset_ids}
            return _with_ids(file, ids)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError):
        raise InputError(_NOT_A_STUDY) from None


def open_local(
    path: Path, files: Sequence[Path]
) -> tuple[StudyFile, TemporaryDirectory[str] | None]:
    """Read a local study file; for a bundle, also return the data folder it was unpacked to.
    `files` supply the study's record, and must be the ones that it was saved with."""
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    unpacked = TemporaryDirectory(ignore_cleanup_errors=True) if is_bundle(stream) else None
    with stream, overridden(data_dir=unpacked and unpacked.name):
        file = read(stream, owner="")
        record = (file.study.dataset_id or "") if files else ""
        file = _without_absent_buoy(file)
        require_data(file, but=record)
    if (data := file.data.get(record)) and datasets.checksum(files) != data.checksum:
        raise InputError(
            f"These files are not the study's data, {datasets.label_of(data.names)}, in order of "
            "name: the checksum differs."
        )
    return file, unpacked


def _without_absent_buoy(file: StudyFile) -> StudyFile:
    """Drop the calibration if its buoy is missing. Results need only the stored correction."""
    with suppress(disk.Missing):
        datasets.load(file.study.calibration.buoy)
        return file
    return file.model_copy(update={"study": file.study.updated({"calibration": {}})})


def require_data(file: StudyFile, *, but: str = "") -> None:
    for identifier in set(file.study.dataset_ids) - {but}:
        try:
            datasets.load(identifier)
        except disk.Damaged:
            raise
        except disk.Missing:
            data = file.data.get(identifier)
            raise InputError(
                f"The study's data, {datasets.label_of(data.names) if data else identifier}, is "
                "not here. Supply those files first, or use a bundle, which holds its data."
            ) from None


def _with_ids(file: StudyFile, ids: dict[str, str]) -> StudyFile:
    data = {ids.get(old, old): entry for old, entry in file.data.items()}
    return StudyFile(name=file.name, study=file.study.with_ids(ids), data=data)


def _parse(stream: IO[bytes]) -> StudyFile:
    try:
        content: Any = json.loads(stream.read(_LONGEST_JSON))
    except (ValueError, RecursionError):
        raise InputError(_NOT_A_STUDY) from None
    if not isinstance(content, dict) or not content:
        raise InputError(_NOT_A_STUDY)
    if content.get("format") != FORMAT:
        return StudyFile(study=Study.parse(content))  # bare settings, as a script would write them
    require_known(content.get("version"), VERSION, "study file")
    try:
        return StudyFile.model_validate(content | {"study": Study.parse(content.get("study"))})
    except ValidationError:
        raise InputError(_NOT_A_STUDY) from None


def _store(bundle: zipfile.ZipFile, identifier: str, data: Data, owner: str) -> str:
    def streams() -> Iterator[tuple[str, IO[bytes]]]:
        for number, name in enumerate(data.names):
            with bundle.open(f"data/{identifier}/{number}") as member:
                yield name, member

    dataset = datasets.twin(owner, data.kind, data.names, data.checksum)
    label = printable(data.label)[:LONGEST_NAME]
    dataset = dataset or datasets.save(streams(), data.kind, owner, label)
    if dataset.checksum != data.checksum:
        datasets.delete(dataset.id, owner)
        raise InputError(f"{dataset.label} in this bundle has changed: its checksum is wrong.")
    return dataset.id
