"""One storm of a record, as it was measured."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array
from engine.records.record import Record

_REACH = np.timedelta64(72, "h")  # either side of the peak


@dataclass(frozen=True)
class StormHistory:
    """The three days either side of a storm peak."""

    time: Array
    points: Array  # rows of Hs and a second variable
    peak: int  # the peak's row
    rough: Array  # marks the run of rows round the peak with Hs above half of it


def storm_history(record: Record, key: str, peak_time: np.datetime64) -> StormHistory:
    time = record.times("A storm's history")
    first, last = np.searchsorted(time, peak_time + np.array([-_REACH, _REACH + 1]))
    time, hs = time[first:last], record.hs[first:last]
    peak = int(np.abs(time - peak_time).argmin())
    calms = np.cumsum(hs < hs[peak] / 2)
    rough = (calms == calms[peak]) & (hs >= hs[peak] / 2)
    return StormHistory(time, np.column_stack([hs, record[key][first:last]]), peak, rough)
