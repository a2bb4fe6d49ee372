"""The stages of a study from its record to its contours."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from engine.assessment import part_checks
from engine.assessment.dependence import Dependence, dependence_on_hs
from engine.assessment.diagnostics import period_classes
from engine.contours.contour import Contour
from engine.contours.methods import METHODS, Inputs
from engine.errors import InputError, Note, caution
from engine.extremes.storms.direction_notes import direction_notes
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.months import months_and_seasons
from engine.extremes.storms.parts import Part
from engine.extremes.storms.peaks import for_duration
from engine.extremes.storms.sectors import by_sector
from engine.joint.events import Events, select_events
from engine.joint.fitting import fit_record, for_their_duration, with_measured, with_peak_period
from engine.joint.model import JointModel
from engine.joint.sites import site_model
from engine.joint.spec import ModelSpec
from engine.joint.typed import typed_model
from engine.numerics import Array
from engine.records.record import Record
from engine.records.summary import Cloud, cloud
from engine.variables import variable
from services.analysis.overlays import overlay
from services.analysis.source import Source
from services.compute.stages import (
    Stage,
    given,
    local,
    local_many,
    shared,
    shared_many,
    staged,
    transient,
)
from services.study.basis import ContourBasis, Pin
from services.study.parts import Mark
from services.study.study import Study


class ContourStages(Source):
    """The joint model of a study and its contours. Each stage is computed on first use and is keyed
    on its own inputs, so a new return period never refits."""

    def varied(self, study: Study) -> Self:
        same_record = study.source == self.study.source
        other = type(self)(study, self.files if same_record else (), local=self.local)
        if same_record and self.files:
            other.checksum = self.checksum  # which takes reading them all
        return other

    def on_basis(self, basis: ContourBasis, return_period: float) -> Self:
        """Return the same responses on one contour of other data, or of another model."""
        bare = {"return_periods": (return_period,), "pins": (), "compare": (), "band": False}
        return self.varied(replace(self.study.on_basis(basis), **bare))  # type: ignore[arg-type]

    @staged
    def events(self) -> Stage[Events]:
        study, record = self.study, self.stage.record
        return local(
            select_events, record, study.population, variables=study.variables, hours=study.hours
        )

    def storms_stage(self, key: str) -> Stage[StormModel]:
        study = self.study
        duration = {"hours": study.hours, "separation_hours": study.population.separation_hours}
        return shared(fit_storms, self.stage.record, key=key, site=study.site, **duration)

    def storms(self, key: str) -> StormModel:
        """Return the storm-based model of Hs, or of another variable."""
        return self.storms_stage(key).value

    @staged
    def storm_record(self) -> Stage[Record]:
        """The record that storms are found in: all months and directions, at the duration."""
        apart = self.study.population.separation_hours
        return transient(_unfiltered, self.stage.record, self.study.hours, apart)

    def storm_parts(self, key: str) -> Stage[dict[str, list[Part]]]:
        """Share the storms among "months", "seasons" and, if they have directions, "sectors"."""
        count = self.study.extremes.table_sectors
        return shared(_parts, self.storms_stage(key), self.stage.storm_record, count)

    def storm_part_notes(
        self, key: str, shown: dict[str, list[part_checks.InView]] | None = None
    ) -> list[Note]:
        """Check the values that are `shown` by part; by default, the parts' own return values."""
        parts, best = self.storm_parts(key).value, self.study.best_estimate
        periods, of = self.study.return_periods, self.storms(key).of
        shown = shown or {
            kind: [part_checks.InView.at(part, periods, best_estimate=best) for part in own]
            for kind, own in parts.items()
        }
        notes = [
            note
            for kind, own in shown.items()
            for note in part_checks.check_parts(kind, own, of, best_estimate=best)
        ]
        if "sectors" in parts:
            whole = self.storm_record
            notes += direction_notes(self.storms(key), whole, whole.directions_of(key))
        return notes

    @staged
    def model(self) -> Stage[JointModel]:
        study, stage = self.study, self.stage
        if self.kind == "site":
            return transient(site_model, self.source_name, hours=study.hours)
        if self.kind == "typed":
            return transient(
                typed_model,
                study.model_spec,
                variables=study.variables or ("tp",),
                hours=study.hours or 3.0,
                storms_per_year=study.population.events_per_year,
            )
        storms, options = self.storms_stage("hs").on_demand, (study.best_estimate, study.tp_from)
        fitted = shared(_fit, stage.record, stage.events, study.model_spec, storms, *options)
        if study.hours is None:
            return fitted
        at_own_step = self.varied(replace(study, hours=None)).stage.model
        return local(with_measured, fitted, at_own_step.on_demand)

    @staged
    def fitted_events(self) -> Stage[Events]:
        """The events as the model saw them, which for storms is at the stated duration."""
        if not self.model.storms:
            return self.stage.events
        return local(for_their_duration, self.stage.record, self.stage.events)

    @staged
    def period_classes(self) -> Stage[tuple[Array, Array]]:
        return shared(period_classes, self.stage.fitted_events)

    @staged
    def dependence(self) -> Stage[dict[str, list[Dependence]]]:
        events = self.stage.fitted_events if self.has_record else None
        return shared(dependence_on_hs, self.stage.model, events)

    @property
    def has_own_bands(self) -> bool:
        """True if the model gives confidence bands itself. Any other needs resampling."""
        return bool(self.model.storms) and not METHODS[self.study.method].from_record

    @property
    def basis(self) -> str:
        """One line that says what every result rests on."""
        if not self.has_record:
            return self.model.basis
        direct = (
            "; contours from the record, not that model" * METHODS[self.study.method].from_record
        )
        return f"{self.source_label}; {self.model.basis}{direct}"

    @staged
    def cloud(self) -> Stage[Cloud | None]:
        if not self.has_record:
            return given(None)
        second = self.model.variables[1].key
        return shared(cloud, self.stage.record, second, measured=self.stage.measured)

    @staged
    def inputs(self) -> Stage[Inputs]:
        needs_record = self.has_record and METHODS[self.study.method].from_record
        record = self.stage.record if needs_record else None
        return transient(Inputs, self.stage.model, record, self.study.omission)

    def contour(self, return_period: float) -> Stage[Contour]:
        study = self.study
        keeping = local_many if study.method in ("iform", "isorm", "inflated") else shared_many
        return keeping(draw, self.stage.inputs, study.method, return_period, cut=study.cut)

    @staged
    def contours(self) -> Stage[list[Contour]]:
        return given([self.contour(years) for years in self.study.return_periods])

    @cached_property
    def overlays(self) -> dict[str, Contour]:
        """The compared contours at the first return period, and then the pins, by label."""
        contours = {}
        for name in self.study.compare:
            label, other = overlay(self.study, name, has_record=self.has_record)
            try:
                contours[label] = self.varied(other).contour(self.study.return_periods[0]).value
            except InputError as error:
                raise InputError(f"{label}: {error}", about="compare") from None
        for pin, contour in zip(self.study.pins, self.pinned, strict=True):
            label = f"{pin.name} ({len(contours) + 1})" if pin.name in contours else pin.name
            if isinstance(contour, Contour):
                contours[label] = contour
        return contours

    @cached_property
    def pinned(self) -> list[Contour | InputError]:
        """The contour of each pin, or why it cannot be drawn."""
        found: list[Contour | InputError] = []
        for pin in self.study.pins:
            try:
                found.append(self._pinned(pin))
            except InputError as error:
                found.append(error)
        return found

    def _pinned(self, pin: Pin) -> Contour:
        if pin.basis:
            contour = self.on_basis(pin.basis, pin.return_period).contours[0]
            second = contour.model.variables[1]
        else:
            points, second = np.array(pin.points), variable(pin.variable)
            contour = Contour(
                self.model.pair(), "Pasted", pin.return_period, np.nan, points, from_model=False
            )
        if second != (own := self.model.variables[1]):
            raise InputError(f"It is given in {second.symbol}, and this plot has {own.symbol}.")
        return contour

    @property
    def marks(self) -> tuple[Mark, ...]:
        """The user's own sea states that have the plot's kind of period."""
        return tuple(m for m in self.study.marks if m.variable == self.model.variables[1].key)

    @property
    def left_off_the_plot(self) -> list[Note]:
        """A caution for each pin, and one for the marked sea states, that cannot be shown."""
        notes = [
            caution(f"The pinned contour “{pin.name}” is not shown. {found}")
            for pin, found in zip(self.study.pins, self.pinned, strict=True)
            if isinstance(found, InputError)
        ]
        if others := [mark for mark in self.study.marks if mark not in self.marks]:
            names = ", ".join(f"“{m.name}” ({variable(m.variable).symbol})" for m in others)
            own = self.model.variables[1].symbol
            notes.append(caution(f"This plot has {own}, so your sea states {names} are not shown."))
        return notes


def draw(inputs: Inputs, method: str, return_period: float, *, cut: bool) -> Contour:
    contour = METHODS[method].draw(inputs, return_period)
    return contour.cut_at_steepness_limit() if cut else contour


def _unfiltered(record: Record, hours: float | None, separation_hours: float) -> Record:
    return for_duration(record.whole or record, hours, separation_hours)


def _parts(storms: StormModel, record: Record, count: int) -> dict[str, list[Part]]:
    sectors = by_sector(storms, record, count)
    return months_and_seasons(storms, record) | ({"sectors": sectors} if sectors else {})


def _fit(
    record: Record,
    events: Events,
    spec: ModelSpec,
    storms: Callable[[], StormModel],
    best_estimate: bool,
    tp_from: str,
) -> JointModel:
    model = fit_record(record, events, spec, storms, best_estimate=best_estimate)
    return with_peak_period(model, record) if tp_from == "record" else model
