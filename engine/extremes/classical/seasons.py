"""Cut the year into seasons and the compass into sectors: Zhang (2014), section 4.3."""

from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any

import numpy as np
from scipy.special import betainc, ndtr

from engine.errors import counted
from engine.numerics import Array
from engine.records.record import MONTHS

_WEEKS = 52
_MOST_SEASONS, _MOST_SECTORS = 6, 8
_CUSUM_LIMIT = 1.624  # the critical value at the 1 % level, as used for Zhang's Table 4.4
# Chosen by judgement, to test seasons at that same level. Zhang gives 0.95 and 0.05 as usual.
_SURE, _RUNS_LEVEL = 0.99, 0.01
_STARTS = np.arange(0, 360, 3.0)


def year_fraction(time: Array) -> Array:
    year = time.astype("datetime64[Y]")
    start, end = year.astype(time.dtype), (year + 1).astype(time.dtype)
    return (time - start) / (end - start)


@dataclass(frozen=True)
class Arcs:
    """Parts of a circle of length `turn`, each from its start to the next; the last wraps round."""

    starts: Array
    turn: float

    @classmethod
    def even(cls, count: int, first: float, turn: float) -> "Arcs":
        return cls(np.sort((first + turn * np.arange(count) / count) % turn), turn)

    def __len__(self) -> int:
        return len(self.starts)

    def index(self, x: Array) -> Array:
        return (np.searchsorted(self.starts, x % self.turn, side="right") - 1) % len(self)

    @property
    def widths(self) -> Array:
        return np.diff(np.r_[self.starts, self.starts[0] + self.turn])

    @property
    def centres(self) -> Array:
        return (self.starts + self.widths / 2) % self.turn

    @property
    def names(self) -> list[str]:
        def day(fraction: float) -> str:
            date: Any = (np.datetime64("2001-01-01") + round(365 * fraction) % 365).item()
            return f"{date.day} {MONTHS[date.month - 1]}"

        if len(self) == 1:
            return ["All year" if self.turn == 1 else "Omnidirectional"]
        pairs = zip(self.starts, (self.starts + self.widths) % self.turn, strict=True)
        if self.turn == 1:
            return [f"{day(start)} to {day(end - 1 / 365)}" for start, end in pairs]
        return [f"{start:.4g}° to {end:.4g}°" for start, end in pairs]


def runs_p_value(x: Array) -> float:
    """The p-value of the number of runs above and below the median: Eqs. 4.6 to 4.8."""
    above = x > np.median(x)
    product, n = 2 * above.sum() * (~above).sum(), len(x)
    if product <= n:
        return 1.0
    runs = 1 + (above[1:] != above[:-1]).sum()
    variance = product * (product - n) / (n**2 * (n - 1))
    return float(2 * ndtr(-abs(runs - product / n - 1) / np.sqrt(variance)))


def _weekly_means(time: Array, values: Array) -> tuple[Array, Array]:
    """Return each observed week's number in its year, from 0, and its mean."""
    week = np.minimum((_WEEKS * year_fraction(time)).astype(int), _WEEKS - 1)
    year = time.astype("datetime64[Y]").astype(int)
    label, member = np.unique(year * _WEEKS + week, return_inverse=True)
    return label % _WEEKS, np.bincount(member, values) / np.bincount(member)


def _least_t(week: Array, means: Array, arcs: Arcs) -> float:
    """The least of Student's t statistics between the weekly means of neighbouring seasons."""
    season = arcs.index((week + 0.5) / _WEEKS)
    size = np.bincount(season, minlength=len(arcs))
    if size.min() < 8:
        return 0.0
    mean = np.bincount(season, means) / size
    squares, size_before = np.bincount(season, (means - mean[season]) ** 2), np.roll(size, 1)
    pooled_variance = (squares + np.roll(squares, 1)) / (size + size_before - 2)
    error = np.sqrt(pooled_variance * (1 / size + 1 / size_before))
    return float((np.abs(mean - np.roll(mean, 1)) / np.maximum(error, 1e-300)).min())


def _significance(t: float, n: float) -> float:
    """Return the probability that the best cut of n random values has a lower t: Eq. 4.3."""
    gamma, delta, freedom = 4.19 * np.log(n) - 11.54, 0.4, n - 2
    return (1 - betainc(delta * freedom, delta, freedom / (freedom + t**2))) ** gamma


def _trend_p_value(week: Array, means: Array, arcs: Arcs) -> float:
    """The least p-value of the runs test within a season, on the mean year."""
    usual = np.bincount(week, means, _WEEKS) / np.maximum(np.bincount(week, minlength=_WEEKS), 1)
    seen = np.unique(week)
    in_order = seen[np.argsort(((seen + 0.5) / _WEEKS - arcs.starts[0]) % 1)]
    season = arcs.index((in_order + 0.5) / _WEEKS)
    return min(runs_p_value(usual[in_order[season == k]]) for k in range(len(arcs)))


def find_seasons(time: Array, values: Array) -> tuple[Arcs, str]:
    """Return the fewest equal seasons whose weekly means differ from their neighbours' (t
    statistic) and show no trend within (runs test), and a sentence that gives the reason."""
    week, means = _weekly_means(time, values)
    best, best_p, why = Arcs(np.zeros(1), 1), -1.0, "No seasons differ significantly."
    for count in range(2, _MOST_SEASONS + 1):
        cuts = [Arcs.even(count, first / _WEEKS, 1) for first in range(ceil(_WEEKS / count))]
        arcs = max(cuts, key=partial(_least_t, week, means))
        t = _least_t(week, means, arcs)
        if _significance(t, max(2 * len(means) / count, 20)) < _SURE:
            continue
        if (p := _trend_p_value(week, means, arcs)) > best_p:
            best, best_p = arcs, p
            runs = f"the runs test within them gives p ≥ {p:.2g}"
            why = f"{count} seasons differ (t ≥ {t:.1f}); {runs}."
        if p >= _RUNS_LEVEL:
            break
    return best, why


def _cusum(directions: Array, arcs: Arcs) -> float:
    """The largest departure of any sector's directions from an even rate: Eqs. 4.9 and 4.10."""
    sector = arcs.index(directions)
    within = (directions - arcs.starts[sector]) % 360 / arcs.widths[sector] * (1 - 1e-12)
    along = np.sort(sector + within)
    sector, counts = along.astype(int), np.bincount(sector, minlength=len(arcs))
    rank = np.arange(len(along)) + 0.5 - (np.cumsum(counts) - counts)[sector]
    return float((np.sqrt(counts[sector]) * np.abs(along % 1 - rank / counts[sector])).max())


def find_sectors(directions: Array) -> tuple[Arcs, str]:
    """Return the fewest equal sectors with a uniform storm rate in each, and the reason."""
    departure, tried = partial(_cusum, directions), []
    for count in range(1, _MOST_SECTORS + 1):
        starts = _STARTS[: 1 if count == 1 else ceil(len(_STARTS) / count)]
        arcs = min((Arcs.even(count, first, 360) for first in starts), key=departure)
        if (cusum := departure(arcs)) <= _CUSUM_LIMIT:
            even = f"The storm rate is uniform within each of {counted(count, 'sector')}"
            return arcs, f"{even} (cumulative sum {cusum:.2f})."
        tried.append(arcs)
    arcs = min(tried, key=departure)
    uneven = (
        f"No division into equal sectors gives a uniform storm rate; {len(arcs)} sectors come "
        "closest"
    )
    return arcs, f"{uneven} (cumulative sum {departure(arcs):.2f})."
