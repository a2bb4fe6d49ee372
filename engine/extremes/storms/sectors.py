"""Return values by sector.

A storm counts in each sector that it crosses, at its highest value there (Forristall 2004). If it
counted only in the sector of its peak, a sheltered sector would get a 100-year value that the
flanks of other sectors' storms exceed every other year.

A sector's share of the rate is a sum over the recorded storms, in which each term grows with the
height that the storm reached in the sector. The weights and the divisor are the same for every
sector. So in each posterior draw no sector exceeds a wider one that holds it, and sectors that
cover the compass add up to at least the whole.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.extremes.storms.direction_notes import LEAST_WITH_DIRECTION
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.months import cyclone_shares, rates_in_months
from engine.extremes.storms.parts import Part, PartRates, peaks_for_a_tail
from engine.extremes.storms.peaks import StormPeaks
from engine.numerics import Array
from engine.records.filters import in_sector
from engine.records.record import Record, months_of
from engine.records.steady_directions import steady_directions

_CYCLONES_ASSUMED = 2  # pseudo-count of cyclones that cross the sectors as ordinary storms do
# Chosen on unseen years: a higher power trusts a sector's own highest storm too much.
_LEAST_POWER, _MOST_POWER = 8.0, 20.0
# A sector's own tail may be lighter or heavier than that, so the resamples take these multiples.
_POWER_FACTORS = np.geomspace(0.7, 1.7, 5)
_RESAMPLES = 250  # sets of weights for the storms; the posterior draws share them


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


@dataclass(frozen=True)
class _Shares:
    """The shares of one kind of storm in any set of directions.

    `weights` are by resample and storm, as in the Bayesian bootstrap. `counts` takes the heights
    that the storms reached and their indices, and returns what each counts at each level. If
    it returns a stack of such arrays, each has an equal share of the resamples.
    """

    weights: Array
    counts: Callable[[Array, Array], Array]

    def sums(self, reached: Array) -> Array:
        """Return the weighted count by resample and level. `reached` is 0 for an absent storm."""
        storms = np.flatnonzero((reached > 0) & self.weights.any(axis=0))
        counts = self.counts(reached[storms], storms)
        variants = len(counts) if counts.ndim == 3 else 1
        weights = self.weights[:, storms].reshape(variants, _RESAMPLES // variants, len(storms))
        return (weights @ counts).reshape(_RESAMPLES, -1)


class _Sharing:
    """The model's rates, ready to be shared. `anywhere` is the highest value of each storm that
    has a direction, so storms without one are shared as the others are."""

    def __init__(self, model: StormModel, anywhere: Array) -> None:
        self.ordinary, self.cyclones = model.rates()
        rng = np.random.default_rng(0)
        self.turns = rng.permutation(len(self.ordinary)) % _RESAMPLES
        self.of_ordinary = _ordinary_shares(model, rng)
        self.of_cyclones = _cyclone_shares(model, self.cyclones.mean(axis=0), anywhere > 0, rng)
        self.all_ordinary = self.of_ordinary.sums(anywhere)
        self.all_cyclones = np.add(*(kind.sums(anywhere) for kind in self.of_cyclones))

    def _part(self, rates: Array, own: Array, whole: Array) -> Array:
        return rates * np.minimum(own / np.maximum(whole, 1e-300), 1)[self.turns]

    def rates(self, reached: Array) -> PartRates:
        """Return the rates of a sector in which the storms `reached` these values."""
        ordinary = self._part(self.ordinary, self.of_ordinary.sums(reached), self.all_ordinary)
        seen, assumed = (
            self._part(self.cyclones, kind.sums(reached), self.all_cyclones)
            for kind in self.of_cyclones
        )
        return PartRates(ordinary, seen, assumed)


def _ordinary_shares(model: StormModel, rng: np.random.Generator) -> _Shares:
    """Count an ordinary storm that reached v as 1 / (1 + e (x / v)^p) at the level x. The power p
    is that with which the record's highest peaks fall off (Hill's estimator), if that is steeper
    than the least one."""
    is_ordinary = model.cyclone_chance < 0.5
    top = model.peaks.values[is_ordinary][: 2 * peaks_for_a_tail(model.peaks.years) + 1]
    power = np.clip(1 / max(np.log(top[:-1] / top[-1]).mean(), 1e-9), _LEAST_POWER, _MOST_POWER)
    powers = power * _POWER_FACTORS[:, None, None]

    def counts(reached: Array, _: Array) -> Array:
        return 1 / (1 + np.e * model.levels**powers * reached[:, None] ** -powers)

    return _Shares(is_ordinary * rng.exponential(size=(_RESAMPLES, len(is_ordinary))), counts)


def _cyclone_shares(
    model: StormModel, rates: Array, known: Array, rng: np.random.Generator
) -> tuple[_Shares, _Shares]:
    """Return the shares of the seen and of the assumed cyclones, whose mean `rates` are by level.

    Any cyclone may cross the sectors as a storm on record did. If that reached r times its peak in
    a sector, cyclones exceed x there at the rate at which their peaks exceed x / r. A seen cyclone
    that peaked below x has the weight (peak / x)², since a weak one is mostly distant swell from
    one side, while a strong one passes close by and turns through many sectors.
    """
    peaks, levels = model.peaks.values, model.levels
    examples = known & (np.arange(len(peaks)) < model.count) & model.has_cyclones
    seen = examples * model.chance_given_cyclones * (model.chance_given_cyclones >= 0.5)
    assumed = examples * _CYCLONES_ASSUMED / max(examples.sum(), 1)
    likeness = np.minimum(peaks[:, None] / np.maximum(levels, peaks[model.count - 1]), 1) ** 2
    likeness *= seen.sum() / np.maximum(seen @ likeness, 1e-300)

    def counts(reached: Array, storms: Array) -> Array:
        return np.interp(levels * (peaks[storms] / reached)[:, None], levels, rates, right=0)

    def counts_by_likeness(reached: Array, storms: Array) -> Array:
        return likeness[storms] * counts(reached, storms)

    size = _RESAMPLES, len(peaks)
    return (
        _Shares(rng.gamma(seen, size=size), counts_by_likeness),
        _Shares(rng.gamma(assumed, size=size), counts),
    )


def _sector_of_rows(direction: Array, starts: Array) -> Array:
    """Return each row's sector, counted clockwise from `starts`, or -1 without a direction."""
    turned = (direction - starts[0]) % 360
    sector = np.searchsorted((starts - starts[0]) % 360, turned, side="right") - 1
    return np.where(np.isfinite(direction), sector, -1)


def by_sector(model: StormModel, whole: Record, count: int) -> list[Part]:
    """Return `count` sectors, the first centred on north, or none if too few storms have a
    direction. `whole` is the record that the model was fitted to."""
    if np.isfinite(model.peaks.direction[: model.count]).mean() < LEAST_WITH_DIRECTION:
        return []
    edges = (np.arange(count + 1) - 0.5) * 360 / count
    direction = steady_directions(whole, whole.directions_of(model.of.key))
    crossings = Crossings.find(model, whole, _sector_of_rows(direction, edges[:-1]), count)
    sharing = _Sharing(model, crossings.values.max(axis=0))
    return [
        Part.from_rates(
            model,
            f"{edges[i] % 360:.4g}° to {edges[i + 1]:.4g}°",
            crossings.peaks(i, model.peaks.years),
            sharing.rates(crossings.values[i]),
        )
        for i in range(count)
    ]


def rates_in_filter(model: StormModel, whole: Record, filtered: Record) -> PartRates:
    """Return the rates in the months and the sector of a `filtered` record, as the tables have
    them. `whole` is the record that the model was fitted to."""
    if not filtered.sectors:
        return rates_in_months(model, filtered.months or range(1, 13))
    direction = steady_directions(whole, whole["direction"])
    inside = np.all([in_sector(direction, *sector) for sector in filtered.sectors], axis=0)
    month = months_of(whole.times("A model of storms"))
    in_months = np.isin(month, filtered.months or range(1, 13))
    group = np.select([~np.isfinite(direction), ~inside, ~in_months], [-1, 2, 1], 0)
    reached = Crossings.find(model, whole, group, 3).values
    sharing = _Sharing(model, reached.max(axis=0))
    all_year = sharing.rates(reached[:2].max(axis=0))
    if not filtered.months:
        return all_year
    months = rates_in_months(model, filtered.months)
    ordinary = np.minimum(sharing.rates(reached[0]).ordinary, months.ordinary)
    in_season = cyclone_shares(model)[np.array(filtered.months) - 1].sum(axis=0)[:, None]
    seen = all_year.seen * in_season * months.seen.any()
    return PartRates(ordinary, seen, (all_year.seen + all_year.assumed) * in_season - seen)
