"""Run a study. Pages, downloads, the command line and Python all get their numbers here."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

from engine.assessment import review
from engine.assessment.bands import Bands
from engine.assessment.contour_checks import Scores
from engine.assessment.ranking import Ranking
from engine.contours.contour import Contour
from engine.errors import InputError, Note
from engine.extremes.spec import ExtremesSpec
from engine.numerics import Array
from services.analysis.contours import ContourStages
from services.analysis.extremes import ExtremeStages
from services.analysis.long_term import LongTermStages
from services.analysis.slow import BANDS, RANKING
from services.compute.cache import cached, key_of
from services.study.parts import NO_RESPONSE


class Analysis(ContourStages):
    """All the stages of one study, and their checks."""

    @cached_property
    def extremes(self) -> ExtremeStages:
        return ExtremeStages(self)

    @cached_property
    def long_term(self) -> LongTermStages:
        return LongTermStages(self)

    @property
    def bands(self) -> Bands | None:
        return BANDS.result(self)

    @property
    def ranking(self) -> Ranking | None:
        return RANKING.result(self)

    def marginal_levels(self, return_periods: Array) -> Array | None:
        """The joint model's own Hs, to set beside an analysis of extremes, if there is one."""
        try:
            return (
                self.model.hs_levels(return_periods)
                if self.study.extremes.variable == "hs"
                else None
            )
        except InputError:
            return None

    @cached_property
    def model_notes(self) -> list[Note]:
        if not self.has_record:
            return review.of_model(self.model, None, None)
        return cached(
            "model-notes",
            self.model_key,
            lambda: review.of_model(self.model, self.record, self.events),
        )

    def _contour_notes(self, contour: Contour) -> list[Note]:
        if not self.has_record:
            return review.of_contour(contour, None, None)
        scores = cached("scores", self.model_key, lambda: Scores.of(self.model, self.events))
        return review.of_contour(contour, self.events, scores)

    def _peaks_notes(self) -> list[Note]:
        study = self.study
        if not self.has_record or self.record.time is None:
            return []
        if study.extremes.variable != "hs":
            return self.varied(replace(study, extremes=ExtremesSpec()))._peaks_notes()
        try:
            return review.against_peaks(self.model, self.extremes.peaks, study.return_periods)
        except InputError as error:
            return [review.no_peaks(error)]

    @cached_property
    def design_notes(self) -> list[Note]:
        if self.response is None:
            return []
        return review.of_design(self.contours, self.response, self.design_points)

    @cached_property
    def contour_notes(self) -> list[Note]:
        """The checks of the contours and their design sea states, and of all that they rest on."""
        notes = list(self.model_notes)
        for contour in self.contours:
            key = key_of(self.method_key, contour.return_period)
            notes += cached("checks", key, partial(self._contour_notes, contour))
        return list(dict.fromkeys([*notes, *self._peaks_notes(), *self.design_notes]))

    @property
    def notes(self) -> list[Note]:
        """Everything a reader of the contours should know, the slow stages' remarks included."""
        of_bands = self.bands.notes if self.bands else ()
        of_ranking = [Note(self.ranking.verdict)] if self.ranking else []
        return [*self.contour_notes, *of_bands, *of_ranking]

    @property
    def long_term_notes(self) -> list[Note]:
        doubts = [note for note in self.model_notes if note.level != "pass"]
        return [*doubts, *self.design_notes, *self.long_term.notes]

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
    (lambda analysis: analysis.overlays, {"compare": (), "pins": ()}),
    (lambda analysis: analysis.marks, {"marks": ()}),
]
