"""Pick independent events from a time series: storm peaks and annual maxima."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.summary import round_step

# These are chosen by judgement, to keep storms independent and extreme, yet enough to fit.
SEPARATION_HOURS = 48.0
LEAST_COVERAGE = 0.7
_STORMS_A_YEAR = 5
_FEWEST_STORMS = 30


def highest_within(time: Array, values: Array, hours: float) -> Array:
    """Return the rows whose value is the highest within `hours` on either side."""
    seconds, reach = time.astype(np.int64), round(3600 * hours)
    # Only the highest row in each block of that length can qualify.
    starts = np.flatnonzero(np.r_[True, np.diff(seconds // reach) > 0])
    highest = np.repeat(np.maximum.reduceat(values, starts), np.diff(np.r_[starts, len(values)]))
    hits = np.flatnonzero(values == highest)
    rows = hits[np.searchsorted(hits, starts)]
    windows = np.searchsorted(seconds, seconds[rows, None] + [-reach, reach + 1])
    around = np.maximum.reduceat(np.r_[values, -np.inf], windows.ravel())[::2]
    rows = rows[values[rows] == around]
    return rows[np.r_[True, np.diff(seconds[rows]) > reach]]  # the first of equal peaks


def cluster_peaks(time: Array, values: Array, separation_hours: float) -> Array:
    """Return the highest row of each cluster of rows at most `separation_hours` apart."""
    if not len(values):
        return np.empty(0, int)
    starts = np.flatnonzero(np.r_[True, np.diff(time).astype(float) > 3600 * separation_hours])
    highest = np.repeat(np.maximum.reduceat(values, starts), np.diff(np.r_[starts, len(values)]))
    hits = np.flatnonzero(values == highest)
    return hits[np.searchsorted(hits, starts)]


def storm_peaks(time: Array, values: Array, threshold: float, separation_hours: float) -> Array:
    """Return the rows of the storm peaks. A storm ends after `separation_hours` below threshold."""
    above = np.flatnonzero(values > threshold)
    return above[cluster_peaks(time[above], values[above], separation_hours)]


def automatic_threshold(
    time: Array,
    values: Array,
    years: float,
    separation_hours: float,
    per_year: float = _STORMS_A_YEAR,
) -> float:
    """Return the highest round level that gives `per_year` storms a year, and 30 in all."""
    wanted = max(per_year * years, _FEWEST_STORMS)
    low, high = np.nanquantile(values, [0.5, 1])
    step = round_step(max(high - low, 1e-9) / 100)
    best = (-1, float(low))
    rough = values > low
    seconds, values = time[rough].astype(float), values[rough]
    for level in np.round(np.arange(np.floor(high / step), np.floor(low / step), -1) * step, 10):
        above = seconds[values > level]
        count = int((np.diff(above, prepend=-np.inf) > 3600 * separation_hours).sum())
        if count >= wanted:
            return float(level)
        best = max(best, (count, float(level)))
    return best[1]


@dataclass(frozen=True)
class Years:
    """The year of each row, and the years with and without enough data to use."""

    of_row: Array
    usable: Array
    thin: Array

    @classmethod
    def from_times(cls, time: Array, hours: Array | float, first_month: int = 1) -> "Years":
        """Assign rows to years. `hours` is the observed time that each row represents."""
        year = (time.astype("datetime64[M]").astype(int) - (first_month - 1)) // 12 + 1970
        labels, counts = np.unique(year, return_counts=True)
        enough = counts * hours >= LEAST_COVERAGE * HOURS_PER_YEAR
        return cls(year, labels[enough], labels[~enough])


def largest_by_year(
    time: Array, values: Array, years: Years, count: int, separation_hours: float
) -> Array:
    """Rows of the `count` highest independent peaks of each usable year, highest first; -1 where a
    year has fewer. A storm that spans two years belongs to the one with its peak."""
    seconds, reach = time.astype(float), 3600 * separation_hours
    chosen = np.full((len(years.usable), count), -1)
    for rows, year in zip(chosen, years.usable, strict=True):
        first, last = np.searchsorted(years.of_row, [year, year + 1])
        left, taken = values[first:last].copy(), 0
        while taken < count and np.isfinite(left).any():
            row = first + int(np.nanargmax(left))
            start, stop = np.searchsorted(seconds, [seconds[row] - reach, seconds[row] + reach + 1])
            if start + np.nanargmax(values[start:stop]) == row:
                rows[taken] = row
                taken += 1
                left[max(start - first, 0) : stop - first] = np.nan
            left[row - first] = np.nan
    return chosen
