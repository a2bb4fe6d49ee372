"""Notes on the directions behind the return values by sector."""

import numpy as np

from engine.errors import Note, caution
from engine.extremes.storms.model import StormModel
from engine.numerics import Array
from engine.records.record import Record, minute
from engine.records.steady_directions import NEAREST_HOURS, steady_directions, turn

LEAST_WITH_DIRECTION = 0.3  # share of storms that a table by sector needs
_NEARLY_ALL = 0.95
_HIGHEST_STORMS = 10


def direction_notes(model: StormModel, whole: Record, direction: Array) -> list[Note]:
    """Report missing and corrected directions. `direction` is the column that sets the sectors."""
    peaks, unit = model.peaks.take(np.arange(model.count)), model.of.unit
    rows = np.searchsorted(whole.times("A model of storms"), peaks.time)
    written, used = direction[rows], steady_directions(whole, direction, rows)
    written, highest = written[:_HIGHEST_STORMS], used[:_HIGHEST_STORMS]

    def named(chosen: Array) -> str:
        return peaks.dated(np.flatnonzero(chosen), unit, "; ")

    notes, share = [], np.isfinite(used).mean()
    shared = (
        f"{100 * share:.0f} % of the storms have a direction; the rest are assumed to be "
        "distributed over the sectors in the same way"
    )
    if share < LEAST_WITH_DIRECTION:
        text = "That is too few to trust: use the omnidirectional value."
        notes.append(caution(f"Only {shared}. {text}"))
    elif np.isnan(highest).any():
        notes.append(
            caution(
                f"Some of the {_HIGHEST_STORMS} highest storms have no direction "
                f"({named(np.isnan(highest))}), so the values of their own sectors may be too low. "
                f"In all, {shared}."
            )
        )
    elif share < _NEARLY_ALL:
        notes.append(Note(f"{shared}."))
    if (filled := np.isnan(written) & np.isfinite(highest)).any():
        text = f"The nearest within {NEAREST_HOURS} hours is used"
        notes.append(Note(f"The record has no direction at the peak of {named(filled)}. {text}."))
    return notes + [
        Note(
            f"At the peak of {peaks.values[i]:.3g} {unit} on {minute(peaks.time[i])}, the record's "
            f"direction of {written[i]:.0f}° stands apart from those before and after it. Their "
            f"mean of {highest[i]:.0f}° is used instead."
        )
        for i in np.flatnonzero(np.abs(turn(written, highest)) > 1)
    ]
