"""The checks of a study's contours and responses. A result inherits the checks of all that it
rests on."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

from engine.assessment import review
from engine.assessment.bands import Bands
from engine.assessment.contour_checks import Scores
from engine.assessment.ranking import Ranking
from engine.assessment.soundness import condemns, refute_contours
from engine.assessment.storm_bands import STORM_BANDS, storm_band
from engine.errors import InputError, Note, caution, counted
from engine.extremes.storms.model import StormModel
from engine.response.rao import RaoResponse
from services.analysis.calibration import CalibrationStages
from services.analysis.responses import ResponseStages
from services.analysis.slow import BANDS, RANKING
from services.analysis.tracks import TrackStages
from services.compute.stages import local_many, shared, shared_many, transient

if TYPE_CHECKING:
    from services.analysis.long_term import LongTermStages


class CheckedStages(ResponseStages):
    @cached_property
    def calibration(self) -> CalibrationStages:
        return CalibrationStages(self)

    @cached_property
    def tracks(self) -> TrackStages:
        return TrackStages(self)

    @cached_property
    def long_term(self) -> "LongTermStages":
        from services.analysis.long_term import LongTermStages  # a contour alone can spare it

        return LongTermStages(self)

    @cached_property
    def bands(self) -> Bands | None:
        if not self.has_own_bands:
            return BANDS.result(self)
        how = self.stage.response, self.searched_fractile
        each = (local_many(storm_band, self.contour(t), *how) for t in self.study.return_periods)
        return Bands(tuple(band.value for band in each), (STORM_BANDS,))

    @property
    def ranking(self) -> Ranking | None:
        return RANKING.result(self)

    @cached_property
    def by_response(self) -> dict[str, Self | InputError]:
        """The study with each response selected, or why that one has no result, by name."""
        found: dict[str, Self | InputError] = {}
        for name, one in zip(self.response_names, self._each_response, strict=True):
            try:
                if one.study.response.spec:
                    _ = one.design_notes, one.long_term.levels  # either may fail
                    found[name] = one
            except InputError as error:
                found[name] = error
        return found

    @property
    def _others_doubts(self) -> list[Note]:
        """The cautions of the responses that are not selected, whose numbers are in view too."""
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

    @cached_property
    def model_notes(self) -> list[Note]:
        if not self.has_record:
            return review.check_model(self.model, None, None)
        own = shared(review.check_model, self.stage.model, self.stage.record, self.stage.events)
        tracks = self.tracks.notes if self.model.storms else []
        return review.first_of_each_cause([*tracks, *own.value, *self.calibration.inherited_notes])

    @cached_property
    def curve_notes(self) -> list[Note]:
        """The checks of the contours themselves, without any response."""
        stage = self.stage
        checked = stage.contours, self.model_notes
        if not self.has_record:
            return shared(review.check_contours, *checked, None, None, None).value
        scores = shared(Scores.from_events, stage.model, stage.fitted_events)
        storms = self.storms_stage("hs").on_demand
        yardstick = None if self.model.storms else transient(_if_possible, storms)
        return shared(review.check_contours, *checked, stage.fitted_events, scores, yardstick).value

    @cached_property
    def design_notes(self) -> list[Note]:
        """The checks of the design sea states, with those of the contours."""
        if self.response is None:
            return self.curve_notes
        inputs = self.stage.contours, self.stage.response, self.stage.design_points
        own = [*shared_many(review.check_design, *inputs).value]
        if isinstance(self.response, RaoResponse) and self.all_headings and not condemns(own):
            own += self.all_headings.notes(self.response)
        return review.gravest_first([*self.curve_notes, *own])

    @property
    def notes(self) -> list[Note]:
        """Everything a reader of the contours should know, the slow stages' remarks included."""
        band_notes = self.bands.notes if self.bands else ()
        verdict = [Note(self.ranking.verdict)] if self.ranking else []
        return review.gravest_first(
            [
                *self.design_notes,
                *band_notes,
                *verdict,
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
        """True if the contour at this return period is unsound, or else the `response` on it."""
        return condemns(self.design_notes if response else self.curve_notes, return_period)

    @property
    def verdicts(self) -> list[str]:
        """A sentence for each return period that sets the contour method against the long term."""
        pairs = zip(self.study.return_periods, self.long_term.verdicts, strict=True)
        return [
            f"At {counted(years, 'year')} the result is unsound: see the checks."
            if self.is_unsound(years, response=True)
            else text
            for years, text in pairs
        ]

    @property
    def long_term_is_unsound(self) -> bool:
        """True if any return period is unsound. Exceedance curves and reliability span them all."""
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


def _if_possible(storms: Callable[[], StormModel]) -> StormModel | None:
    with suppress(InputError):
        return storms()
    return None
