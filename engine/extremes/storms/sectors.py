"""Return values by sector.

A storm counts in each sector that it crosses, at its highest value there (Forristall 2004). If it
counted only in the sector of its peak, a sheltered sector would get a 100-year value that the
flanks of other sectors' storms exceed every other year.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.extremes.storms.direction_notes import LEAST_WITH_DIRECTION
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.months import cyclone_shares, rates_in_months
from engine.extremes.storms.parts import Part, peaks_for_a_tail, tail_shares
from engine.extremes.storms.peaks import StormPeaks
from engine.numerics import Array
from engine.records.filters import in_sector
from engine.records.record import Record, months_of
from engine.records.steady_directions import steady_directions

_CYCLONES_ASSUMED = 2  # pseudo-count of cyclones that cross the sectors as ordinary storms do
_MOST_SECTORS = 24


@dataclass(frozen=True)
class Crossings:
    """The highest value of each storm in each group of rows, and its time. Both are indexed by
    group and by the model's peaks. The value is 0 if the storm was never in the group."""

    values: Array
    time: Array

    @classmethod
    def find(cls, model: StormModel, whole: Record, group: Array, count: int) -> "Crossings":
        """Find the crossings. `group` gives the group of each row of `whole`, or -1 for none."""
        values, time = whole.unthinned(model.of.key), whole.times("A model of storms")
        storm = _storm_of_rows(model.peaks, time, values)
        rows = np.flatnonzero((group >= 0) & np.isfinite(values))
        cells = group[rows], storm[rows]
        highest = np.zeros((count, len(model.peaks.values)))
        np.maximum.at(highest, cells, values[rows])
        rows = rows[values[rows] == highest[cells]]
        when = np.full(highest.shape, time[0])
        when[group[rows], storm[rows]] = time[rows]
        return cls(np.minimum(highest, model.peaks.values), when)

    def peaks(self, group: int, years: float) -> StormPeaks:
        values = self.values[group]
        order = np.argsort(-values, kind="stable")[: np.count_nonzero(values)]
        return StormPeaks(
            self.time[group, order], values[order], np.full(len(order), np.nan), years
        )


def _storm_of_rows(peaks: StormPeaks, time: Array, values: Array) -> Array:
    """Return each row's storm, as an index of `peaks`. Storms divide at the lowest value."""
    in_time = np.argsort(peaks.time)
    at, lows = np.searchsorted(time, peaks.time[in_time]), np.nan_to_num(values, nan=np.inf)
    ends = [a + 1 + np.argmin(lows[a + 1 : b + 1]) for a, b in pairwise(at)]
    return np.repeat(in_time, np.diff([0, *ends, len(time)]))


def _ordinary_shares(model: StormModel, crossings: Crossings, seeds: list[int]) -> Array:
    """Return the shares of ordinary storms by group, draw and level. They sum to the observed mean
    number of groups in which a storm exceeds the level, held constant above the highest storms."""
    values = crossings.values[:, model.cyclone_chance < 0.5]
    highest = -np.sort(-values.max(axis=0))
    most = min(peaks_for_a_tail(model.peaks.years), int(np.count_nonzero(highest)) // 2)
    counted = np.minimum(model.levels, highest[most] * (1 - 1e-9))
    passes = np.searchsorted(np.sort(-values, axis=None), -counted)
    overlap = np.maximum(passes / np.maximum(np.searchsorted(-highest, -counted), 1), 1)
    groups = [-np.sort(-own[own > 0]) for own in values]
    return np.minimum(overlap * tail_shares(model, groups, np.ones(len(groups)), seeds), 1)


def _cyclone_rates(
    model: StormModel, cyclones: Array, crossings: Crossings, group: int, seed: int
) -> Array:
    """Return a group's part of the rates of all `cyclones`, by draw and level.

    Any cyclone may cross the sectors as an observed one did. If that reached r times its peak in
    this group, cyclones exceed x here at the rate at which their peaks exceed x / r.
    """
    storms = slice(model.count)
    ratios = crossings.values[group, storms] / model.peaks.values[storms]
    if not model.has_cyclones or not ratios.any():
        return np.zeros_like(cyclones)
    known = crossings.values[:, storms].any(axis=0)
    weights = known * (model.cyclone_chance[storms] + _CYCLONES_ASSUMED / known.sum())
    levels, crossed = model.levels, ratios > 0
    # Linear interpolation at each x / r, as one matrix from levels to levels.
    place = np.interp(levels / ratios[crossed, None], levels, np.arange(len(levels)))
    shares = weights[crossed, None] / weights.sum() * (place < len(levels) - 1)
    below, towards = place.astype(int).clip(max=len(levels) - 2), place % 1
    matrix, targets = np.zeros((len(levels), len(levels))), np.arange(len(levels))
    np.add.at(matrix, (below, targets), shares * (1 - towards))
    np.add.at(matrix, (below + 1, targets), shares * towards)
    # The share is as uncertain as a count of the cyclones that were severe here.
    seen = max(float(weights @ ratios**2), 1)
    doubt = np.random.default_rng([seed, 1]).gamma(seen, 1 / seen, (len(cyclones), 1))
    return np.minimum(doubt * (cyclones @ matrix), cyclones)


def _sector_of_rows(direction: Array, starts: Array) -> Array:
    """Return each row's sector, counted clockwise from `starts`, or -1 without a direction."""
    turned = (direction - starts[0]) % 360
    sector = np.searchsorted((starts - starts[0]) % 360, turned, side="right") - 1
    return np.where(np.isfinite(direction), sector, -1)


def _seeds(starts: Array) -> list[int]:
    """Seed each sector by its edge, so that it has the same draws in a table and as a filter."""
    return [round(100 * start) % 36_000 for start in starts]


def by_sector(model: StormModel, whole: Record, count: int) -> list[Part]:
    """Return `count` sectors, the first centred on north, or none if too few storms have a
    direction. `whole` is the record that the model was fitted to."""
    if np.isfinite(model.peaks.direction[: model.count]).mean() < LEAST_WITH_DIRECTION:
        return []
    edges = (np.arange(count + 1) - 0.5) * 360 / count
    direction = steady_directions(whole, whole.directions_of(model.of.key))
    crossings = Crossings.find(model, whole, _sector_of_rows(direction, edges[:-1]), count)
    seeds = _seeds(edges[:-1])
    ordinary, cyclones = model.rates()
    rates = ordinary * _ordinary_shares(model, crossings, seeds)
    return [
        Part.from_rates(
            model,
            f"{edges[i] % 360:.4g}° to {edges[i + 1]:.4g}°",
            crossings.peaks(i, model.peaks.years),
            rates[i] + _cyclone_rates(model, cyclones, crossings, i, seeds[i]),
        )
        for i in range(count)
    ]


def rates_in_sector(model: StormModel, whole: Record, filtered: Record) -> Array:
    """Return rates by draw and level for the sector and months of a `filtered` record. The other
    directions are split into sectors of similar width, so that the result matches the table."""
    start, end = filtered.sectors[-1]
    width = (end - start) % 360 or 360
    others = max(round(360 / width) - 1, 1) if width < 360 else 0
    others = min(others, _MOST_SECTORS - 1)
    starts = start + np.r_[0, np.linspace(width, 360, others, endpoint=False)]
    direction = steady_directions(whole, whole["direction"])
    group = _sector_of_rows(direction, starts)
    apart = others + 1  # the group of the sector's rows that another filter left out
    for earlier in filtered.sectors[:-1]:
        group[(group == 0) & ~in_sector(direction, *earlier)] = apart
    seeds = [*_seeds(starts), 36_000]
    all_year = Crossings.find(model, whole, group, apart + 1)
    ordinary, cyclones = model.rates()
    cyclones = _cyclone_rates(model, cyclones, all_year, 0, seeds[0])
    if not filtered.months:
        return ordinary * _ordinary_shares(model, all_year, seeds)[0] + cyclones
    month = months_of(whole.times("A model of storms"))
    group[(group == 0) & ~np.isin(month, filtered.months)] = apart
    shares = _ordinary_shares(model, Crossings.find(model, whole, group, apart + 1), seeds)
    in_season = cyclone_shares(model)[np.array(filtered.months) - 1].sum(axis=0)
    rates = ordinary * shares[0] + cyclones * in_season[:, None]
    return np.minimum(rates, rates_in_months(model, filtered.months))
