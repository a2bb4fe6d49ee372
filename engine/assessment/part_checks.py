"""Checks of the values by month and by sector against the record's own storms."""

from collections.abc import Sequence

import numpy as np
from scipy.special import pdtrc

from engine.errors import Note, caution, counted
from engine.extremes.storms.parts import Part

_SURPRISE = 0.01  # significance level for a whole table


def exceeded_in_the_record(
    kind: str, parts: Sequence[Part], return_periods: Sequence[float], *, best_estimate: bool
) -> Note:
    """Warn if the record exceeds a part's return value far more often than a Poisson process would.
    `kind` is "months" or "sectors"."""
    found = []
    for part in parts:
        for period in return_periods:
            level = part.curve.level(period, best_estimate=best_estimate) if part.curve else np.nan
            seen, expected = int((part.peaks.values > level).sum()), part.peaks.years / period
            chance = pdtrc(seen - 1, expected) if seen else 1
            if chance < _SURPRISE / (len(parts) * len(return_periods)):
                found.append(
                    f"{part.name} exceeds its {period:,.10g}-year value in "
                    f"{counted(seen, 'storm')}, where {expected:.2g} would be expected"
                )
    if found:
        return caution(
            f"The return values of some {kind} are too low for the record: {'; '.join(found)}."
        )
    return Note(
        f"The return values by {kind[:-1]} are exceeded no more often than expected.", "pass"
    )
