"""The model of storms for what comes with the waves: wind, current and water level."""

from dataclasses import replace

import numpy as np

from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.fit import (
    CEILINGS,
    broken_levels,
    level_grid,
    storm_evidence,
    storm_posterior,
)
from engine.extremes.storms.model import rates_at
from engine.extremes.storms.peaks import StormPeaks
from engine.extremes.storms.posterior import sample

# As for Hs: the most that a level may be, and where the tail of cyclones ends. By judgement; the
# water level is that above its mean.
_LIMITS = CEILINGS | {"current": (8.0, (2.0, 5.0)), "water_level": (20.0, (3.0, 10.0))}


def curve_of_peaks(peaks: StormPeaks, key: str, *, cyclones: bool, datum: float = 0) -> ReturnCurve:
    """The return values of one value for each storm. The priors speak of ratios of levels, so a
    variable with no natural zero is measured from a `datum`."""
    ceiling, ends = _LIMITS[key]
    peaks = replace(peaks, values=peaks.values - datum)
    evidence = storm_evidence(peaks, ends)
    draws = storm_posterior(evidence, "yes")[0] if cyclones else sample(evidence, "none")[0]
    levels = level_grid(peaks, evidence, draws)
    bounded, _ = broken_levels(levels, peaks.values[0], ceiling, None)
    return ReturnCurve.from_rates(
        bounded + datum, np.add(*rates_at(levels, peaks, evidence, draws))
    )
