"""Run a study. Pages, downloads, the command line and Python all get their numbers here."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import count
from typing import TYPE_CHECKING

from engine.assessment import review
from engine.assessment.bands import Band, Bands
from engine.assessment.contour_checks import Scores
from engine.assessment.dependence import Dependence, dependence_on_hs
from engine.assessment.diagnostics import period_classes
from engine.assessment.ranking import Ranking
from engine.assessment.soundness import condemns, refute_contours
from engine.assessment.storm_bands import STORM_BANDS, storm_band
from engine.contours.contour import Contour
from engine.errors import InputError, Note, caution, counted
from engine.joint.events import Events
from engine.joint.fitting import for_their_duration
from engine.numerics import Array
from engine.response.base import Response
from engine.response.rao import RaoResponse
from services.analysis.calibration import CalibrationStages
from services.analysis.contours import ContourStages
from services.analysis.slow import BANDS, RANKING
from services.compute.cache import cached, key_of
from services.study.parts import NO_RESPONSE

if TYPE_CHECKING:  # imported when they are first used, since a contour alone needs neither
    from services.analysis.extremes import ExtremeStages
    from services.analysis.long_term import LongTermStages


class Analysis(ContourStages):
    """All the stages of one study, and their checks."""

    @cached_property
    def extremes(self) -> "ExtremeStages":
        from services.analysis.extremes import ExtremeStages

        return ExtremeStages(self)

    @cached_property
    def calibration(self) -> CalibrationStages:
        return CalibrationStages(self)

    @cached_property
    def long_term(self) -> "LongTermStages":
        from services.analysis.long_term import LongTermStages

        return LongTermStages(self)

    @cached_property
    def bands(self) -> Bands | None:
        if not self.has_own_bands:
            return BANDS.result(self)
        response, search = self.response, self.searched_fractile

        def band(contour: Contour) -> Band:
            key = key_of(self.method_key, self.response_key, search, contour.return_period)
            return cached(
                "storm-band", key, lambda: storm_band(contour, response, search), shared=False
            )

        return Bands(tuple(map(band, self.contours)), (STORM_BANDS,))

    @property
    def ranking(self) -> Ranking | None:
        return RANKING.result(self)

    @property
    def dependence(self) -> dict[str, list[Dependence]]:
        events = self.fitted_events if self.has_record else None
        return cached("dependence", self.model_key, lambda: dependence_on_hs(self.model, events))

    # Several responses

    @cached_property
    def response_names(self) -> list[str]:
        """The user's own, or else what each is. No two are the same."""
        names: list[str] = []
        for one in self._each_response:
            name = one.study.response.name or one._usual_name
            numbered = (f"{name} {number}" if number > 1 else name for number in count(1))
            names.append(next(each for each in numbered if each not in names))
        return names

    @property
    def _usual_name(self) -> str:
        with suppress(InputError):
            if isinstance(rao := self.structure, RaoResponse):
                return rao.every.curves.name[:1].upper() + rao.every.curves.name[1:]
        if self.study.response.kind == "oscillator":
            return f"Oscillator, {self.study.get('response.natural_period'):g} s"
        if self.study.response.kind == "slow-drift" and self.study.get("response.mode") == 2:
            return "Slow-drift sway"
        return spec.label if (spec := self.study.response.spec) else "None"

    @cached_property
    def _each_response(self) -> list["Analysis"]:
        study = self.study
        return [
            self if i == study.selected else self.varied(replace(study, selected=i))
            for i in range(len(study.responses))
        ]

    @cached_property
    def by_response(self) -> dict[str, "Analysis | InputError"]:
        """By name: the study with each of its responses selected, or why that one has no result."""
        found: dict[str, Analysis | InputError] = {}
        for name, one in zip(self.response_names, self._each_response, strict=True):
            try:
                if one.study.response.spec:
                    _ = one.design_notes, one.long_term.levels  # either may fail
                    found[name] = one
            except InputError as error:
                found[name] = error
        return found

    @property
    def response_name(self) -> str:
        return self.response_names[self.study.selected]

    @cached_property
    def responses(self) -> dict[str, Response]:
        """By name, those that can be built."""
        built = {}
        for name, one in zip(self.response_names, self._each_response, strict=True):
            with suppress(InputError):
                if one.response:
                    built[name] = one.response
        return built

    @property
    def has_several_responses(self) -> bool:
        return len(self.study.responses) > 1

    @property
    def _others_doubts(self) -> list[Note]:
        """Of the responses that are not selected, since their numbers are in view too."""
        notes = []
        for name, one in self.by_response.items() if self.has_several_responses else ():
            if isinstance(one, InputError):
                notes.append(caution(f"{name} has no result. {one}"))
            else:
                own = [
                    n
                    for n in one.design_notes
                    if n.level == "warning" and n not in self.design_notes
                ]
                notes += [replace(note, text=f"{name}: {note.text}") for note in own]
        return notes

    def marginal_levels(self, return_periods: Array) -> Array | None:
        """The Hs of a joint model other than that of storms, to set beside the extremes."""
        with suppress(InputError):
            if self.study.extremes.variable == "hs" and not self.model.storms:
                return self.model.hs_levels(return_periods)
        return None

    # Checks. Each result inherits those of all that it rests on.

    @cached_property
    def fitted_events(self) -> Events:
        """As the model saw them."""
        if not self.model.storms:
            return self.events
        compute = partial(for_their_duration, self.record, self.events)
        return cached("fitted-events", self.events_key, compute, shared=False)

    @property
    def period_classes(self) -> tuple[Array, Array]:
        key = key_of(self.events_key, self.fitted_events is self.events)
        return cached("period-classes", key, lambda: period_classes(self.fitted_events))

    @cached_property
    def model_notes(self) -> list[Note]:
        if not self.has_record:
            return review.check_model(self.model, None, None)
        compute = partial(review.check_model, self.model, self.record, self.events)
        return [*cached("model-notes", self.model_key, compute), *self.calibration.inherited_notes]

    @cached_property
    def curve_notes(self) -> list[Note]:
        """Of the contours themselves, without any response."""

        def compute() -> list[Note]:
            if not self.has_record:
                return review.check_contours(self.contours, None, None, None)
            scores = cached(
                "scores", self.model_key, lambda: Scores.from_events(self.model, self.fitted_events)
            )
            yardstick = None
            with suppress(InputError):
                yardstick = None if self.model.storms else self.storms("hs")
            return review.check_contours(
                self.contours, self.fitted_events, scores, yardstick, self.scatter_table
            )

        key = key_of(self.method_key, self.study.return_periods)
        return [*self.model_notes, *cached("checks", key, compute)]

    @cached_property
    def design_notes(self) -> list[Note]:
        """Of the design sea states."""
        if self.response is None:
            return self.curve_notes
        compute = partial(review.check_design, self.contours, self.response, self.design_points)
        key = key_of(self.method_key, self.response_key, self.design_points)
        own = [*cached("design-notes", key, compute)]
        if isinstance(self.response, RaoResponse) and self.all_headings and not condemns(own):
            own += self.all_headings.notes(self.response)
        return review.gravest_first([*self.curve_notes, *own])

    @property
    def notes(self) -> list[Note]:
        """Everything a reader of the contours should know, the slow stages' remarks included."""
        of_bands = self.bands.notes if self.bands else ()
        of_ranking = [Note(self.ranking.verdict)] if self.ranking else []
        return review.gravest_first(
            [
                *self.design_notes,
                *of_bands,
                *of_ranking,
                *self._others_doubts,
                *self.left_off_the_plot,
            ]
        )

    @cached_property
    def long_term_notes(self) -> list[Note]:
        return review.gravest_first(
            [*self.design_notes, *self.long_term.notes, *self._others_doubts]
        )

    def is_unsound(self, return_period: float, *, response: bool = False) -> bool:
        """Of the contour at this return period, or of the response that rests on it."""
        return condemns(self.design_notes if response else self.curve_notes, return_period)

    @property
    def verdicts(self) -> list[str]:
        """How the contour method compares with the long-term level, where that is sound."""
        pairs = zip(self.study.return_periods, self.long_term.verdicts, strict=True)
        return [
            f"At {counted(years, 'year')} the result is unsound: see the checks."
            if self.is_unsound(years, response=True)
            else text
            for years, text in pairs
        ]

    @property
    def long_term_is_unsound(self) -> bool:
        """Of what spans the return periods: the curves of exceedance, and reliability."""
        return condemns(self.design_notes)

    @cached_property
    def unsound_overlays(self) -> set[str]:
        refuted = [
            contour
            for pin, contour in zip(self.study.pins, self.pinned, strict=True)
            if pin.basis
            and not isinstance(contour, InputError)
            and self.on_basis(pin.basis, pin.return_period).is_unsound(pin.return_period)
        ]
        return {
            label
            for label, other in self.overlays.items()
            if refute_contours([other], None) or any(other is contour for contour in refuted)
        }

    def possible_part(self) -> tuple["Analysis", list[InputError]]:
        """The study without any return period, response or overlay that fails, and why they do."""
        possible, errors = [], []
        for years in self.study.return_periods:
            try:
                self.contour(years)
                possible.append(years)
            except InputError as error:
                errors.append(error)
        if not possible:
            raise errors[0]
        part = self.varied(replace(self.study, return_periods=tuple(possible), rank=False))
        errors = errors[:1]
        for stage, without in _OPTIONAL_STAGES:
            try:
                stage(part)
            except InputError as error:
                part = part.varied(part.study.updated(without))
                errors.append(error)
        return part, errors


# Each stage, and the changes that leave it out of a study.
_OPTIONAL_STAGES: list[tuple[Callable[[Analysis], object], dict[str, object]]] = [
    (lambda analysis: analysis.design_notes, {"response.kind": NO_RESPONSE}),
    (lambda analysis: analysis.overlays, {"compare": ()}),
]
