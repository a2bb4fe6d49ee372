"""The record's severest sea states, which a joint model keeps for its long-term response."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from engine.extremes.find_storms import SEPARATION_HOURS
from engine.numerics import Array
from engine.records.record import Record
from engine.records.steady_directions import steady_directions

# By judgement. A tenth of the rows holds the highest 2 % of any response that grows with Hs.
_SEVERE_SHARE, _FEWEST_SEVERE = 0.1, 5000


@dataclass(frozen=True)
class StormRows:
    """Some of the sea states of `years` of a record, each of which stands for `row_hours`."""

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
        """Keep the rows within a day of these `peaks`."""
        reach = np.timedelta64(round(1800 * SEPARATION_HOURS), "s")
        starts = np.searchsorted(time, time[peaks] - reach)
        ends = np.searchsorted(time, time[peaks] + reach, side="right")
        opened = np.bincount(starts, minlength=len(time) + 1) - np.bincount(
            ends, minlength=len(time) + 1
        )
        rows = np.flatnonzero(np.cumsum(opened)[:-1] > 0)
        return cls(time[rows], points[rows], row_hours, years)

    @classmethod
    def severe(
        cls, scores: Array, time: Array, points: Array, row_hours: float, years: float
    ) -> "StormRows":
        """Keep the rows that could matter to any response: those whose normal `scores` are far
        from the centre, by a high Hs or by an unusual value of another variable."""
        distance = np.hypot(scores[:, 0].clip(min=0), np.abs(scores[:, 1:]).max(axis=1))
        count = max(round(_SEVERE_SHARE * len(time)), _FEWEST_SEVERE)
        rows = np.sort(np.argsort(-distance, kind="stable")[:count])
        return cls(time[rows], points[rows], row_hours, years)

    def with_recorded_periods(self, record: Record, keys: list[str]) -> "StormRows":
        """Put binned periods back on their bins; `keys` name the columns of `points`. Spreading
        suits a fit, but adds to the scatter of binning, and so overstates a resonant response."""
        if record.bin_ratio is None or record.period_kind not in keys:
            return self
        points, rows = (
            self.points.copy(),
            np.searchsorted(record.times("A model of storms"), self.time),
        )
        points[:, keys.index(record.period_kind)] *= record.bin_ratio[rows]
        return replace(self, points=points)

    def with_directions(self, record: Record) -> "StormRows":
        rows = np.searchsorted(record.times("A model of storms"), self.time)
        return replace(self, direction=steady_directions(record, record.directions_of("hs"), rows))
