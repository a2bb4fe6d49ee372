"""The first stages of a study: from its source to a record."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from engine.errors import InputError
from engine.hydro.transfer_files import MOST_BYTES
from engine.joint.simulate import simulate_record
from engine.joint.sites import SITES, site_model
from engine.records.filters import apply_filters
from engine.records.formats.unpack import Budget, Content, File, unpack
from engine.records.reader import Reading, prepare, read
from engine.records.record import Record
from services import datasets
from services.cache import cached, key_of
from services.storage import is_id
from services.study import Study

BUILT_IN = {"example": "Simulated example, 30 years", "typed": "Typed-in model"}

_EXAMPLE_SEED = 6  # thirty years whose storms are typical of the model, neither calm nor wild


class Source:
    """On the command line, `files` stands in for the study's source, and `local` lets the study
    name files by their paths. A study that came over the web can only name uploads."""

    def __init__(self, study: Study, files: Sequence[Path] = (), *, local: bool = False) -> None:
        self.study = study
        self.local = local
        self.files = tuple(files)
        self.kind, _, self.source_name = ("files" if files else study.source).partition(":")

    @property
    def has_record(self) -> bool:
        return self.kind not in ("site", "typed")

    @cached_property
    def dataset(self) -> datasets.Dataset:
        return datasets.load(self.source_name)

    @property
    def source_label(self) -> str:
        if self.kind == "site":
            return SITES[self.source_name].label
        if self.files:
            return datasets.label_of([path.name for path in self.files])
        return BUILT_IN.get(self.kind) or self.dataset.label

    @cached_property
    def checksum(self) -> str:
        """Of the files; the name of the source where there are none."""
        if self.files:
            try:
                return datasets.checksum(self.files)
            except OSError as error:
                raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None
        return self.study.source if self.kind in (*BUILT_IN, "site") else self.dataset.checksum

    @cached_property
    def reading_key(self) -> str:
        # Messages name the files, so the same bytes under another name are another reading.
        names = self.files or (self.dataset.names if self.kind == "dataset" else ())
        return key_of(self.checksum, names, self.study.reading)

    @cached_property
    def reading(self) -> Reading:
        def compute() -> Reading:
            if self.kind == "example":
                return Reading(
                    simulate_record(site_model("northern-north-sea"), seed=_EXAMPLE_SEED)
                )
            return read(self.files or self.dataset.files, self.study.reading)

        if not self.has_record:
            raise InputError(
                "This is a model without data. Pick or upload a record.", about="source"
            )
        return cached("reading", self.reading_key, compute)

    @cached_property
    def whole_record(self) -> Record:
        """Ready to fit, before any filter."""
        study = self.study
        return cached(
            "record",
            key_of(self.reading_key, study.seed),
            lambda: prepare(self.reading.record, study.reading, study.seed),
        )

    @cached_property
    def record_key(self) -> str:
        return key_of(self.reading_key, self.study.seed, self.study.filters)

    @cached_property
    def record(self) -> Record:
        return apply_filters(self.whole_record, self.study.filters)

    def _attached(self, name: str, about: str) -> File:
        if self.local and not is_id(name):
            return File(Path(name), Path(name).name)
        return datasets.load(name, about=about).files[0]

    def open(self, name: str) -> Content:
        """A small file that the study names, such as an RAO."""
        about = next((role for role, given in self.study.attachments.items() if given == name), "")
        return open_small(self._attached(name, about), about)

    def attachment_key(self, *names: str) -> str:
        """Uploads never change, so their ids will do; a local file is known by its content."""
        return key_of(*(self.open(name).data if self.local and name else name for name in names))


def open_small(file: File, about: str) -> Content:
    try:
        content = next(unpack(file, Budget()), Content(file.name, b""))
    except InputError as error:
        raise InputError(str(error), about=about) from None
    if len(content.data) > MOST_BYTES:
        raise InputError(
            f"{file.name} is over {MOST_BYTES // 10**6} MB. Leave out modes or headings.",
            about=about,
        )
    return content
