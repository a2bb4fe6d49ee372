"""The stages that take seconds, which a page runs as jobs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from engine.assessment.bands import Bands, confidence_bands
from engine.assessment.halves import Fitter
from engine.assessment.held_out import Trial
from engine.assessment.ranking import Ranking, assess, every_part, rank_models
from engine.contours.contour import Contour
from engine.contours.methods import Inputs
from engine.errors import InputError
from engine.joint.events import Events
from engine.joint.fitting import fit_events
from engine.joint.spec import MODELS, STORMS
from engine.records.record import Record
from services.analysis.contours import ContourStages
from services.compute.cache import cached, key_of, peek
from services.compute.jobs import Job, Progress
from services.study.basis import CUSTOM

T = TypeVar("T")


@dataclass(frozen=True)
class SlowStage(Generic[T]):
    """`switch` is the setting that asks for it."""

    switch: str
    key: Callable[[ContourStages], str]
    compute: Callable[[ContourStages, Progress], T]
    is_needed: Callable[[ContourStages], bool] = lambda _: True

    def is_wanted(self, stages: ContourStages) -> bool:
        return stages.study.get(self.switch) and stages.has_record and self.is_needed(stages)

    def result(self, stages: ContourStages, progress: Progress = lambda _: None) -> T | None:
        if not self.is_wanted(stages):
            return None
        return cached(self.switch, self.key(stages), lambda: self.compute(stages, progress))

    def job(self, stages: ContourStages) -> Job:
        return Job(self.switch, self.key(stages), {"study": stages.study.token()})


def _bands_key(stages: ContourStages) -> str:
    periods, resamples = stages.study.return_periods, stages.study.resamples
    return key_of(
        stages.method_key, stages.response_key, stages.searched_fractile, periods, resamples
    )


def _bands(stages: ContourStages, progress: Progress) -> Bands:
    study, spec = stages.study, stages.study.model_spec
    spec = replace(spec, marginal="empirical") if spec.marginal == STORMS else spec

    def redraw(source: Events | Record) -> list[Contour]:
        if isinstance(source, Record):
            inputs = Inputs(stages.model, source, study.omission)
        else:
            inputs = Inputs(fit_events(source, spec), None, study.omission)
        return [stages.draw(inputs, years) for years in study.return_periods]

    return confidence_bands(
        stages.contours,
        stages.inputs.record or stages.events,
        redraw,
        response=stages.response,
        search=stages.searched_fractile,
        resamples=study.resamples,
        seed=study.seed,
        progress=progress,
    )


def _presets_key(stages: ContourStages) -> str:
    """Of the comparison without the custom model, which no choice of model changes."""
    return key_of(stages.events_key, stages.study.site, stages.study.best_estimate)


def _ranking_key(stages: ContourStages) -> str:
    key, study = _presets_key(stages), stages.study
    return key_of(key, study.custom_model) if study.model == CUSTOM else key


def _ranking(stages: ContourStages, progress: Progress) -> Ranking:
    study = stages.study
    trial = Trial(Fitter(stages.record, stages.events, study.site, study.best_estimate))
    candidates = dict(MODELS)
    if study.population.kind != "all":
        del candidates["recommended"]  # it picks its own events
    if len(stages.events.variables) == 2:
        del candidates["vine"]  # it would be one of the single copulas over again
    presets = partial(rank_models, trial, candidates, every_part(), progress)
    if study.model != CUSTOM:
        return presets()
    ranking = cached(RANKING.switch, _presets_key(stages), presets)
    return ranking.including(assess(trial, CUSTOM, study.custom_model))


def known_ranking(stages: ContourStages) -> Ranking | None:
    """The comparison of this record if it has been run, whether or not the study now asks for it.
    It lacks the custom model until that is scored too. Nothing is computed here."""
    if not stages.has_record:
        return None
    for key in (_ranking_key, _presets_key):
        with suppress(InputError):
            if ranking := peek(RANKING.switch, key(stages)):
                return ranking
    return None


BANDS = SlowStage("band", _bands_key, _bands, lambda stages: not stages.has_own_bands)
RANKING = SlowStage("rank", _ranking_key, _ranking)
SLOW_STAGES: dict[str, SlowStage] = {stage.switch: stage for stage in (BANDS, RANKING)}
