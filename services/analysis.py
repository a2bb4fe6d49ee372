"""Run a study. Pages, downloads and the command line all get their numbers here."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from engine.contours.contour import Contour
from engine.contours.methods import METHODS
from engine.errors import InputError, Note
from engine.joint.fitting import fit_joint
from engine.joint.model import JointModel
from engine.joint.sites import SITES, site_model
from engine.records.filters import apply_filters
from engine.records.reader import Reading, prepare, read
from engine.records.record import Record
from engine.records.simulate import simulate_record
from engine.records.summary import Cloud, cloud
from engine.response.base import Response, SeaStates
from engine.response.design import DesignPoint, design_point
from engine.response.spec import RESPONSES
from services import datasets
from services.cache import cached, key_of
from services.study import NO_RESPONSE, Study

EXAMPLE_LABEL = "Simulated example, 30 years"


class Analysis:
    """The stages of one study, each computed on first use.

    Every stage is cached under the key of the stage before it and its own settings, so a new
    return period never refits. `files` stands in for the study's source on the command line.
    """

    def __init__(self, study: Study, files: Sequence[Path] = ()) -> None:
        self.study = study
        self.files = tuple(files)
        self.kind, _, self.source_name = ("files" if files else study.source).partition(":")

    @property
    def has_record(self) -> bool:
        return self.kind != "site"

    @cached_property
    def dataset(self) -> datasets.Dataset:
        return datasets.load(self.source_name)

    @property
    def source_label(self) -> str:
        if self.kind == "site":
            return SITES[self.source_name].label
        if self.files:
            return datasets.label_of([path.name for path in self.files])
        return EXAMPLE_LABEL if self.kind == "example" else self.dataset.label

    @cached_property
    def checksum(self) -> str:
        """Of the files; the name of the source where there are none."""
        if self.files:
            try:
                return datasets.checksum(self.files)
            except OSError as error:
                raise InputError(f"Cannot read {error.filename}: {error.strerror}.") from None
        return self.study.source if self.kind in ("example", "site") else self.dataset.checksum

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
                "A published site is a model without data. Pick or upload a record.", about="source"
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

    @cached_property
    def model_key(self) -> str:
        return key_of(self.record_key, self.study.model_spec, self.study.hours)

    @cached_property
    def model(self) -> JointModel:
        study = self.study
        if not self.has_record:
            return site_model(self.source_name, hours=study.hours)
        return cached(
            "model",
            self.model_key,
            lambda: fit_joint(self.record, study.model_spec, hours=study.hours),
        )

    @cached_property
    def cloud(self) -> Cloud | None:
        if not self.has_record:
            return None
        second = self.model.variables[1].key
        return cached("cloud", key_of(self.record_key, second), lambda: cloud(self.record, second))

    def contour(self, return_period: float) -> Contour:
        method = self.study.method
        return cached(
            "contour",
            key_of(self.model_key, method, return_period),
            lambda: METHODS[method].draw(self.model, return_period),
        )

    @cached_property
    def contours(self) -> list[Contour]:
        return [self.contour(years) for years in self.study.return_periods]

    @cached_property
    def response(self) -> Response | None:
        spec = self.study.response
        return None if spec.name == NO_RESPONSE else RESPONSES[spec.name].build(spec)

    @property
    def searched_fractile(self) -> float:
        return 0.5 if self.study.search == "median" else self.study.fractile

    @cached_property
    def design_points(self) -> list[DesignPoint]:
        """One per contour, or none without a response."""
        if self.response is None:
            return []
        fractile, search = self.study.fractile, self.searched_fractile
        return [
            design_point(contour, self.response, fractile=fractile, search=search)
            for contour in self.contours
        ]

    @property
    def basis(self) -> str:
        """What every result rests on, in one line."""
        return f"{self.source_label}; {self.model.basis}" if self.has_record else self.model.basis

    @cached_property
    def notes(self) -> list[Note]:
        """Everything a reader of the contours should know."""
        notes = [*(self.record.notes if self.has_record else ()), *self.model.notes]
        if self.response:
            points = np.concatenate([contour.points for contour in self.contours])
            notes += self.response.notes(SeaStates.of(self.model, points))
        return notes
