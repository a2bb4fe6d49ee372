"""The first stages of a study: from its source to a record."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from engine.errors import InputError
from engine.joint.sites import SITES, site_model
from engine.records.filters import apply_filters
from engine.records.reader import Reading, prepare, read
from engine.records.record import Record
from engine.records.simulate import simulate_record
from services import datasets
from services.cache import cached, key_of
from services.study import Study

BUILT_IN = {"example": "Simulated example, 30 years", "typed": "Typed-in model"}


class Source:
    """`files` stands in for the study's source on the command line."""

    def __init__(self, study: Study, files: Sequence[Path] = ()) -> None:
        self.study = study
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
                return Reading(simulate_record(site_model("northern-north-sea")))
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
