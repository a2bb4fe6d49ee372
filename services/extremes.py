"""The stages of a study from its record to extreme values."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np

from engine.design import heading
from engine.errors import InputError, Note
from engine.extremes import cells, diagnostics, random_set
from engine.extremes.annual import Annual, fit_annual
from engine.extremes.threshold import Peaks, Series, fit_peaks, serial_correlation
from engine.numerics import Array
from engine.response.waves import JacketShear
from services.cache import cached, key_of
from services.source import Source

T = TypeVar("T")


class ExtremeStages:
    def __init__(self, source: Source) -> None:
        self.source, self.study, self.spec = source, source.study, source.study.extremes

    def _stage(
        self, name: str, compute: Callable[[], T], *settings: object, shared: bool = True
    ) -> T:
        return cached(
            name,
            key_of(self.source.record_key, self.spec.variable, *settings),
            compute,
            shared=shared,
        )

    @cached_property
    def series(self) -> Series:
        return self._stage(
            "series", lambda: Series.of_record(self.source.record, self.spec.variable), shared=False
        )

    @property
    def threshold(self) -> float:
        s = self.spec
        return self._stage(
            "threshold", lambda: self.series.threshold(s), s.threshold, s.separation_hours
        )

    @property
    def threshold_range(self) -> tuple[float, float]:
        return self._stage("threshold-range", lambda: diagnostics.threshold_range(self.series, 48))

    @cached_property
    def peaks(self) -> Peaks:
        seed = self.study.seed
        return self._stage(
            "peaks",
            lambda: fit_peaks(self.source.record, self.spec, seed=seed),
            self.spec,
            seed,
            shared=False,
        )

    @cached_property
    def annual(self) -> Annual:
        s = self.spec
        return self._stage(
            "annual",
            lambda: fit_annual(self.series, s),
            s.year,
            s.largest,
            s.separation_hours,
            s.confidence,
        )

    @property
    def stability(self) -> diagnostics.Stability:
        hours = self.spec.separation_hours
        return self._stage("stability", lambda: diagnostics.stability(self.series, hours), hours)

    @property
    def autocorrelation(self) -> tuple[Array, Array]:
        return self._stage("autocorrelation", lambda: diagnostics.autocorrelation(self.series))

    @property
    def sweep(self) -> random_set.Sweep:
        years, confidence = self.study.return_periods[0], self.spec.confidence
        return self._stage(
            "sweep", lambda: random_set.sweep(self.series, years, confidence), years, confidence
        )

    @property
    def parts(self) -> dict[str, list[cells.Part]]:
        s = self.spec
        return self._stage(
            "parts",
            lambda: cells.design_parts(self.peaks),
            s.threshold,
            s.separation_hours,
            s.table_sectors,
        )

    @cached_property
    def cells(self) -> cells.Cells:
        s = self.spec
        return self._stage(
            "cells",
            lambda: cells.fit_cells(self.peaks),
            s.threshold,
            s.separation_hours,
            s.seasons,
            s.sectors,
        )

    @cached_property
    def jacket(self) -> JacketShear:
        r = self.study.response
        return JacketShear(c1=r.c1, c2=r.c2, c3=r.c3, current=r.current)

    @property
    def capacities(self) -> tuple[float, ...]:
        return self.spec.capacities or heading.example_capacities(
            float(self.peaks.model.level(100)), self.jacket
        )

    @property
    def by_heading(self) -> heading.ByHeading:
        if self.spec.variable != "hs":
            raise InputError("The load model needs Hs as the variable.", about="variable")
        if not np.isfinite(self.series.direction).any():
            raise InputError(
                "Failure by heading needs wave directions, and this record has none.",
                about="section",
            )
        s, spec = self.study, self.spec
        return self._stage(
            "by-heading",
            lambda: heading.failure_by_heading(
                self.cells,
                self.jacket,
                self.capacities,
                spec.orientation,
                s.reliability,
                seed=s.seed,
            ),
            spec,
            self.jacket,
            s.reliability,
            s.seed,
        )

    @property
    def basis(self) -> str:
        return "; ".join(
            filter(None, [self.source.source_label, self.source.record.selection, self.peaks.label])
        )

    @property
    def notes(self) -> list[Note]:
        record = self.source.record
        own = [
            *self.peaks.notes,
            *self.annual.notes,
            serial_correlation(self.peaks, record.hours or 0),
        ]
        return [*record.notes, *own]
