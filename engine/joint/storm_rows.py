"""The sea states of the severest storms, which a joint model keeps for its long-term response."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from engine.extremes.find_storms import SEPARATION_HOURS
from engine.numerics import Array
from engine.records.record import Record
from engine.records.steady_directions import steady_directions


@dataclass(frozen=True)
class StormRows:
    """The sea states, of `row_hours` each, around the highest, steepest and longest storms."""

    time: Array
    points: Array
    row_hours: float
    years: float
    direction: Array = field(default_factory=lambda: np.empty(0))

    SEPARATION_HOURS: ClassVar[float] = SEPARATION_HOURS

    @classmethod
    def around(
        cls, peaks: Array, time: Array, points: Array, row_hours: float, years: float
    ) -> "StormRows":
        reach = np.timedelta64(round(1800 * SEPARATION_HOURS), "s")
        starts = np.searchsorted(time, time[peaks] - reach)
        ends = np.searchsorted(time, time[peaks] + reach, side="right")
        opened = np.bincount(starts, minlength=len(time) + 1) - np.bincount(
            ends, minlength=len(time) + 1
        )
        rows = np.flatnonzero(np.cumsum(opened)[:-1] > 0)
        return cls(time[rows], points[rows], row_hours, years)

    def with_directions(self, record: Record) -> "StormRows":
        rows = np.searchsorted(record.times("A model of storms"), self.time)
        return replace(self, direction=steady_directions(record, record.directions_of("hs"), rows))
