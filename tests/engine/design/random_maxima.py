"""The long-term response with no joint model, after Mackay and Johanning (2018)."""

import numpy as np
import pandas as pd
from scipy import stats

from engine.response.base import SeaStates


def levels_by_random_maxima(record, response, return_periods, repeats=30, storms_a_year=4):
    """Draw a largest response for every sea state, fit SciPy's Pareto to the storm peaks of that
    series, and average the levels over many such series."""
    short_term = response.short_term(SeaStates(record.columns, record.hours))
    rng, count = np.random.default_rng(0), round(storms_a_year * record.observed_years)
    chances = record.observed_years / count / np.asarray(return_periods, dtype=float)
    levels = []
    for _ in range(repeats):
        series = pd.Series(short_term.from_normal(rng.standard_normal(len(record))), record.time)
        peaks = series[series == series.rolling("96h", center=True).max()].nlargest(count + 1)
        threshold = peaks.iloc[-1]
        shape, _, scale = stats.genpareto.fit(peaks.iloc[:-1] - threshold, floc=0)
        levels.append(threshold + stats.genpareto.isf(chances, shape, scale=scale))
    return np.mean(levels, axis=0)
