"""Two simulated sites that stand in for the real records, which a clone does not have.

Each has 25 years of 3-hour sea states. The records and fits are shared, so tests must not change
them in place.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import engine as e
from tests.engine.simulated_storms import CLIMATES

WINTER, HURRICANE = "gamma", "Weibull cyclones"  # keys of CLIMATES


@cache
def record_at(site):
    return CLIMATES[site].record(seed={WINTER: 1, HURRICANE: 3}[site])


@cache
def storms_at(site):
    return e.fit_storms(record_at(site))


@cache
def best_model_at(site):
    return e.fit_joint(record_at(site), best_estimate=True)


def with_columns(record, **columns):
    return replace(record, columns=record.columns | columns)


def write_csv(record, path):
    """Return the path. This is several times as fast as pandas."""
    names = {"hs": "Hs (m)", "direction": "Wave direction (deg from)"}
    columns = [np.datetime_as_string(record.time).tolist()]
    columns += [map("{:.3f}".format, values.tolist()) for values in record.columns.values()]
    header = ["time", *(names.get(key, key) for key in record.columns)]
    path.write_text("\n".join(map(",".join, [header, *zip(*columns, strict=True)])))
    return path


def count_storms(time, values, level):
    """Count the peaks above a level that are the highest for two days on either side."""
    series = pd.Series(values, time)
    return int(((series > level) & (series == series.rolling("96h", center=True).max())).sum())
