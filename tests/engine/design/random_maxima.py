"""The long-term response with no joint model, after Mackay and Johanning (2018)."""

import numpy as np
import pandas as pd
from scipy import stats

from engine.response.base import SeaStates


def _storm_peaks(short_term, record, rng):
    series = pd.Series(short_term.from_normal(rng.standard_normal(len(record))), record.time)
    return series[series == series.rolling("96h", center=True).max()]


def level_by_counting(records, response, years):
    """The level that the storms of a long simulation pass once in so many years, with no fit."""
    rng = np.random.default_rng(0)
    peaks = pd.concat(
        _storm_peaks(response.short_term(SeaStates(r.columns, r.hours)), r, rng) for r in records
    )
    return peaks.nlargest(round(sum(r.observed_years for r in records) / years)).iloc[-1]


def levels_by_random_maxima(record, response, return_periods, repeats=30, storms_a_year=4):
    """Draw a largest response for every sea state, fit SciPy's Pareto to the storm peaks of that
    series, and average the levels over many such series."""
    short_term = response.short_term(SeaStates(record.columns, record.hours))
    rng, count = np.random.default_rng(0), round(storms_a_year * record.observed_years)
    chances = record.observed_years / count / np.asarray(return_periods, dtype=float)
    levels = []
    for _ in range(repeats):
        peaks = _storm_peaks(short_term, record, rng).nlargest(count + 1)
        threshold = peaks.iloc[-1]
        shape, _, scale = stats.genpareto.fit(peaks.iloc[:-1] - threshold, floc=0)
        levels.append(threshold + stats.genpareto.isf(chances, shape, scale=scale))
    return np.mean(levels, axis=0)
