"""Return values by month and season.

A storm belongs to the month of its peak. At each level, ordinary storms are shared in proportion to
a simple tail through each month's own highest peaks, and cyclones by their season. The shares add
up to one, so no month exceeds a set of months that holds it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.extremes.storms.model import StormModel
from engine.extremes.storms.parts import FEWEST_PEAKS, Part, PartRates, peaks_for_a_tail
from engine.numerics import Array
from engine.records.filters import SEASONS, month_names
from engine.records.record import MONTH_SHARES, MONTHS, Record, months_of

_LEAST_OF_SEASON = 0.015
_POOLED_WEIGHT = 4  # peaks; by judgement, the weight of the other months in each month's tail


def _tail_shares(model: StormModel, groups: Sequence[Array], exposures: Array) -> Array:
    """Return each group's share of the rate, by group, draw and level. Peaks are highest first.

    Above a group's own threshold u the rate falls as exp(-(x - u) / (s u)), with conjugate gamma
    posteriors for the rate and for 1 / s. Below u it is counted. With any lighter tail, the calm
    months of real records exceed their 100-year level several times too often.
    """
    counts = [min(peaks_for_a_tail(model.peaks.years), len(values) // 2) for values in groups]
    floors = [max(v[n], 1e-3) if len(v) else 1.0 for v, n in zip(groups, counts, strict=True)]
    sums = [np.sum(v[:n] / u - 1) for v, n, u in zip(groups, counts, floors, strict=True)]
    pooled = max(sum(sums) / max(sum(counts), 1), 1e-3)
    shape = len(model.draws.rate), 1
    logs = np.full((len(groups), shape[0], len(model.levels)), -np.inf)
    for i, values in enumerate(groups):
        if len(values):
            rng = np.random.default_rng(i)
            borrowed = max(_POOLED_WEIGHT, FEWEST_PEAKS + _POOLED_WEIGHT - counts[i])
            spread = (sums[i] + borrowed * pooled) / rng.gamma(counts[i] + borrowed, size=shape)
            milder = np.searchsorted(-values[counts[i] :], -model.levels)
            fall = np.maximum(model.levels / floors[i] - 1, 0) / spread
            logs[i] = (
                np.log((rng.gamma(counts[i] + 0.5, size=shape) + milder) / exposures[i]) - fall
            )
    # Normalise in place: SciPy's softmax and logsumexp take several times as long here.
    logs -= logs.max(axis=0)
    rates = np.exp(logs, out=logs)
    return np.divide(rates, rates.sum(axis=0), out=rates)


def _monthly_rates(model: StormModel) -> tuple[Array, Array]:
    """Return the annual rates of ordinary storms and of cyclones, by month, draw and level."""
    month, is_ordinary = months_of(model.peaks.time) - 1, model.cyclone_chance < 0.5
    # Every spell of weather has a peak, so their number measures how well a month was observed.
    exposures = np.maximum(np.bincount(month, minlength=12), 1) / MONTH_SHARES
    groups = [model.peaks.values[is_ordinary & (month == i)] for i in range(12)]
    ordinary, cyclones = model.rates()
    return (
        ordinary * _tail_shares(model, groups, exposures),
        cyclones * cyclone_shares(model)[..., None],
    )


def _has_seen_cyclone(model: StormModel) -> Array:
    """Return, for each month, whether a likely cyclone on record peaked in it."""
    likely = model.peaks.time[model.chance_given_cyclones >= 0.5]
    return np.isin(np.arange(1, 13), months_of(likely))


def cyclone_shares(model: StormModel) -> Array:
    """Return the share of cyclones by month and draw. The season's edges are uncertain and reach
    far, so a month with a tiny share and no observed cyclone gets none."""
    days = (np.arange(12 * 6) + 0.5) / (12 * 6)
    shares = model.draws.in_season(days).reshape(-1, 12, 6).mean(axis=2, dtype=float).T / 12
    seen = _has_seen_cyclone(model)
    shares = shares * (seen | (shares.mean(axis=1) >= _LEAST_OF_SEASON))[:, None] + 1e-300
    return shares / shares.sum(axis=0)


def _added(model: StormModel, monthly: tuple[Array, Array], months: Iterable[int]) -> PartRates:
    chosen = np.unique(list(months)) - 1
    ordinary, cyclones = (rates[chosen].sum(axis=0) for rates in monthly)
    is_seen = bool(_has_seen_cyclone(model)[chosen].any())
    return PartRates(ordinary, cyclones * is_seen, cyclones * (not is_seen))


def rates_in_months(model: StormModel, months: Iterable[int]) -> PartRates:
    """Return the rates in these months. Their cyclones are assumed if the record has none there."""
    return _added(model, _monthly_rates(model), months)


def months_and_seasons(model: StormModel, whole: Record | None = None) -> dict[str, list[Part]]:
    """Return the "months" and "seasons". Given the `whole` record that the model was fitted to,
    their highest values include the flanks of storms that peaked in a neighbouring month."""
    month, monthly = months_of(model.peaks.time), _monthly_rates(model)
    recorded = np.full(13, np.nan)
    if whole is not None:
        rows = months_of(whole.times("A model of storms"))
        np.fmax.at(recorded, rows, whole.unthinned(model.of.key))

    def part(name: str, months: Sequence[int]) -> Part:
        own = model.peaks.take(np.isin(month, months))
        found = Part.from_rates(model, name, own, _added(model, monthly, months))
        highest = np.fmax.reduce(recorded[list(months)], initial=found.highest)
        return replace(found, highest=float(highest))

    return {
        "months": [part(name, [number]) for number, name in enumerate(MONTHS, 1)],
        "seasons": [part(month_names(months), months) for months in SEASONS],
    }
