"""The first stages of a study: from its source to a record."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from engine.errors import InputError
from engine.joint.simulate import simulate_record
from engine.joint.sites import SITES, site_model
from engine.records.correction import corrected
from engine.records.exclusions import without
from engine.records.filters import Filters, apply_filters
from engine.records.reading.formats.unpack import Content
from engine.records.reading.reader import Reading, prepare
from engine.records.record import Record, ScatterTable
from services.analysis.files import Attachments, RecordFiles
from services.compute.cache import key_of
from services.compute.stages import HasStages, Keyed, Stage, shared, staged, transient
from services.store import datasets
from services.study.study import Study

BUILT_IN = {"example": "Simulated example, 30 years", "typed": "Typed-in model"}

_EXAMPLE_SEED = 6  # thirty years whose storms are typical of the model, neither calm nor wild


class Source(HasStages, Keyed):
    """A study with its data.

    On the command line, `files` stands in for the study's source, and `local` lets the study name
    files by their paths. A study that came over the web can only name uploads.
    """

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
        """The checksum of the record's files, or the name of the source if it has none."""
        if self.files:
            return datasets.checksum(self.files)
        return self.study.source if self.kind in (*BUILT_IN, "site") else self.dataset.checksum

    @property
    def key(self) -> str:
        """The key of a stage that is given the whole study, and so may read any of it."""
        if self.local:
            raise TypeError("A local study names files by path, whose content may change.")
        return key_of(self.study, self.files, self.checksum, self.stored_files)

    @staged
    def reading(self) -> Stage[Reading]:
        if not self.has_record:
            raise InputError(
                "This is a model without data. Pick or upload a record.", about="source"
            )
        if self.kind == "example":
            return shared(_example)
        files = RecordFiles(self.files or self.dataset, self.checksum)
        return shared(RecordFiles.read, files, self.study.reading)

    @staged
    def usable(self) -> Stage[Record]:
        """The rows as they were read, less the excluded ones. Those go before any row is thinned,
        so that the rest is treated as if the files lacked them."""
        as_read, exclude = self.stage.reading.part("record"), self.study.filters.exclude
        return transient(without, as_read, exclude) if exclude else as_read

    @property
    def later_filters(self) -> Filters:
        """The filters that remain to be applied to the `usable` rows."""
        return replace(self.study.filters, exclude=())

    @staged
    def whole_record(self) -> Stage[Record]:
        """The record that is ready to fit, before any filter by date, month or sector."""
        study = self.study
        prepared = shared(prepare, self.stage.usable, study.reading, study.seed)
        return transient(corrected, prepared, study.correction)

    @staged
    def record(self) -> Stage[Record]:
        return transient(apply_filters, self.stage.whole_record, self.later_filters)

    @property
    def data_key(self) -> str:
        """A key that changes whenever the record does, or the source of a model without data."""
        return self.stage.record.key if self.has_record else key_of(self.study.source)

    @property
    def scatter_table(self) -> ScatterTable | None:
        return self.record.scatter_table if self.has_record else None

    @staged
    def every_row(self) -> Stage[Record]:
        return transient(corrected, self.stage.usable, self.study.correction)

    @staged
    def measured(self) -> Stage[Record]:
        """The rows that pass the filters, before any are thinned or spread within their bins."""
        return transient(apply_filters, self.stage.every_row, self.later_filters)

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

    def attachments(self, *names: str) -> Attachments:
        return Attachments(names, local=self.local)

    def open(self, name: str, about: str) -> Content:
        """Return the content of a small file, such as an RAO, that the setting `about` names."""
        return self.attachments(name).open(name, about)


def _example() -> Reading:
    return Reading(simulate_record(site_model("northern-north-sea"), seed=_EXAMPLE_SEED))
