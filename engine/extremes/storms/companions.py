"""The model of storms for what comes with the waves: wind, current and water level."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.cyclones import blended
from engine.extremes.storms.fit import (
    CEILINGS,
    broken_levels,
    level_grid,
    storm_evidence,
)
from engine.extremes.storms.model import rates_at
from engine.extremes.storms.peaks import StormPeaks

# By variable, as in `CEILINGS`: the upper bound of any level, and the range of the cyclone tail's
# end point. Chosen by judgement; the water level is measured from its mean.
_LIMITS = CEILINGS | {"current": (8.0, (2.0, 5.0)), "water_level": (20.0, (3.0, 10.0))}


def curve_of_peaks(
    peaks: StormPeaks, key: str, *, cyclones: Mapping[str, float], datum: float = 0
) -> ReturnCurve:
    """Fit the return curve of one value per storm. The priors are on ratios of levels, so a
    variable with no natural zero is measured from a `datum`. `cyclones` are the storms' shares."""
    ceiling, ends = _LIMITS[key]
    peaks = replace(peaks, values=peaks.values - datum)
    evidence = storm_evidence(peaks, ends)
    draws = blended(evidence, cyclones)
    levels = level_grid(peaks, evidence, draws)
    bounded, _ = broken_levels(levels, peaks.values[0], ceiling, None)
    return ReturnCurve.from_rates(
        bounded + datum, np.add(*rates_at(levels, peaks, evidence, draws))
    )
