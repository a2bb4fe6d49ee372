"""Checks of the values by month and by sector against the record's own storms."""

from collections.abc import Sequence

import numpy as np
from scipy.special import pdtrc

from engine.errors import Note, caution, counted
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.parts import Part
from engine.records.record import Record, minute
from engine.records.stray_directions import turn

_SURPRISE = 0.01  # for all the parts and return periods of a table together
_HIGHEST_STORMS = 10


def exceeded_in_the_record(
    kind: str, parts: Sequence[Part], return_periods: Sequence[float], *, best_estimate: bool
) -> Note:
    """Whether the record passes any part's return value far more often than Poisson's law allows.
    `kind` is "months" or "sectors"."""
    found = []
    for part in parts:
        for period in return_periods:
            level = part.curve.level(period, best_estimate=best_estimate) if part.curve else np.nan
            seen, expected = int((part.peaks.values > level).sum()), part.peaks.years / period
            chance = pdtrc(seen - 1, expected) if seen else 1
            if chance < _SURPRISE / (len(parts) * len(return_periods)):
                found.append(
                    f"{part.name} passes its {period:,.10g}-year value of {level:.3g} in "
                    f"{counted(seen, 'storm')}, where {expected:.2g} would be expected"
                )
    if found:
        return caution(f"Some {kind} have too low a value for the record: {'; '.join(found)}.")
    return Note(f"The record passes the values of the {kind} no more often than it should.", "pass")


def of_stray_directions(storms: StormModel, whole: Record) -> list[Note]:
    """Where one of the highest storms is not counted in the direction that its peak's row has."""
    peaks = storms.peaks.take(np.arange(_HIGHEST_STORMS))
    rows = np.searchsorted(whole.times("A model of storms"), peaks.time)
    written = whole.directions_of(storms.of.key)[rows]
    return [
        Note(
            f"At the peak of {peaks.values[i]:.3g} {storms.of.unit} on {minute(peaks.time[i])}, "
            f"the record's direction of {written[i]:.0f}° stands apart from those before and after "
            f"it. Their mean of {peaks.direction[i]:.0f}° is used instead."
        )
        for i in np.flatnonzero(np.abs(turn(written, peaks.direction)) > 1)
    ]
