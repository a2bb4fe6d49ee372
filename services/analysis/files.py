"""The files that a stage may read, which it knows by their content."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from engine.errors import InputError
from engine.hydro.transfer import MOST_BYTES
from engine.records.reading.formats.unpack import Budget, Content, File, unpack
from engine.records.reading.options import ReadOptions
from engine.records.reading.reader import Reading, read
from services.compute.cache import key_of
from services.compute.stages import Keyed
from services.store import datasets
from services.store.disk import is_id


class RecordFiles(Keyed):
    """The files of a record: an upload, or paths from the command line."""

    def __init__(self, files: datasets.Dataset | Sequence[Path], checksum: str) -> None:
        self._files, self._checksum = files, checksum

    @property
    def key(self) -> str:
        # Messages name the files, so the same bytes under another name are another reading.
        files = self._files
        return key_of(self._checksum, files.names if isinstance(files, datasets.Dataset) else files)

    def read(self, options: ReadOptions) -> Reading:
        if not isinstance(self._files, datasets.Dataset):
            return read(self._files, options)
        with self._files.opened() as files:
            return read(files, options)


class Attachments(Keyed):
    """Small files that a study names, such as RAOs. Only a `local` study may name them by path."""

    def __init__(self, names: Iterable[str], *, local: bool) -> None:
        self._names, self._local = tuple(names), local

    @property
    def key(self) -> str:
        return key_of(*map(self._identity, self._names))

    def _identity(self, name: str) -> object:
        if self._local and not is_id(name):
            return name, Path(name).is_file() and datasets.checksum([Path(name)])
        with suppress(InputError):
            return name, datasets.load(name).checksum
        return name  # an upload that is out of reach gets another key, so that opening it says why

    def open(self, name: str, about: str, most_bytes: int = MOST_BYTES) -> Content:
        """Return the content of one of the files, which the setting `about` names."""
        if name not in self._names:
            raise LookupError(f"{name} is not among the files that this stage is keyed on.")
        if self._local and not is_id(name):
            return open_small(File(Path(name), Path(name).name), about, most_bytes)
        with datasets.load(name, about=about).opened(about) as files:
            return open_small(files[0], about, most_bytes)


def open_path(name: str, about: str) -> Content:
    return open_small(File(Path(name), Path(name).name), about)


def open_small(file: File, about: str, most_bytes: int = MOST_BYTES) -> Content:
    try:
        content = next(unpack(file, Budget()), Content(file.name, b""))
    except InputError as error:
        raise InputError(str(error), about=about) from None
    if len(content.data) > most_bytes:
        raise InputError(
            f"{file.name} is over {most_bytes // 10**6} MB. Leave out modes or headings.",
            about=about,
        )
    return content
