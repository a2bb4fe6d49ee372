"""The storms that the model was fitted to, and how much each one matters."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import logsumexp, softmax

from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.cyclones import shares, storm_posterior, variants
from engine.extremes.storms.fit import CEILINGS, storm_evidence
from engine.extremes.storms.model import NoStormModel, StormModel, rates_at
from engine.extremes.storms.posterior import WEIGHT, weighted_sample
from engine.interruption import checkpoint
from engine.numerics import Array
from engine.records.record import Record

YEARS = 100
# Reweighting fails for a storm that moves the fit far. So the highest storms are refitted, and so
# are those that reweighting finds to matter most.
_HIGHEST, _MOST_OTHERS, _FAR = 3, 9, 0.015
_EVERY = 3  # of the model's levels; the log of a rate is nearly straight between them


@dataclass(frozen=True)
class StormList:
    """One entry for each storm above the threshold, highest first. `without` is the 100-year value
    if that storm were left out of the record, and `level` the same with them all."""

    time: Array
    peak: Array
    period: Array
    direction: Array
    return_period: Array
    cyclone_chance: Array
    without: Array
    level: float


def list_storms(model: StormModel, whole: Record, answer: str) -> StormList:
    """List the storms. `whole` is the record, and `answer` the site's answer on cyclones."""
    peaks = model.peaks.take(np.arange(model.count))
    rows = np.searchsorted(whole.times("A list of storms"), peaks.time)
    level = float(model.whole_curve.level(YEARS))
    with_all, *reweighted = _left_out_in_turn(model, answer)
    without = level * np.array(reweighted) / with_all
    moved = np.abs(without[_HIGHEST:] / level - 1)
    others = _HIGHEST + np.argsort(-moved)[: min(_MOST_OTHERS, np.sum(moved > _FAR))]
    for row in (*range(_HIGHEST), *others):
        with suppress(NoStormModel):  # one storm fewer may be too few
            without[row] = _refitted(model, answer, row)
    return StormList(
        peaks.time,
        peaks.values,
        whole.period[rows] if whole.period_kind else np.full(len(rows), np.nan),
        peaks.direction,
        1 / model.whole_curve.rate(peaks.values),
        model.cyclone_chance[: model.count],
        without,
        level,
    )


def _refitted(model: StormModel, answer: str, left_out: int) -> float:
    checkpoint()
    others = np.delete(np.arange(len(model.peaks.values)), left_out)
    peaks = model.peaks.take(others)
    evidence = storm_evidence(peaks, CEILINGS[model.of.key][1])
    if (known := model.evidence.tropical) is not None:
        tropical = np.isin(others[: len(evidence.excess)], np.flatnonzero(known))
        evidence = replace(evidence, tropical=tropical if tropical.any() else None)
    rates = np.add(
        *rates_at(model.levels, peaks, evidence, storm_posterior(evidence, answer).draws)
    )
    return float(ReturnCurve.from_rates(model.bounded, rates).level(YEARS))


def _left_out_in_turn(model: StormModel, answer: str) -> list[float]:
    """Return the 100-year value with all storms, and then without each.

    Dividing a storm's own factor out of the weights of the posterior's draws takes the place of a
    refit (Gelfand, Dey and Chang 1992). The evidence for cyclones changes with it.
    """
    evidence = model.evidence
    kept = np.flatnonzero(model.levels >= model.threshold)[::_EVERY]
    excess = model.levels[kept] - model.threshold

    @cache
    def fit(name: str) -> tuple[Array, Array]:
        rates, logs = [], []
        for own, kind, prior in variants(evidence, name):
            checkpoint()
            draws, log_weights = weighted_sample(own, kind)
            factors = WEIGHT * np.log(np.maximum(np.add(*own.intensities(draws)), 1e-30))
            weights = log_weights[:, None] - np.c_[np.zeros(len(factors)), factors]
            rates.append(softmax(weights, 0).T @ (draws.ordinary(excess) + draws.cyclones(excess)))
            logs.append(logsumexp(weights, axis=0) + prior)
        best = np.argmax(logs, axis=0)
        return np.array(rates)[best, np.arange(len(best))], logsumexp(logs, axis=0)

    weights = shares(evidence, answer, lambda name: fit(name)[1])
    rates = np.sum([np.reshape(w, (-1, 1)) * fit(name)[0] for name, w in weights.items()], axis=0)
    rarity = -np.log(np.maximum(rates, 1e-30))
    return [float(np.interp(np.log(YEARS), row, model.bounded[kept])) for row in rarity]
