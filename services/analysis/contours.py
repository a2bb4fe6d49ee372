"""The stages of a study from its record to contours and design sea states."""

from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from engine.contours.contour import Contour
from engine.contours.methods import METHODS, Inputs
from engine.design.points import DesignPoint, design_point
from engine.errors import InputError
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.model import StormModel
from engine.joint.fitting import fit_record
from engine.joint.model import JointModel
from engine.joint.populations import Events, select_events
from engine.joint.sites import site_model
from engine.joint.typed import typed_model
from engine.records.summary import Cloud, cloud
from engine.response.base import Response
from engine.variables import Variable, variable
from services.analysis.overlays import overlay
from services.analysis.source import Source
from services.compute.cache import cached, key_of
from services.study.basis import Pin
from services.study.parts import Mark
from services.study.study import Study


class ContourStages(Source):
    """Each stage is computed on first use, and cached under the key of the stage before it and its
    own settings. So a new return period never refits."""

    def varied(self, study: Study) -> Self:
        same_record = study.source == self.study.source
        return type(self)(study, self.files if same_record else (), local=self.local)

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
        return key_of(self.events_key, study.model_spec, study.site, study.best_estimate)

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
            return fit_record(
                self.record, self.events, study.model_spec, storms, best_estimate=best
            )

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
        return cached("cloud", key_of(self.record_key, second), lambda: cloud(self.record, second))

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
        return cached("contour", key, lambda: self.draw(self.inputs, return_period))

    @cached_property
    def contours(self) -> list[Contour]:
        return [self.contour(years) for years in self.study.return_periods]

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
        for pin in self.study.pins:
            label = f"{pin.name} ({len(contours) + 1})" if pin.name in contours else pin.name
            try:
                contours[label] = self._pinned(pin)
            except InputError as error:
                raise InputError(f"{label}: {error}", about="pins") from None
        return contours

    def _pinned(self, pin: Pin) -> Contour:
        if pin.basis:
            contour = self.varied(self.study.on_basis(pin.basis)).contour(pin.return_period)
            second = contour.model.variables[1]
        else:
            points, second = np.array(pin.points), variable(pin.variable)
            contour = Contour(
                self.model.pair(), "Pasted", pin.return_period, np.nan, points, from_model=False
            )
        self._require_on_plot("It", second)
        return contour

    def _require_on_plot(self, what: str, second: Variable) -> None:
        if second != (own := self.model.variables[1]):
            raise InputError(f"{what} is given in {second.symbol}, and this plot has {own.symbol}.")

    @property
    def marks(self) -> tuple[Mark, ...]:
        for mark in self.study.marks:
            self._require_on_plot(f"The sea state “{mark.name}”", variable(mark.variable))
        return self.study.marks

    @cached_property
    def response_key(self) -> str:
        """Cache key of the response, from the settings and the files that it reads."""
        chosen = self.study.response
        files = [name for role, name in chosen.files.items() if hasattr(chosen.spec, role)]
        return key_of(chosen.kind, chosen.spec, self.study.site.depth, self.attachment_key(*files))

    @cached_property
    def response(self) -> Response | None:
        if (spec := self.study.response.spec) is None:
            return None
        return cached("response", self.response_key, lambda: spec.build(self.surroundings))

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
