"""Simulated records of one sea state a day, whose extremes are known."""

import numpy as np
from scipy import stats

from engine.records.record import Record


def daily(hs, start="1990-01-01", **columns):
    time = np.datetime64(start, "s") + np.arange(len(hs)) * np.timedelta64(1, "D")
    return Record(time=time, columns={"hs": np.asarray(hs), **columns}, period_kind=None, hours=24)


def storms(rng, years=20, rate=5, shape=-0.1):
    """Simulated: calm days, and Poisson storms whose excesses over 5 m are Pareto."""
    hs = rng.uniform(1, 2, round(365.25 * years))
    days = 4 * rng.choice(len(hs) // 4, rng.poisson(rate * years), replace=False)
    hs[days] = 5 + stats.genpareto.rvs(shape, scale=1.5, size=len(days), random_state=rng)
    return hs
