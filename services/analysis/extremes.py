"""The stages of a study from its record to extreme values."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import TypeVar

import numpy as np

from engine.design import heading
from engine.errors import InputError, Note
from engine.extremes import cells, diagnostics, random_set
from engine.extremes.annual import Annual, fit_annual
from engine.extremes.threshold import Peaks, Series, fit_peaks, serial_correlation
from engine.numerics import Array
from engine.response.specs import JacketSpec
from engine.response.waves import JacketShear
from services.analysis.source import Source
from services.compute.cache import cached, key_of

T = TypeVar("T")


class ExtremeStages:
    def __init__(self, source: Source) -> None:
        self.source, self.study, self.spec = source, source.study, source.study.extremes

    def _stage(
        self, name: str, compute: Callable[[], T], *inputs: object, shared: bool = True
    ) -> T:
        key = key_of(self.source.record_key, self.spec.variable, *inputs)
        return cached(name, key, compute, shared=shared)

    @property
    def _storms_key(self) -> str:
        """Cache key of the settings that pick the storms."""
        return key_of(self.spec.threshold, self.spec.separation_hours)

    @cached_property
    def series(self) -> Series:
        return self._stage(
            "series", lambda: Series.of_record(self.source.record, self.spec.variable), shared=False
        )

    @property
    def threshold(self) -> float:
        return self._stage("threshold", lambda: self.series.threshold(self.spec), self._storms_key)

    @property
    def threshold_range(self) -> tuple[float, float]:
        return self._stage("threshold-range", lambda: diagnostics.threshold_range(self.series, 48))

    @cached_property
    def peaks(self) -> Peaks:
        def fit() -> Peaks:
            return fit_peaks(self.source.record, self.spec, seed=self.study.seed)

        return self._stage("peaks", fit, self.spec, self.study.seed, shared=False)

    @cached_property
    def annual(self) -> Annual:
        spec = self.spec
        inputs = spec.year, spec.largest, spec.separation_hours, spec.confidence
        return self._stage("annual", lambda: fit_annual(self.series, spec), inputs)

    @property
    def stability(self) -> diagnostics.Stability:
        hours = self.spec.separation_hours
        return self._stage("stability", lambda: diagnostics.stability(self.series, hours), hours)

    @property
    def autocorrelation(self) -> tuple[Array, Array]:
        return self._stage("autocorrelation", lambda: diagnostics.autocorrelation(self.series))

    @property
    def sweep(self) -> random_set.Sweep:
        inputs = self.study.return_periods[0], self.spec.confidence
        return self._stage("sweep", lambda: random_set.sweep(self.series, *inputs), inputs)

    @property
    def parts(self) -> dict[str, list[cells.Part]]:
        inputs = self._storms_key, self.spec.table_sectors
        return self._stage("parts", lambda: cells.design_parts(self.peaks), inputs)

    @cached_property
    def cells(self) -> cells.Cells:
        inputs = self._storms_key, self.spec.seasons, self.spec.sectors
        return self._stage("cells", lambda: cells.fit_cells(self.peaks), inputs)

    @cached_property
    def jacket(self) -> JacketShear:
        """With the constants of the selected response, whatever its kind."""
        return self.study.response.read(JacketSpec).build(self.source.surroundings)

    @property
    def capacities(self) -> tuple[float, ...]:
        if self.spec.capacities:
            return self.spec.capacities
        return heading.example_capacities(float(self.peaks.model.level(100)), self.jacket)

    @property
    def by_heading(self) -> heading.ByHeading:
        if self.spec.variable != "hs":
            raise InputError("The load model needs Hs as the variable.", about="variable")
        if not np.isfinite(self.series.direction).any():
            problem = "Failure by heading needs wave directions, and this record has none."
            raise InputError(problem, about="section")
        reliability, seed = self.study.reliability, self.study.seed

        def solve() -> heading.ByHeading:
            structure = self.jacket, self.capacities, self.spec.orientation
            return heading.failure_by_heading(self.cells, *structure, reliability, seed=seed)

        return self._stage("by-heading", solve, self.spec, self.jacket, reliability, seed)

    @property
    def basis(self) -> str:
        parts = self.source.source_label, self.source.record.selection, self.peaks.label
        return "; ".join(filter(None, parts))

    def notes(self, parts: Collection[str] = ()) -> list[Note]:
        """Of the return levels, and of those further `parts` that have notes of their own."""
        record = self.source.record
        clustering = serial_correlation(self.peaks, record.hours or 0)
        of_cells = self.cells.notes if "cells" in parts or "failure" in parts else ()
        return [*record.notes, *self.peaks.notes, *self.annual.notes, clustering, *of_cells]
