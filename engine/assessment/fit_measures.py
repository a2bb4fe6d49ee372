"""Goodness of fit within the range of the record. Errors are mean absolute log-ratios."""

import numpy as np
from scipy.special import ndtr, ndtri

from engine.assessment.held_out import log_responses
from engine.contours.contour import POINTS, image
from engine.distributions.sample import Sample
from engine.extremes.find_storms import SEPARATION_HOURS, highest_within
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.joint.rays import circle
from engine.numerics import Array

_FEWEST_ABOVE = 5  # by judgement: rows needed above a level to estimate it


def aic(model: JointModel, events: Events, parameters: int) -> float:
    # The log density is floored, since one impossible row would make the AIC infinite.
    likelihood = float(np.maximum(model.of_all_states.logpdf(events.points), -50).sum())
    return 2 * parameters - 2 * likelihood


def tail_error(model: JointModel, events: Events) -> float:
    return float(np.abs(np.log(_tail_ratios(model, events))).mean())


def _tail_ratios(model: JointModel, events: Events) -> Array:
    """Return model Hs over observed Hs, at twelve levels within the range of the data."""
    if storms := model.storms:
        ranks = np.geomspace(_FEWEST_ABOVE, min(8 * events.years, len(storms.peaks)), 12).astype(
            int
        )
        return model.hs_levels(events.years / ranks) / storms.peaks[ranks - 1]
    sample = Sample.from_values(events.points[:, 0])
    scores = -np.linspace(ndtri(0.1), ndtri(min(_FEWEST_ABOVE / sample.size, 0.09)), 12)
    return model.hs_exceeded(ndtr(-scores)) / np.interp(scores, sample.scores, sample.values)


def design_error(model: JointModel, unseen: Events) -> float:
    """Return the error of the stand-in responses' design values against held-out data, at the
    smallest exceedance probability that those data can resolve."""
    rate, rarest = unseen.population.events_per_year, _FEWEST_ABOVE / len(unseen.points)
    p = min(max(1 / rate, rarest) if rate > 5 else rarest, 0.2)
    above = p * len(unseen.points)
    per_event = above / unseen.years / model.population.events_per_year if model.storms else p
    contour = image(model, -ndtri(per_event) * circle(np.arange(POINTS) / POINTS))
    logs = log_responses(unseen.points, unseen)
    observed = np.quantile(logs, 1 - p, axis=0)
    if model.storms and unseen.time is not None:  # the model counts storms, not sea states
        peaks = [x[highest_within(unseen.time, x, SEPARATION_HOURS)] for x in logs.T]
        observed = np.array([np.quantile(x, max(1 - above / len(x), 0)) for x in peaks])
    return float(np.abs(log_responses(contour, unseen).max(axis=0) - observed).mean())
