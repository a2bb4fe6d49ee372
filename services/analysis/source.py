"""The first stages of a study: from its source to a record."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from engine.errors import InputError
from engine.hydro.transfer import MOST_BYTES
from engine.joint.simulate import simulate_record
from engine.joint.sites import SITES, site_model
from engine.records.correction import corrected
from engine.records.filters import apply_filters
from engine.records.reading.formats.unpack import Budget, Content, File, unpack
from engine.records.reading.reader import Reading, prepare, read
from engine.records.record import Record, ScatterTable
from engine.response.catalogue import Surroundings
from services.compute.cache import cached, key_of
from services.store import datasets
from services.store.disk import is_id
from services.study.study import Study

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
            return datasets.checksum(self.files)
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
                site = site_model("northern-north-sea")
                return Reading(simulate_record(site, seed=_EXAMPLE_SEED))
            if self.files:
                return read(self.files, self.study.reading)
            with self.dataset.opened() as files:
                return read(files, self.study.reading)

        if not self.has_record:
            raise InputError(
                "This is a model without data. Pick or upload a record.", about="source"
            )
        return cached("reading", self.reading_key, compute)

    @cached_property
    def whole_record(self) -> Record:
        """Ready to fit, before any filter."""
        options, seed = self.study.reading, self.study.seed
        key = key_of(self.reading_key, seed)
        prepared = cached("record", key, lambda: prepare(self.reading.record, options, seed))
        return corrected(prepared, self.study.correction)

    @cached_property
    def record_key(self) -> str:
        return key_of(self.reading_key, self.study.seed, self.study.correction, self.study.filters)

    @cached_property
    def record(self) -> Record:
        return apply_filters(self.whole_record, self.study.filters)

    @property
    def scatter_table(self) -> ScatterTable | None:
        return self.record.scatter_table if self.has_record else None

    @cached_property
    def every_row(self) -> Record:
        return corrected(self.reading.record, self.study.correction)

    @cached_property
    def measured(self) -> Record:
        """The rows that pass the filters, before any are thinned or spread within their bins."""
        return apply_filters(self.every_row, self.study.filters)

    @property
    def stored_files(self) -> list[str | None]:
        """The name and state of each upload of the study, and None for one that is out of reach. A
        finished page or report holds only while these stay the same."""

        def label(identifier: str) -> str | None:
            with suppress(InputError):
                dataset = datasets.load(identifier)
                return f"{dataset.label} {dataset.state} {dataset.may_copy}"
            return None

        return list(map(label, self.study.dataset_ids))

    def open(self, name: str, about: str) -> Content:
        """A small file that the setting `about` names, such as an RAO."""
        if self.local and not is_id(name):
            return open_path(name, about)
        with datasets.load(name, about=about).opened(about) as files:
            return open_small(files[0], about)

    @property
    def surroundings(self) -> Surroundings:
        return Surroundings(self.open, self.study.site.depth)

    def attachment_key(self, *names: str) -> str:
        """An upload is known by its id and checksum, and a local file by its content. An upload
        that is out of reach has another key, so that opening it says why."""

        def identity(name: str) -> object:
            if self.local:
                return self.open(name, "").data
            with suppress(InputError):
                return name, datasets.load(name).checksum
            return name

        return key_of(*map(identity, names))


def open_path(name: str, about: str) -> Content:
    return open_small(File(Path(name), Path(name).name), about)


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
