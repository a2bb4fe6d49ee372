"""Run a study. Pages, downloads and the command line all get their numbers here."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from engine.assessment import contour_checks as checks
from engine.assessment.bands import Bands, confidence_bands
from engine.assessment.model_checks import highest_storms, one_population
from engine.assessment.ranking import Ranking, rank_models
from engine.contours.contour import Contour
from engine.contours.methods import METHODS, Inputs
from engine.design.points import DesignPoint, design_point, peak_inside
from engine.errors import InputError, Note
from engine.extremes.threshold import against_contour
from engine.joint.fitting import fit_events
from engine.joint.model import JointModel
from engine.joint.populations import Events, select_events
from engine.joint.sites import site_model
from engine.joint.spec import MODELS
from engine.joint.typed import typed_model
from engine.numerics import Array
from engine.records.record import Record
from engine.records.summary import Cloud, cloud
from engine.response.base import Response, SeaStates
from engine.response.spec import FILES, RESPONSES
from services.cache import cached, key_of
from services.extremes import ExtremeStages
from services.overlays import overlay
from services.source import Source
from services.study import CUSTOM, NO_RESPONSE, Study

Progress = Callable[[float], None]


class Analysis(Source):
    """The stages of one study, each computed on first use.

    Every stage is cached under the key of the stage before it and its own settings, so a new
    return period never refits.
    """

    def varied(self, study: Study) -> "Analysis":
        return Analysis(study, self.files, local=self.local)

    @cached_property
    def events_key(self) -> str:
        study = self.study
        return key_of(self.record_key, study.population, study.variables, study.hours)

    @cached_property
    def events(self) -> Events:
        s = self.study
        return cached(
            "events",
            self.events_key,
            lambda: select_events(self.record, s.population, variables=s.variables, hours=s.hours),
            shared=False,
        )

    @cached_property
    def model_key(self) -> str:
        return key_of(self.events_key, self.study.model_spec)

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
        return cached("model", self.model_key, lambda: fit_events(self.events, study.model_spec))

    @cached_property
    def cloud(self) -> Cloud | None:
        if not self.has_record:
            return None
        second = self.model.variables[1].key
        return cached("cloud", key_of(self.record_key, second), lambda: cloud(self.record, second))

    @cached_property
    def _inputs(self) -> Inputs:
        needed = self.has_record and METHODS[self.study.method].from_record
        return Inputs(self.model, self.record if needed else None, self.study.omission)

    @cached_property
    def method_key(self) -> str:
        study = self.study
        return key_of(self.model_key, study.method, study.omission, study.cut)

    def _draw(self, inputs: Inputs, return_period: float) -> Contour:
        contour = METHODS[self.study.method].draw(inputs, return_period)
        return contour.cut_at_steepness_limit() if self.study.cut else contour

    def contour(self, return_period: float) -> Contour:
        key = key_of(self.method_key, return_period)
        return cached("contour", key, lambda: self._draw(self._inputs, return_period))

    @cached_property
    def contours(self) -> list[Contour]:
        return [self.contour(years) for years in self.study.return_periods]

    @cached_property
    def overlays(self) -> dict[str, Contour]:
        """What the study compares with, by label, at its first return period."""
        found = {}
        for name in self.study.compare:
            label, other = overlay(self.study, name, has_record=self.has_record)
            try:
                found[label] = self.varied(other).contour(self.study.return_periods[0])
            except InputError as error:
                raise InputError(f"{label}: {error}", about="compare") from None
        return found

    @cached_property
    def response_key(self) -> str:
        """Only of the settings that this response reads."""
        spec = self.study.response
        if spec.name == NO_RESPONSE:
            return NO_RESPONSE
        used = {name: getattr(spec, name) for name in RESPONSES[spec.name].settings}
        return key_of(spec.name, used, self.attachment_key(*(used[r] for r in FILES if r in used)))

    @cached_property
    def response(self) -> Response | None:
        spec = self.study.response
        if spec.name == NO_RESPONSE:
            return None
        return cached(
            "response", self.response_key, lambda: RESPONSES[spec.name].build(spec, self.open)
        )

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
    def model_notes(self) -> list[Note]:
        """What is known of the record and the model, whatever the return period."""

        def compute() -> list[Note]:
            found = [one_population(self.record), highest_storms(self.model, self.events)]
            return [*self.record.notes, *self.model.notes, *filter(None, found)]

        return (
            cached("model-notes", self.model_key, compute)
            if self.has_record
            else list(self.model.notes)
        )

    def _contour_notes(self, contour: Contour) -> list[Note]:
        found: list[Note | None] = [*contour.notes, checks.steepest(contour)]
        if not METHODS[self.study.method].from_record:
            found.append(checks.spread(contour))
        if self.has_record:
            events = self.events
            scores = cached("scores", self.model_key, lambda: checks.Scores.of(self.model, events))
            found[:0] = [
                checks.top_against_record(contour, events),
                checks.outside(contour, events, scores),
                checks.record_length(contour, events),
            ]
        return list(filter(None, found))

    def marginal_levels(self, return_periods: Array) -> Array | None:
        """The joint model's own Hs, to set beside an analysis of extremes; None if there is
        none."""
        if self.study.extremes.variable != "hs":
            return None
        try:
            p = 1 / (self.model.population.events_per_year * return_periods)
        except InputError:
            return None
        return np.where(p < 1, self.model.hs_exceeded(np.minimum(p, 0.999)), np.nan)

    def _extremes_notes(self) -> list[Note]:
        study = self.study
        if not self.has_record or self.record.time is None:
            return []
        if study.extremes.variable != "hs":
            return self.varied(study.updated({"extremes": {}}))._extremes_notes()
        levels, peaks = (
            self.marginal_levels(np.array(study.return_periods)),
            self.model.population.peaks,
        )
        try:
            fit = ExtremeStages(self).peaks
        except InputError as error:
            return [Note(f"There is no check against peaks over threshold. {error}")]
        pairs = zip(study.return_periods, () if levels is None else levels, strict=False)
        return list(
            filter(None, (against_contour(fit, *pair, counts_storms=peaks) for pair in pairs))
        )

    @cached_property
    def notes(self) -> list[Note]:
        """Everything a reader of the contours should know."""
        notes = list(self.model_notes)
        for contour in self.contours:
            key = key_of(self.method_key, contour.return_period)
            notes += cached("checks", key, partial(self._contour_notes, contour))
        return list(dict.fromkeys([*notes, *self._extremes_notes(), *self.response_notes]))

    @cached_property
    def response_notes(self) -> list[Note]:
        if (response := self.response) is None:
            return []
        points = np.array([list(point.state.values()) for point in self.design_points])
        pairs = zip(self.contours, self.design_points, strict=True)
        inside = [peak_inside(contour, response, point) for contour, point in pairs]
        return [*response.notes(SeaStates.of(self.model, points)), *filter(None, inside)]

    def possible_part(self) -> tuple["Analysis", list[InputError]]:
        """A return period, a response or an overlay that fails should not hide the rest."""
        analysis, possible, errors = self, [], []
        for years in analysis.study.return_periods:
            try:
                analysis.contour(years)
                possible.append(years)
            except InputError as error:
                errors.append(error)
        if not possible:
            raise errors[0]
        analysis = analysis.varied(
            analysis.study.updated({"return_periods": possible, "rank": False})
        )
        errors = errors[:1]
        for stage, without in (
            ("response_notes", {"response.name": NO_RESPONSE}),
            ("overlays", {"compare": ()}),
        ):
            try:
                getattr(analysis, stage)
            except InputError as error:
                analysis, errors = (
                    analysis.varied(analysis.study.updated(without)),
                    [*errors, error],
                )
        return analysis, errors

    def slow_key(self, kind: str) -> str:
        """Of a stage that a page runs in the background: "band" or "rank"."""
        s = self.study
        if kind == "rank":
            return key_of(self.events_key, s.model == CUSTOM and s.custom_model)
        return key_of(
            self.method_key,
            s.return_periods,
            self.response_key,
            self.searched_fractile,
            s.resamples,
        )

    def slow(self, kind: str, progress: Progress = lambda _: None) -> Any:
        compute = {"band": self._bands, "rank": self._ranking}[kind]
        return cached(kind, self.slow_key(kind), lambda: compute(progress))

    @property
    def bands(self) -> Bands | None:
        return self.slow("band") if self.study.band and self.has_record else None

    @property
    def ranking(self) -> Ranking | None:
        return self.slow("rank") if self.study.rank and self.has_record else None

    def _bands(self, progress: Progress) -> Bands:
        study = self.study

        def redraw(source: Events | Record) -> list[Contour]:
            if isinstance(source, Record):
                inputs = Inputs(self.model, source, study.omission)
            else:
                inputs = Inputs(fit_events(source, study.model_spec), None, study.omission)
            return [self._draw(inputs, years) for years in study.return_periods]

        return confidence_bands(
            self.contours,
            self._inputs.record or self.events,
            redraw,
            response=self.response,
            search=self.searched_fractile,
            resamples=study.resamples,
            seed=study.seed,
            progress=progress,
        )

    def _ranking(self, progress: Progress) -> Ranking:
        candidates = dict(MODELS)
        if len(self.events.variables) == 2:
            del candidates["vine"]  # it would be one of the single copulas over again
        if self.study.model == CUSTOM:
            candidates[CUSTOM] = self.study.custom_model
        return rank_models(self.events, candidates, progress)
