"""The peak of every storm in a record, for sea states of a stated duration."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import Note
from engine.extremes.find_storms import highest_within
from engine.numerics import Array
from engine.records.record import Record, minute
from engine.records.steady_directions import steady_directions

# Averaging over longer sea states lowers storm peaks. The factor from 1 to 3 hours is about this
# power of the factor from 3 to 9: six hourly buoy records give 0.61 to 0.74.
_FALL_POWER = 0.69


def running_mean(time: Array, values: Array, hours: float) -> Array:
    """Return the mean over a centred window of `hours`, ignoring gaps."""
    seconds, known = time.astype(np.int64), np.isfinite(values)
    # Shifted a little, so that a window of an even number of steps holds just that many rows.
    first, last = np.searchsorted(seconds, seconds + 1800 * hours * np.array([[-1], [1]]) - 150)
    sums, counts = (np.r_[0, np.cumsum(x)] for x in (np.where(known, values, 0), known))
    with np.errstate(invalid="ignore"):
        return np.where(known, (sums[last] - sums[first]) / (counts[last] - counts[first]), np.nan)


def for_duration(record: Record, hours: float | None, separation_hours: float) -> Record:
    """Convert the record to sea states that last `hours`, at the same time step.

    Longer sea states are running means, which for Hs keep the energy. Shorter ones cannot be
    recovered, so Hs is raised by a factor estimated from the record's storm peaks.
    """
    time, step = record.times("A model of storms"), record.hours
    if not hours or not step or abs(np.log(hours / step)) < 0.1:
        return record

    def mean_hs(window: float) -> Array:
        return np.sqrt(running_mean(time, record.hs**2, window))

    if hours > step:
        columns = {
            key: values if key.endswith("direction") else running_mean(time, values, hours)
            for key, values in record.columns.items()
        }
        text = f"The record's {step:.3g}-hour values are averaged to {hours:g}-hour sea states."
        averaged = replace(record, columns=columns | {"hs": mean_hs(hours)}, peak_ratio=None)
        return averaged.noted(Note(text))
    rows = highest_within(time, record.hs, separation_hours)
    rows = rows[np.argsort(record.hs[rows])[-max(len(rows) // 20, 20) :]]
    fall = record.hs[rows].mean() / mean_hs(3 * step)[rows].mean()
    factor = fall ** (_FALL_POWER * np.log(step / hours) / np.log(3))
    text = (
        f"The record's {step:.3g}-hour Hs is raised by {100 * (factor - 1):.1f} % for "
        f"{hours:g}-hour sea states, which is estimated from how sharply its storms peak."
    )
    raised = {**record.columns, "hs": factor * record.hs}
    return replace(record, columns=raised, peak_ratio=None).noted(Note(text))


def part_of(whole: Record, part: Record) -> Record:
    """The rows of `whole` at the times of `part`, standing for the same share of the year."""
    rows = np.searchsorted(whole.times("A model of storms"), part.times("A model of storms"))
    return replace(whole.take(rows), share=part.share, selection=part.selection)


@dataclass(frozen=True)
class StormPeaks:
    """One peak for each spell of weather, however mild, highest first. `direction` is NaN where it
    is not known, and `years` is the observed time."""

    time: Array
    values: Array
    direction: Array
    years: float

    @classmethod
    def find(cls, record: Record, key: str, separation_hours: float) -> "StormPeaks":
        values = record.unthinned(key)
        known = np.flatnonzero(np.isfinite(values))
        time = record.times("A model of storms")
        rows = known[highest_within(time[known], values[known], separation_hours)]
        rows = rows[np.argsort(-values[rows], kind="stable")]
        years = (record.observed_years or 0) * len(known) / len(record)
        direction = steady_directions(record, record.directions_of(key), rows)
        return cls(time[rows], values[rows], direction, years)

    def take(self, rows: Array) -> "StormPeaks":
        return StormPeaks(self.time[rows], self.values[rows], self.direction[rows], self.years)

    def dated(self, rows: Iterable[int], unit: str, separator: str = ", ") -> str:
        """List the peaks at `rows` for a message, each as "9.5 m on 2004-09-15"."""
        return separator.join(
            f"{self.values[i]:.3g} {unit} on {minute(self.time[i])[:10]}" for i in rows
        )

    def threshold_for(self, count: int) -> float:
        """Return a threshold below the top `count` peaks, halfway between two distinct values."""
        reached = self.values[min(count, len(self.values)) - 1]
        lower = self.values[self.values < reached - 1e-9]
        return float((reached + lower[0]) / 2 if len(lower) else 0.99 * reached)
