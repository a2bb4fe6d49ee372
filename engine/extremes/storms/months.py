"""Return values by month and season.

A storm belongs to the month of its peak, and cyclones are shared by their season. The shares add up
to one, so the months add up to the whole and none exceeds it.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from engine.extremes.storms.model import StormModel
from engine.extremes.storms.parts import Part, tail_shares
from engine.numerics import Array
from engine.records.filters import SEASONS, month_names
from engine.records.record import MONTH_SHARES, MONTHS, months_of

_LEAST_OF_SEASON = 0.015


def _monthly_rates(model: StormModel) -> Array:
    """Return annual exceedance rates by month, draw and level."""
    month, is_ordinary = months_of(model.peaks.time) - 1, model.cyclone_chance < 0.5
    # Every spell of weather has a peak, so their number measures how well a month was observed.
    exposures = np.maximum(np.bincount(month, minlength=12), 1) / MONTH_SHARES
    groups = [model.peaks.values[is_ordinary & (month == i)] for i in range(12)]
    ordinary, cyclones = model.rates()
    return (
        ordinary * tail_shares(model, groups, exposures, range(12))
        + cyclones * cyclone_shares(model)[..., None]
    )


def cyclone_shares(model: StormModel) -> Array:
    """Return the share of cyclones by month and draw. The season's edges are uncertain and reach
    far, so a month with a tiny share and no observed cyclone gets none."""
    days = (np.arange(12 * 6) + 0.5) / (12 * 6)
    shares = model.draws.in_season(days).reshape(-1, 12, 6).mean(axis=2, dtype=float).T / 12
    seen = np.isin(np.arange(1, 13), months_of(model.peaks.time[model.cyclone_chance >= 0.5]))
    shares = shares * (seen | (shares.mean(axis=1) >= _LEAST_OF_SEASON))[:, None] + 1e-300
    return shares / shares.sum(axis=0)


def rates_in_months(model: StormModel, months: Iterable[int]) -> Array:
    """Return the total rate in these months, by draw and level."""
    return _monthly_rates(model)[np.unique(list(months)) - 1].sum(axis=0)


def months_and_seasons(model: StormModel) -> dict[str, list[Part]]:
    month, rates = months_of(model.peaks.time), _monthly_rates(model)

    def part(name: str, months: Sequence[int]) -> Part:
        own = model.peaks.take(np.isin(month, months))
        return Part.from_rates(model, name, own, rates[np.array(months) - 1].sum(axis=0))

    return {
        "months": [part(name, [number]) for number, name in enumerate(MONTHS, 1)],
        "seasons": [part(month_names(months), months) for months in SEASONS],
    }
