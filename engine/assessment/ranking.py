"""Compare candidate models by AIC, by their tails, and on years that they were not fitted to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from engine.contours.contour import POINTS, image
from engine.distributions.sample import Sample
from engine.errors import InputError
from engine.extremes.events import SEPARATION_HOURS
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.peaks import highest_within
from engine.joint.fitting import fit_events, fit_record
from engine.joint.model import JointModel
from engine.joint.populations import Events
from engine.joint.rays import circle
from engine.joint.spec import STORMS, ModelSpec
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import Record, years_of

# Stand-ins for responses, as Hs times a power of the second variable: for a period these are
# acceleration, velocity, height and a long-wave response.
_POWERS = np.array([-2.0, -1.0, 0.0, 1.0])
# Chosen by judgement: the rows needed above a level to read it, and a lead that is more than noise.
_FEWEST_ABOVE, _CLEAR_LEAD = 5, 0.01


@dataclass(frozen=True)
class Standing:
    """One model's marks. Errors are mean absolute log-ratios; `failure` says why it has none."""

    key: str
    name: str
    parameters: int = 0
    aic: float = np.nan
    tail_error: float = np.nan
    held_out_error: float = np.nan
    failure: str = ""


@dataclass(frozen=True)
class Ranking:
    """The models, best first, with the choice and its reasons in words."""

    standings: tuple[Standing, ...]
    choice: str
    verdict: str


def rank_models(
    events: Events,
    candidates: Mapping[str, ModelSpec],
    progress: Callable[[float], None] = lambda _: None,
) -> Ranking:
    """The candidates in order of their error on held-out data, and the one to use."""
    first, by_year = _first_half(events)
    halves = events.take(first), events.take(~first)
    standings = []
    for done, (key, spec) in enumerate(candidates.items()):
        progress(done / len(candidates))
        try:
            standings.append(_assess(key, spec, events, halves))
        except InputError as error:
            standings.append(Standing(key, spec.name, failure=str(error)))
    standings.sort(key=lambda s: (bool(s.failure), s.held_out_error))
    if standings[0].failure:
        raise InputError(f"No model could be compared. {standings[0].failure}", about="rank")
    best = standings[0]
    # A lead within the noise of two halves is no reason to leave the default.
    default = next((s for s in standings if s.key == "recommended" and not s.failure), best)
    choice = default if default.held_out_error - best.held_out_error < _CLEAR_LEAD else best
    return Ranking(tuple(standings), choice.key, _verdict(choice, standings, by_year))


def _first_half(events: Events) -> tuple[Array, bool]:
    """Which rows are in one half, and whether that is every other year. With under four years it
    is every other tenth of the record, and without times every other row."""
    rows = np.arange(len(events.points))
    if events.time is None:
        return rows % 2 == 0, False
    years, year = np.unique(years_of(events.time), return_inverse=True)
    if len(years) >= 4:
        return year % 2 == 0, True
    tenth = 10 * rows // len(rows)
    return tenth % 2 == 0, False


def _fit(events: Events, spec: ModelSpec) -> JointModel:
    if spec.marginal != STORMS:
        return fit_events(events, spec)
    columns = dict(zip((v.key for v in events.variables), events.points.T, strict=True))
    record = Record(time=events.time, columns=columns, period_kind=None, hours=events.row_hours)
    record = replace(record, share=len(record) * events.row_hours / HOURS_PER_YEAR / events.years)
    events = replace(events, population=replace(events.population, hours=events.row_hours))
    return fit_record(record, events, spec, lambda: fit_storms(record), best_estimate=True)


def _assess(key: str, spec: ModelSpec, events: Events, halves: tuple[Events, Events]) -> Standing:
    model = _fit(events, spec)
    parameters = sum(len(term.coefficients) for term in model.terms()) - len(spec.fixed)
    # One impossible row would make AIC infinite and hide all else, so each counts as very unlikely.
    likelihood = float(np.maximum(model.of_all_states.logpdf(events.points), -50).sum())
    held_out = [_design_error(_fit(a, spec), b) for a, b in (halves, halves[::-1])]
    tail = float(np.abs(np.log(_tail_ratios(model, events))).mean())
    aic = 2 * parameters - 2 * likelihood
    return Standing(key, spec.name, parameters, aic, tail, float(np.mean(held_out)))


def _tail_ratios(model: JointModel, events: Events) -> Array:
    """The model's Hs over the data's, at twelve levels as far as the data can show."""
    if storms := model.storms:
        ranks = np.geomspace(_FEWEST_ABOVE, min(8 * events.years, len(storms.peaks)), 12).astype(
            int
        )
        return model.hs_levels(events.years / ranks) / storms.peaks[ranks - 1]
    sample = Sample.of(events.points[:, 0])
    scores = -np.linspace(ndtri(0.1), ndtri(min(_FEWEST_ABOVE / sample.size, 0.09)), 12)
    return model.hs_exceeded(ndtr(-scores)) / np.interp(scores, sample.scores, sample.values)


def _design_error(model: JointModel, unseen: Events) -> float:
    """The largest of each stand-in response along a contour, against the unseen data's own level,
    at the rarest probability that those data can still show."""
    rate, rarest = unseen.population.events_per_year, _FEWEST_ABOVE / len(unseen.points)
    p = min(max(1 / rate, rarest) if rate > 5 else rarest, 0.2)
    above = p * len(unseen.points)
    per_event = above / unseen.years / model.population.events_per_year if model.storms else p
    contour = image(model, -ndtri(per_event) * circle(np.arange(POINTS) / POINTS))
    of = unseen.variables[1]

    def log_responses(rows: Array) -> Array:
        if of.positive:
            second = np.log(np.maximum(rows[:, 1], 1e-9))
        else:  # it has no log, so it gets about the spread of a period's
            second = 0.25 * rows[:, 1] / unseen.points[:, 1].std()
        powers = _POWERS if of.unit == "s" else _POWERS + 2
        return np.log(np.maximum(rows[:, :1], 1e-9)) + second[:, None] * powers

    logs = log_responses(unseen.points)
    observed = np.quantile(logs, 1 - p, axis=0)
    if model.storms and unseen.time is not None:  # it promises a rate of storms, not of sea states
        peaks = [x[highest_within(unseen.time, x, SEPARATION_HOURS)] for x in logs.T]
        observed = np.array([np.quantile(x, max(1 - above / len(x), 0)) for x in peaks])
    return float(np.abs(log_responses(contour).max(axis=0) - observed).mean())


def _verdict(choice: Standing, standings: list[Standing], by_year: bool) -> str:
    fitted = [s for s in standings if not s.failure]
    unseen = "years" if by_year else "parts of the record"
    best = fitted[0]
    place = "the least of all" if choice is best else f"within a point of the best, {best.name}"
    text = (
        f"Use {choice.name}. On {unseen} that it was not fitted to, its design values are "
        f"{100 * choice.held_out_error:.1f} % off, {place}. Its Hs tail is "
        f"{100 * choice.tail_error:.1f} % from the data's."
    )
    if (by_aic := min(fitted, key=lambda s: s.aic)) is not choice:
        text += (
            f" AIC prefers {by_aic.name}, but it is ruled by calm seas, which design is not about."
        )
    if choice.held_out_error > 0.15:
        text += " No model holds well here: a few storms dominate the record."
    return text
