"""The stages that take seconds, which a page runs as jobs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from engine.assessment.bands import Bands, confidence_bands
from engine.assessment.halves import Fitter
from engine.assessment.held_out import Trial
from engine.assessment.ranking import Ranking, assess, every_part, rank_models
from engine.contours.contour import Contour
from engine.contours.methods import Inputs
from engine.errors import InputError
from engine.joint.events import Events
from engine.joint.fitting import fit_events
from engine.joint.spec import MODELS, STORMS, ModelSpec
from engine.records.record import Record
from services.analysis.contours import draw
from services.analysis.responses import ResponseStages
from services.compute.jobs import Job, Progress
from services.compute.stages import Keyed, Stage, shared, transient
from services.study.basis import CUSTOM

T = TypeVar("T")


class _Reporter(Keyed):
    """Tells a job how far a stage has come. It gives the stage nothing, so its key is empty."""

    key = ""

    def __init__(self, progress: Progress = lambda _: None) -> None:
        self._progress = progress

    def __call__(self, share: float) -> None:
        self._progress(share)


@dataclass(frozen=True)
class SlowStage(Generic[T]):
    """A stage that the setting `switch` asks for, and that is cached under that name."""

    switch: str
    stage: Callable[[ResponseStages, _Reporter], Stage[T]]
    is_needed: Callable[[ResponseStages], bool] = lambda _: True

    def is_wanted(self, stages: ResponseStages) -> bool:
        return stages.study.get(self.switch) and stages.has_record and self.is_needed(stages)

    def result(self, stages: ResponseStages, progress: Progress = lambda _: None) -> T | None:
        return self.stage(stages, _Reporter(progress)).value if self.is_wanted(stages) else None

    def job(self, stages: ResponseStages) -> Job:
        stage = self.stage(stages, _Reporter())
        return Job(stage.name, stage.key, {"study": stages.study.token()})


_band, _rank = replace(shared, name="band"), replace(shared, name="rank")


def _bands(stages: ResponseStages, progress: _Reporter) -> Stage[Bands]:
    study, stage = stages.study, stages.stage
    return _band(
        _resample,
        stage.contours,
        stage.inputs,
        stage.events,
        study.model_spec,
        study.method,
        study.cut,
        response=stage.response,
        search=stages.searched_fractile,
        resamples=study.resamples,
        seed=study.seed,
        progress=progress,
    )


def _resample(
    contours: list[Contour],
    inputs: Inputs,
    events: Events,
    spec: ModelSpec,
    method: str,
    cut: bool,
    **options: Any,
) -> Bands:
    spec = replace(spec, marginal="empirical") if spec.marginal == STORMS else spec

    def redraw(source: Events | Record) -> list[Contour]:
        if isinstance(source, Record):
            resampled = Inputs(inputs.model, source, inputs.omission)
        else:
            resampled = Inputs(fit_events(source, spec), None, inputs.omission)
        return [draw(resampled, method, contour.return_period, cut=cut) for contour in contours]

    return confidence_bands(contours, inputs.record or events, redraw, **options)


def _rankings(stages: ResponseStages, progress: _Reporter) -> list[Stage[Ranking]]:
    """Return the comparison that the study asks for, and then any that it builds on."""
    study, stage = stages.study, stages.stage
    fitter = transient(Fitter, stage.record, stage.events, study.site, study.best_estimate)
    trial = transient(Trial, fitter)
    presets = _rank(_rank_presets, trial, stage.events, study.population.kind, progress)
    if study.model != CUSTOM:
        return [presets]
    return [_rank(_with_custom, presets, trial, study.custom_model), presets]


def _rank_presets(trial: Trial, events: Events, population: str, progress: Progress) -> Ranking:
    candidates = dict(MODELS)
    if population != "all":
        del candidates["recommended"]  # it picks its own events
    if len(events.variables) == 2:
        del candidates["vine"]  # it would be one of the single copulas over again
    return rank_models(trial, candidates, every_part(), progress)


def _with_custom(ranking: Ranking, trial: Trial, spec: ModelSpec) -> Ranking:
    return ranking.including(assess(trial, CUSTOM, spec))


def known_ranking(stages: ResponseStages) -> Ranking | None:
    """Return the comparison of this record if it has been run, whether or not the study now asks
    for it. It lacks the custom model until that is scored too. Nothing is computed here."""
    if not stages.has_record:
        return None
    with suppress(InputError):  # the record may be out of reach
        for stage in _rankings(stages, _Reporter()):
            with suppress(InputError):
                if ranking := stage.peek():
                    return ranking
    return None


BANDS = SlowStage("band", _bands, lambda stages: not stages.has_own_bands)
RANKING = SlowStage("rank", lambda stages, progress: _rankings(stages, progress)[0])
SLOW_STAGES: dict[str, SlowStage] = {stage.switch: stage for stage in (BANDS, RANKING)}
