"""What a joint model of storms keeps of its record, for its bands and its long-term response."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from engine.errors import Note
from engine.extremes.events import SEPARATION_HOURS
from engine.extremes.storms.curve import ReturnCurve
from engine.numerics import Array
from engine.records.record import Record
from engine.records.steady_directions import steady_directions

if TYPE_CHECKING:
    from engine.joint.model import JointModel


@dataclass(frozen=True)
class StormRows:
    """The sea states around the highest, the steepest and the longest storms of `years`. Each row
    stands for `row_hours`."""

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


@dataclass(frozen=True)
class StormBasis:
    """`peaks` are the record's highest Hs peaks. `period_doubt` gives the standard error of the
    second variable at any Hs, in its own deviations. `all_states` is the same record's model of
    all sea states."""

    curve: ReturnCurve
    best_estimate: bool
    peaks: Array
    rows: StormRows
    period_doubt: Callable[[Array], Array]
    all_states: "JointModel"
    cyclones: Note  # what was decided, and why
