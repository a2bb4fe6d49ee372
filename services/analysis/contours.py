"""The stages of a study from its record to contours and design sea states."""

from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from engine.assessment import part_checks
from engine.contours.contour import Contour
from engine.contours.methods import METHODS, Inputs
from engine.contours.through import return_period_through
from engine.design.long_term.integral import Lattices
from engine.design.long_term.rao_headings import AllHeadings
from engine.design.points import DesignPoint, design_point
from engine.errors import InputError, Note, caution
from engine.extremes.storms.direction_notes import direction_notes
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.months import months_and_seasons
from engine.extremes.storms.parts import Part
from engine.extremes.storms.peaks import for_duration
from engine.extremes.storms.sectors import by_sector
from engine.hydro.transfer import TransferFile
from engine.joint.events import Events, select_events
from engine.joint.fitting import fit_record, with_peak_period
from engine.joint.model import JointModel
from engine.joint.sites import site_model
from engine.joint.typed import typed_model
from engine.numerics import Array
from engine.records.record import Record
from engine.records.summary import Cloud, cloud
from engine.response.base import Response
from engine.response.file_specs import FromFile
from engine.response.rao import RaoResponse
from engine.steepness import steepest_hs
from engine.variables import PERIODS, variable
from services.analysis.overlays import overlay
from services.analysis.source import Source
from services.compute.cache import cached, key_of
from services.study.basis import ContourBasis, Pin
from services.study.parts import Mark
from services.study.study import Study


class ContourStages(Source):
    """Each stage is computed on first use, and cached under the key of the stage before it and its
    own settings. So a new return period never refits."""

    def varied(self, study: Study) -> Self:
        same_record = study.source == self.study.source
        other = type(self)(study, self.files if same_record else (), local=self.local)
        if same_record and self.files:
            other.checksum = self.checksum  # which takes reading them all
        return other

    def on_basis(self, basis: ContourBasis, return_period: float) -> Self:
        """The same responses, on one contour of other data or another model."""
        bare = {"return_periods": (return_period,), "pins": (), "compare": (), "band": False}
        return self.varied(replace(self.study.on_basis(basis), **bare))  # type: ignore[arg-type]

    @cached_property
    def events_key(self) -> str:
        study = self.study
        return key_of(self.record_key, study.population, study.variables, study.hours)

    @cached_property
    def events(self) -> Events:
        def select() -> Events:
            variables, hours = self.study.variables, self.study.hours
            return select_events(
                self.record, self.study.population, variables=variables, hours=hours
            )

        return cached("events", self.events_key, select, shared=False)

    @cached_property
    def model_key(self) -> str:
        study = self.study
        return key_of(
            self.events_key, study.model_spec, study.site, study.best_estimate, study.tp_from
        )

    def storms(self, key: str) -> StormModel:
        """The model of storms of Hs, or of another variable."""
        study, apart = self.study, self.study.population.separation_hours
        options: Any = {
            "key": key,
            "site": study.site,
            "hours": study.hours,
            "separation_hours": apart,
        }
        return cached(
            "storms", key_of(self.record_key, options), lambda: fit_storms(self.record, **options)
        )

    @cached_property
    def storm_record(self) -> Record:
        """What the model of storms is fitted to: all months and directions, at the duration."""
        apart = self.study.population.separation_hours
        return for_duration(self.record.whole or self.record, self.study.hours, apart)

    def storm_parts(self, key: str) -> dict[str, list[Part]]:
        """By "months", "seasons" and, where storms have directions, "sectors"."""
        study, count = self.study, self.study.extremes.table_sectors

        def compute() -> dict[str, list[Part]]:
            storms = self.storms(key)
            sectors = by_sector(storms, self.storm_record, count)
            return months_and_seasons(storms) | ({"sectors": sectors} if sectors else {})

        inputs = key, study.site, study.hours, study.population.separation_hours, count
        return cached("storm-parts", key_of(self.record_key, inputs), compute)

    def storm_part_notes(self, key: str) -> list[Note]:
        parts, study = self.storm_parts(key), self.study
        notes = [
            part_checks.exceeded_in_the_record(
                kind, parts[kind], study.return_periods, best_estimate=study.best_estimate
            )
            for kind in ("months", "sectors")
            if kind in parts
        ]
        if "sectors" in parts:
            whole = self.storm_record
            notes += direction_notes(self.storms(key), whole, whole.directions_of(key))
        return notes

    @cached_property
    def model(self) -> JointModel:
        study = self.study
        if self.kind == "site":
            return site_model(self.source_name, hours=study.hours)
        if self.kind == "typed":
            return typed_model(
                study.model_spec,
                variables=study.variables or ("tp",),
                hours=study.hours or 3.0,
                storms_per_year=study.population.events_per_year,
            )

        def fit() -> JointModel:
            storms, best = partial(self.storms, "hs"), study.best_estimate
            model = fit_record(
                self.record, self.events, study.model_spec, storms, best_estimate=best
            )
            return with_peak_period(model, self.record) if study.tp_from == "record" else model

        return cached("model", self.model_key, fit)

    @property
    def has_own_bands(self) -> bool:
        """A contour of storms has them at once; any other needs resampling."""
        return bool(self.model.storms) and not METHODS[self.study.method].from_record

    @property
    def basis(self) -> str:
        """What every result rests on, in one line."""
        if not self.has_record:
            return self.model.basis
        direct = (
            "; contours from the record, not that model" * METHODS[self.study.method].from_record
        )
        return f"{self.source_label}; {self.model.basis}{direct}"

    @cached_property
    def cloud(self) -> Cloud | None:
        if not self.has_record:
            return None
        second = self.model.variables[1].key

        def compute() -> Cloud:
            return cloud(self.record, second, measured=self.measured)

        return cached("cloud", key_of(self.record_key, second), compute)

    @cached_property
    def inputs(self) -> Inputs:
        needs_record = self.has_record and METHODS[self.study.method].from_record
        return Inputs(self.model, self.record if needs_record else None, self.study.omission)

    @cached_property
    def method_key(self) -> str:
        study = self.study
        return key_of(self.model_key, study.method, study.omission, study.cut)

    def draw(self, inputs: Inputs, return_period: float) -> Contour:
        contour = METHODS[self.study.method].draw(inputs, return_period)
        return contour.cut_at_steepness_limit() if self.study.cut else contour

    def contour(self, return_period: float) -> Contour:
        key = key_of(self.method_key, return_period)
        is_slow = self.study.method not in ("iform", "isorm", "inflated")
        return cached("contour", key, lambda: self.draw(self.inputs, return_period), shared=is_slow)

    @cached_property
    def contours(self) -> list[Contour]:
        return [self.contour(years) for years in self.study.return_periods]

    def return_period_through(self, point: Array) -> float:
        """Of the contour that passes through the (Hs, second variable) `point`."""
        kind = self.model.variables[1].key
        if self.study.cut and kind in PERIODS and point[0] > steepest_hs(point[1], kind):
            return np.inf
        draw = partial(METHODS[self.study.method].draw, self.inputs)
        return return_period_through(self.model, draw, point)

    @cached_property
    def overlays(self) -> dict[str, Contour]:
        """By label: what the study compares with at its first return period, and then its pins."""
        contours = {}
        for name in self.study.compare:
            label, other = overlay(self.study, name, has_record=self.has_record)
            try:
                contours[label] = self.varied(other).contour(self.study.return_periods[0])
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

    @cached_property
    def structure_key(self) -> str:
        """Cache key of the response before any heading is chosen for it, from the settings and the
        files that it reads."""
        chosen = self.study.response
        files = [name for role, name in chosen.files.items() if hasattr(chosen.spec, role)]
        return key_of(chosen.kind, chosen.spec, self.study.site.depth, self.attachment_key(*files))

    @cached_property
    def structure(self) -> Response | None:
        if (spec := self.study.response.spec) is None:
            return None
        return cached("response", self.structure_key, lambda: spec.build(self.surroundings))

    @cached_property
    def transfer_files(self) -> list[TransferFile]:
        """The diffraction results of the response, as they were read."""
        if not isinstance(spec := self.study.response.spec, FromFile):
            return []
        return cached(
            "transfer", self.structure_key, lambda: spec.files(self.surroundings), shared=False
        )

    @property
    def lattices(self) -> Lattices:
        return cached("lattices", self.model_key, lambda: Lattices(self.model), shared=False)

    @cached_property
    def all_headings(self) -> AllHeadings | None:
        """Of an RAO that has several."""
        rao, periods = self.structure, self.study.return_periods
        if not isinstance(rao, RaoResponse) or len(rao.every.headings) < 2:
            return None
        key = key_of(self.model_key, self.structure_key, periods)
        return cached("headings", key, lambda: AllHeadings.integrate(self.lattices, rao, periods))

    @cached_property
    def response(self) -> Response | None:
        rao = self.structure
        if isinstance(rao, RaoResponse) and rao.is_open and self.all_headings:
            return rao.turned(self.all_headings.worst)
        return rao

    @cached_property
    def response_key(self) -> str:
        return key_of(self.structure_key, self.response and self.response.label)

    @property
    def searched_fractile(self) -> float:
        return 0.5 if self.study.search == "median" else self.study.fractile

    @cached_property
    def design_points(self) -> list[DesignPoint]:
        """One per contour, or none without a response."""
        if self.response is None:
            return []
        fractile, search = self.study.fractile, self.searched_fractile
        find = partial(design_point, response=self.response, fractile=fractile, search=search)
        inputs = self.method_key, self.response_key, fractile, search
        return [
            cached("point", key_of(*inputs, c.return_period), partial(find, c), shared=False)
            for c in self.contours
        ]
