"""Compare models, and the parts of models, by their contours on years they were not fitted to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Literal

import numpy as np

from engine.assessment import fit_measures
from engine.assessment.held_out import Score, Trial
from engine.assessment.hundred_year import HundredYearHs
from engine.distributions.estimators import ESTIMATORS
from engine.errors import InputError
from engine.joint.model import JointModel
from engine.joint.spec import HS_MARGINALS, RECOMMENDED, STRUCTURES, ModelSpec
from engine.settings import settings_of

_CLEAR = 2.0  # standard errors: a smaller difference is noise
_DEFAULTS = ("recommended", "empirical")  # the second is the fallback
_OFTEN = 2.5  # times the expected exceedances


@dataclass(frozen=True)
class Parts:
    """The recommended model with some of its parts replaced."""

    marginal: str = RECOMMENDED.marginal
    estimator: str = RECOMMENDED.estimator
    conditional: str = RECOMMENDED.conditional

    @property
    def spec(self) -> ModelSpec:
        return ModelSpec(**asdict(self))

    @classmethod
    def for_marginal(cls, marginal: str, estimator: str) -> "Parts":
        """Return the parts, with the default estimator if the marginal does not use one."""
        parts = cls(marginal, estimator)
        return parts if settings_of(ModelSpec)["estimator"].applies(parts.spec) else cls(marginal)


def every_part() -> list[Parts]:
    """List each marginal with each estimator, and each conditional."""
    marginals = [Parts.for_marginal(name, how) for name in HS_MARGINALS for how in ESTIMATORS]
    return list(dict.fromkeys([*marginals, *(Parts(conditional=name) for name in STRUCTURES)]))


@dataclass(frozen=True)
class Standing:
    """One model's scores, or the `failure` that prevented them. `hs_100` is fitted to the whole
    record. `stood_in` is True if half the record is too short for the storm model. The two errors
    come from `fit_measures` and do not affect the ranking."""

    key: str
    name: str
    score: Score | None = None
    hs_100: float = np.nan
    stood_in: bool = False
    parameters: int = 0
    aic: float = np.nan
    tail_error: float = np.nan
    held_out_error: float = np.nan
    failure: str = ""

    @property
    def loss(self) -> float:
        return self.score.loss if self.score else np.inf

    def against(self, other: "Standing") -> Literal["better", "worse", "level"]:
        """Compare the losses. The models are level if the difference is within the noise."""
        assert self.score and other.score
        lead, noise = self.score.lead(other.score)
        return "level" if abs(lead) <= _CLEAR * noise else "better" if lead > 0 else "worse"

    def worse_at(self, other: "Standing") -> list[float]:
        """Return the return periods at which this model is clearly worse than `other`."""
        assert self.score and other.score
        periods = self.score.return_periods
        leads = {float(t): other.score.lead(self.score, 1.0 * (periods == t)) for t in periods}
        return [years for years, (lead, noise) in leads.items() if lead > _CLEAR * noise]


@dataclass(frozen=True)
class Ranking:
    """Models in order of loss, the scores of their `parts`, and what was held out (`unseen`)."""

    standings: tuple[Standing, ...]
    parts: Mapping[Parts, Standing]
    unseen: Literal["years", "parts of the record", "rows"]

    def including(self, *more: Standing) -> "Ranking":
        ordered = sorted([*self.standings, *more], key=lambda standing: standing.loss)
        return replace(self, standings=tuple(ordered))

    @property
    def scored(self) -> dict[str, Standing]:
        return {standing.key: standing for standing in self.standings if standing.score}

    @property
    def default(self) -> Standing:
        return next((self.scored[k] for k in _DEFAULTS if k in self.scored), self.standings[0])

    @property
    def chosen(self) -> Standing:
        """The default, unless another model is clearly better."""
        better = (s for s in self.scored.values() if s.against(self.default) == "better")
        return next(better, self.default)

    @property
    def choice(self) -> str:
        return self.chosen.key

    @property
    def verdict(self) -> str:
        return " ".join([f"Use {self.chosen.name}.", *_reasons(self), *_reservations(self)])


def rank_models(
    trial: Trial,
    candidates: Mapping[str, ModelSpec],
    parts: Sequence[Parts] = (),
    progress: Callable[[float], None] = lambda _: None,
) -> Ranking:
    """Score the candidates and the parts. `progress` is called with the fraction done."""
    total = len(candidates) + len(parts)
    standings: list[Standing] = []
    for key, spec in candidates.items():
        progress(len(standings) / total)
        standings.append(assess(trial, key, spec))
    if all(standing.failure for standing in standings):
        raise InputError(f"No model could be compared. {standings[0].failure}", about="rank")
    of_parts: dict[Parts, Standing] = {}
    for each in parts:
        progress((len(standings) + len(of_parts)) / total)
        same = (
            s for s in standings if replace(candidates[s.key], name=ModelSpec.name) == each.spec
        )
        of_parts[each] = next(same, None) or assess(trial, "", each.spec, in_full=False)
    ranking = Ranking((), of_parts, "years" if trial.blocks.are_years else "parts of the record")
    if trial.blocks.starts is None:
        ranking = replace(ranking, unseen="rows")
    return ranking.including(*standings)


def assess(trial: Trial, key: str, spec: ModelSpec, *, in_full: bool = True) -> Standing:
    """Score one model. The measures of fit are added only if `in_full`."""
    standing = Standing(key, spec.name)
    try:
        model = trial.whole.fit(spec)
        name = model.description if spec.name == ModelSpec.name else spec.name
        standing = Standing(key, name, hs_100=HundredYearHs.from_model(model).hs)
        of_halves = [half.fit(spec) for half in trial.halves]
        stood_in = bool(model.storms) and not all(each.storms for each in of_halves)
        scored = replace(standing, score=trial.score(of_halves), stood_in=stood_in)
        return _with_measures(scored, trial, spec, model, of_halves) if in_full else scored
    except InputError as error:
        where = "" if np.isnan(standing.hs_100) else "On half of the record: "
        return replace(standing, failure=f"{where}{error}")


def _with_measures(
    standing: Standing,
    trial: Trial,
    spec: ModelSpec,
    model: JointModel,
    of_halves: Sequence[JointModel],
) -> Standing:
    events = trial.whole.events
    parameters = sum(len(term.coefficients) for term in model.terms()) - len(spec.fixed)
    errors = [fit_measures.design_error(of_halves[i], trial.halves[1 - i].events) for i in (0, 1)]
    return replace(
        standing,
        parameters=parameters,
        aic=fit_measures.aic(model, events, parameters),
        tail_error=fit_measures.tail_error(model, events),
        held_out_error=float(np.mean(errors)),
    )


def _reasons(ranking: Ranking) -> list[str]:
    chosen, default, best = ranking.chosen, ranking.default, ranking.standings[0]
    loss = f"On {ranking.unseen} that it was not fitted to, its loss is {100 * chosen.loss:.1f}"
    if chosen is not default:
        return [f"{loss}, clearly less than the {100 * default.loss:.1f} of {default.name}."]
    if chosen is best:
        return [f"{loss}, the least of all."]
    return [
        f"{loss}.",
        f"{best.name} has {100 * best.loss:.1f}, but that lead is within the noise of this record.",
    ]


def _reservations(ranking: Ranking) -> list[str]:
    score, found = ranking.chosen.score, []
    assert score
    length = f"{score.years:.3g} year{'' if f'{score.years:.3g}' == '1' else 's'}"
    if score.years < 10:
        found.append(
            f"With {length} of data, the record is too short to tell which model is right at 10 or "
            "100 years."
        )
    elif score.years < 100:
        found.append(
            f"With {length} of data, the record can show that a 100-year contour is too low, but "
            "hardly that it is too high."
        )
    if ranking.unseen == "rows":
        found.append("The record has no times, so its halves share storms and flatter every model.")
    if any(standing.stood_in for standing in ranking.standings):
        found.append(
            "Half of the record is too short for the model of storms, so the empirical model was "
            "scored in its place."
        )
    due = score.years / score.return_periods
    often = score.exceeded > np.maximum(_OFTEN * due, due + _CLEAR * np.sqrt(due) + 1)
    if often.any():
        last = np.flatnonzero(often)[-1]
        found.append(
            f"Even so, its {score.return_periods[last]:g}-year contour was exceeded "
            f"{score.exceeded[last]:.1f} times where {due[last]:.2g} were expected, so it may be "
            "too low."
        )
    return found
