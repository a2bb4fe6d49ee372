"""The stages of a study from its record to extreme values."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.assessment import review, soundness
from engine.assessment.storm_list import StormList, list_storms
from engine.design.long_term.directional_failure import (
    ByHeading,
    example_capacities,
    failure_by_heading,
)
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
from engine.extremes.storms.model import NoStormModel, StormModel
from engine.extremes.storms.site import Site
from engine.numerics import Array
from engine.records.record import Listing
from engine.response.catalogue import JacketSpec
from engine.response.waves import JacketShear
from services.analysis.checks import CheckedStages
from services.compute.stages import HasStages, Stage, local, shared, staged, transient


class ExtremeStages(HasStages):
    def __init__(self, source: CheckedStages) -> None:
        self.source, self.study, self.spec = source, source.study, source.study.extremes

    @property
    def listing(self) -> Listing | None:
        return self.source.record.listing if self.source.has_record else None

    @property
    def is_of_maxima(self) -> bool:
        """True if the record is a list of annual maxima, which has no peaks over a threshold."""
        return self.listing is not None and self.listing.kind == "annual"

    @cached_property
    def _peaks_spec(self) -> ExtremesSpec:
        """The settings of the fit to peaks, without those of the structure. A list of peaks is
        fitted whole, unless it is long and the classical rule is asked for."""
        spec = replace(self.spec, capacities=(), orientation=ExtremesSpec.orientation)
        if not self.listing or spec.threshold is not None:
            return spec
        if self.study.extremes_method == "classical" and len(self.series.values) >= FEWEST_ROWS:
            return spec
        return replace(spec, threshold=listed.own_threshold(self.series.values))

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
        """The storm-based model, if it gives the return values. Classical fits then check it."""
        return self._storms if isinstance(self._storms, StormModel) else None

    @staged
    def storm_list(self) -> Stage[StormList]:
        self._require_series("A list of storms")
        source = self.source
        storms, whole = source.storms_stage("hs"), source.stage.storm_record
        return shared(list_storms, storms, whole, self.study.site.cyclones)

    @property
    def storm_list_notes(self) -> list[Note]:
        return review.gravest_first([*self.source.tracks.notes, *self.source.storms("hs").notes])

    @property
    def has_cross_checks(self) -> bool:
        """True if classical fits can stand beside the model of storms."""
        with suppress(InputError):
            return bool(self.storms) and min(self.study.return_periods) * self.peaks.model.rate >= 1
        return False

    def marginal_levels(self, return_periods: Array) -> Array | None:
        """Return the Hs of a joint model that does not count storms, to set beside the fits."""
        with suppress(InputError):
            if self.spec.variable == "hs" and not self.source.model.storms:
                return self.source.model.hs_levels(return_periods)
        return None

    @staged
    def series(self) -> Stage[Series]:
        return local(Series.from_record, self.source.stage.record, self.spec.variable)

    @staged
    def threshold(self) -> Stage[float]:
        spec = _only(self._peaks_spec, "threshold", "separation_hours")
        return shared(Series.threshold, self.stage.series, spec)

    @staged
    def threshold_range(self) -> Stage[tuple[float, float]]:
        return shared(diagnostics.threshold_range, self.stage.series, 48)

    @staged
    def peaks(self) -> Stage[Peaks]:
        if self.is_of_maxima:
            self._require_series("A fit to peaks over a threshold")
        return local(fit_peaks, self.source.stage.record, self._peaks_spec, seed=self.study.seed)

    @staged
    def annual(self) -> Stage[Annual]:
        record, series = self.source.stage.record, self.stage.series
        if self.is_of_maxima:
            return shared(listed.fit_listed_maxima, record, series, self.spec)
        if self.listing:  # a year with no peak in the list has a maximum that is not known
            return transient(_no_maxima)
        spec = _only(self.spec, "year", "largest", "separation_hours", "confidence")
        return shared(fit_annual, series, spec)

    @staged
    def stability(self) -> Stage[diagnostics.Stability]:
        return shared(diagnostics.stability, self.stage.series, self.spec.separation_hours)

    @staged
    def autocorrelation(self) -> Stage[tuple[Array, Array]]:
        self._require_series("The autocorrelation")
        return shared(diagnostics.autocorrelation, self.stage.series)

    @staged
    def sweep(self) -> Stage[random_set.Sweep]:
        self._require_series("The study of thresholds and storm separations")
        asked = self.study.return_periods[0], self.spec.confidence
        return shared(random_set.sweep, self.stage.series, *asked)

    @staged
    def parts(self) -> Stage[dict[str, list[cells.Part]]]:
        self._require_series("A table by month or sector", or_dated_peaks=True)
        return shared(cells.design_parts, self.stage.peaks)

    @staged
    def cells(self) -> Stage[cells.Cells]:
        self._require_series("A model of seasons and sectors", or_dated_peaks=True)
        return shared(cells.fit_cells, self.stage.peaks)

    @cached_property
    def jacket(self) -> JacketShear:
        """A jacket with the constants of the selected response, whatever its kind."""
        return self.study.response.read(JacketSpec).build(self.source.surroundings)

    @property
    def capacities(self) -> tuple[float, ...]:
        if self.spec.capacities:
            return self.spec.capacities
        hundred = (self.storms.curve if self.storms else self.peaks.model).level(100)
        return example_capacities(float(hundred), self.jacket)

    @staged
    def by_heading(self) -> Stage[ByHeading]:
        if self.spec.variable != "hs":
            raise InputError(
                "The failure probability is computed from Hs. Choose Hs as the variable.",
                about="variable",
            )
        if not np.isfinite(self.series.direction).any():
            problem = "Failure by heading needs wave directions, and this record has none."
            raise InputError(problem, about="section")
        structure = self.jacket, self.capacities, self.spec.orientation, self.study.reliability
        return shared(failure_by_heading, self.stage.cells, *structure, seed=self.study.seed)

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
        own = review.check_storms(
            self.storms, study.return_periods, best_estimate=study.best_estimate
        )
        return review.first_of_each_cause([*self.source.tracks.notes, *own])

    @property
    def threshold_notes(self) -> list[Note]:
        """The checks of the peaks over threshold, and any caution on the storms beside them."""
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
            notes = review.check_peaks(self.peaks, periods, suggest_storms=False)
            notes += listed.threshold_doubts(series.values, self.threshold, series.of.unit)
        if self.study.site != Site():
            notes.append(
                Note("A list is fitted without the settings for cyclones and water depth.")
            )
        return notes

    def notes(self, parts: Collection[str] = ()) -> list[Note]:
        """Return the checks of the return values, and of any further `parts` of the analysis."""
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
        calibration = self.source.calibration.inherited_notes
        cells_notes = self.cells_notes if "cells" in parts or "failure" in parts else ()
        if self.storms and "tables" in parts:
            own = [*own, *self.source.storm_part_notes(self.spec.variable)]
        return review.gravest_first([*record.notes, *calibration, *own, *cells_notes])


def _only(spec: ExtremesSpec, *names: str) -> ExtremesSpec:
    """Return the spec with all other settings at their defaults, so that they cause no refit."""
    return ExtremesSpec(**{name: getattr(spec, name) for name in names})


def _no_maxima() -> Annual:
    return Annual(np.empty(0, int), np.empty(0), {}, ())
