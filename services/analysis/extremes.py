"""The stages of a study from its record to extreme values."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from engine.assessment import review, soundness
from engine.design.long_term import directional_failure
from engine.errors import InputError, Note
from engine.extremes.classical import cells, diagnostics, listed, random_set
from engine.extremes.classical.annual import Annual, fit_annual
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import (
    FEWEST_ROWS,
    Peaks,
    Series,
    fit_peaks,
    serial_correlation,
)
from engine.extremes.storms.fit import Site
from engine.extremes.storms.model import NoStormModel, StormModel
from engine.numerics import Array
from engine.records.record import Listing
from engine.response.catalogue import JacketSpec
from engine.response.waves import JacketShear
from services.analysis.calibration import CalibrationStages
from services.analysis.contours import ContourStages
from services.compute.cache import cached, key_of

T = TypeVar("T")


class ExtremeStages:
    def __init__(self, source: ContourStages) -> None:
        self.source, self.study, self.spec = source, source.study, source.study.extremes

    def _stage(
        self, name: str, compute: Callable[[], T], *inputs: object, shared: bool = True
    ) -> T:
        key = key_of(self.source.record_key, self.spec.variable, *inputs)
        return cached(name, key, compute, shared=shared)

    @property
    def _storms_key(self) -> str:
        """Cache key of the settings that pick the storms."""
        return key_of(self._peaks_spec.threshold, self.spec.separation_hours)

    @property
    def listing(self) -> Listing | None:
        return self.source.record.listing if self.source.has_record else None

    @property
    def is_of_maxima(self) -> bool:
        """Whether the record is a list of annual maxima, which has no peaks over a threshold."""
        return self.listing is not None and self.listing.kind == "annual"

    @cached_property
    def _peaks_spec(self) -> ExtremesSpec:
        """A list of peaks is fitted whole, unless it is long and the classical rule is asked
        for."""
        if not self.listing or self.spec.threshold is not None:
            return self.spec
        if self.study.extremes_method == "classical" and len(self.series.values) >= FEWEST_ROWS:
            return self.spec
        return replace(self.spec, threshold=listed.own_threshold(self.series.values))

    def _require_series(self, purpose: str, *, or_dated_peaks: bool = False) -> None:
        listing = self.listing
        if listing and not (or_dated_peaks and listing.kind == "peaks" and listing.dated):
            held = "annual maxima" if self.is_of_maxima else "storm peaks"
            needed = "a time series" + " or storm peaks with their dates" * or_dated_peaks
            raise InputError(
                f"{purpose} needs {needed}, and this record is a list of {held}. Only its return "
                "values can be given.",
                about="section",
            )

    @cached_property
    def _storms(self) -> StormModel | NoStormModel | None:
        try:
            wanted = self.study.extremes_method == "recommended" and not self.listing
            return self.source.storms(self.spec.variable) if wanted else None
        except NoStormModel as reason:
            return reason

    @property
    def storms(self) -> StormModel | None:
        """Where it gives the return values. The classical fits are then only cross-checks."""
        return self._storms if isinstance(self._storms, StormModel) else None

    @property
    def has_cross_checks(self) -> bool:
        """Whether classical fits can stand beside the model of storms."""
        with suppress(InputError):
            return bool(self.storms) and min(self.study.return_periods) * self.peaks.model.rate >= 1
        return False

    @cached_property
    def series(self) -> Series:
        return self._stage(
            "series",
            lambda: Series.from_record(self.source.record, self.spec.variable),
            shared=False,
        )

    @property
    def threshold(self) -> float:
        return self._stage(
            "threshold", lambda: self.series.threshold(self._peaks_spec), self._storms_key
        )

    @property
    def threshold_range(self) -> tuple[float, float]:
        return self._stage("threshold-range", lambda: diagnostics.threshold_range(self.series, 48))

    @cached_property
    def peaks(self) -> Peaks:
        if self.is_of_maxima:
            self._require_series("A fit to peaks over a threshold")

        def fit() -> Peaks:
            return fit_peaks(self.source.record, self._peaks_spec, seed=self.study.seed)

        return self._stage("peaks", fit, self._peaks_spec, self.study.seed, shared=False)

    @cached_property
    def annual(self) -> Annual:
        spec, record = self.spec, self.source.record
        if self.is_of_maxima:
            fit = partial(listed.fit_listed_maxima, record, self.series, spec)
            return self._stage("listed-maxima", fit, spec)
        if self.listing:  # a year with no peak in the list has a maximum that is not known
            return Annual(np.empty(0, int), np.empty(0), {}, ())
        inputs = spec.year, spec.largest, spec.separation_hours, spec.confidence
        return self._stage("annual", lambda: fit_annual(self.series, spec), inputs)

    @property
    def stability(self) -> diagnostics.Stability:
        hours = self.spec.separation_hours
        return self._stage("stability", lambda: diagnostics.stability(self.series, hours), hours)

    @property
    def autocorrelation(self) -> tuple[Array, Array]:
        self._require_series("The autocorrelation")
        return self._stage("autocorrelation", lambda: diagnostics.autocorrelation(self.series))

    @property
    def sweep(self) -> random_set.Sweep:
        self._require_series("The study of thresholds and storm separations")
        inputs = self.study.return_periods[0], self.spec.confidence
        return self._stage("sweep", lambda: random_set.sweep(self.series, *inputs), inputs)

    @property
    def parts(self) -> dict[str, list[cells.Part]]:
        self._require_series("A table by month or sector", or_dated_peaks=True)
        inputs = self._storms_key, self.spec.table_sectors
        return self._stage("parts", lambda: cells.design_parts(self.peaks), inputs)

    @cached_property
    def cells(self) -> cells.Cells:
        self._require_series("A model of seasons and sectors", or_dated_peaks=True)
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
        hundred = (self.storms.curve if self.storms else self.peaks.model).level(100)
        return directional_failure.example_capacities(float(hundred), self.jacket)

    @property
    def by_heading(self) -> directional_failure.ByHeading:
        if self.spec.variable != "hs":
            raise InputError(
                "The failure probability is computed from Hs. Choose Hs as the variable.",
                about="variable",
            )
        if not np.isfinite(self.series.direction).any():
            problem = "Failure by heading needs wave directions, and this record has none."
            raise InputError(problem, about="section")
        reliability, seed = self.study.reliability, self.study.seed

        def solve() -> directional_failure.ByHeading:
            structure = self.jacket, self.capacities, self.spec.orientation
            return directional_failure.failure_by_heading(
                self.cells, *structure, reliability, seed=seed
            )

        return self._stage("by-heading", solve, self.spec, self.jacket, reliability, seed)

    def _basis(self, method: str) -> str:
        return "; ".join(
            filter(None, [self.source.source_label, self.source.record.selection, method])
        )

    @property
    def classical_basis(self) -> str:
        if self.is_of_maxima:
            return self._basis(
                f"a list of {len(self.annual.maxima)} annual maxima, by maximum likelihood"
            )
        return self._basis(self.peaks.label)

    @property
    def cells_basis(self) -> str:
        return self._basis("a generalised Pareto tail for each season and sector")

    @property
    def basis(self) -> str:
        if self.storms is None:
            return self.classical_basis
        hours = self.study.hours or self.source.record.hours
        return self._basis(f"{self.storms.label}; {hours:.3g}-hour sea states")

    @cached_property
    def cells_notes(self) -> list[Note]:
        series, periods = self.series, (100.0, 10_000.0)
        combined = cells.combined_level(self.cells.model, np.array(periods)).tolist()
        levels, advice = (
            dict(zip(periods, combined, strict=True)),
            "Use the tables by month and sector.",
        )
        refuted = soundness.refute_levels(
            "The season and sector cells give", series.of, levels, None, advice
        )
        return refuted or list(self.cells.notes)

    @property
    def cells_are_unsound(self) -> bool:
        return soundness.condemns(self.cells_notes)

    @cached_property
    def storm_notes(self) -> list[Note]:
        assert self.storms
        study = self.study
        return review.check_storms(
            self.storms, study.return_periods, best_estimate=study.best_estimate
        )

    @property
    def threshold_notes(self) -> list[Note]:
        """Of the peaks over threshold, and any doubt about the model of storms beside them."""
        own = review.check_peaks(self.peaks, self.study.return_periods)
        inherited = [*self.source.record.notes, *(self.storm_notes if self.storms else ())]
        return review.gravest_first([*own, *(n for n in inherited if n.level == "warning")])

    def _list_notes(self) -> list[Note]:
        series, periods = self.series, self.study.return_periods
        if self.is_of_maxima:
            notes, highest = list(self.annual.notes), float(series.values.max())
            gumbel = self.annual.fits["gumbel"].model
            levels = {period: float(gumbel.level(period)) for period in periods}
            advice = "Check the highest values of the list."
            notes += soundness.refute_levels(
                "The Gumbel fit gives", series.of, levels, highest, advice
            )
        else:
            notes = [
                replace(note, remedy=None, text=note.text.replace("the model of storms, or ", ""))
                for note in review.check_peaks(self.peaks, periods)
            ]
            notes += listed.threshold_doubts(series.values, self.threshold, series.of.unit)
        if self.study.site != Site():
            notes.append(
                Note("A list is fitted without the settings for cyclones and water depth.")
            )
        return notes

    def notes(self, parts: Collection[str] = ()) -> list[Note]:
        """Of the return values, and of those further `parts` that have notes of their own."""
        record = self.source.record
        if self.storms:
            own = self.storm_notes
        elif self.listing:
            own = self._list_notes()
        else:
            own = [*review.check_peaks(self.peaks, self.study.return_periods), *self.annual.notes]
            own.append(serial_correlation(self.peaks, record.hours or 0))
            if self.study.site != Site():
                own.append(
                    Note(
                        "The peaks-over-threshold fit does not use the settings for tropical "
                        "cyclones and water depth."
                    )
                )
        if isinstance(self._storms, NoStormModel):
            own.append(Note(f"{self._storms} A peaks-over-threshold fit is used instead."))
        of_calibration = CalibrationStages(self.source).inherited_notes
        of_cells = self.cells_notes if "cells" in parts or "failure" in parts else ()
        if self.storms and "tables" in parts:
            own = [*own, *self.source.storm_part_notes(self.spec.variable)]
        return review.gravest_first([*record.notes, *of_calibration, *own, *of_cells])
