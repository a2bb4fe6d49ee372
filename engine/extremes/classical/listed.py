"""Return values from a list of annual maxima or of storm peaks, where there is no time series."""

import numpy as np

from engine.errors import InputError, Note, caution
from engine.extremes.classical.annual import FEWEST_YEARS, Annual, fit_maxima
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import Series
from engine.numerics import Array
from engine.records.record import Record


def fit_listed_maxima(record: Record, series: Series, spec: ExtremesSpec) -> Annual:
    """Fit Gumbel and GEV distributions, taking each row as the maximum of its year."""
    assert record.listing
    if record.whole or record.sectors:
        raise InputError(
            "The annual maxima that fall in some months or a sector are not the maxima of those. "
            "Clear that filter, or give a list made for them.",
            about="sector" if record.sectors else "months",
        )
    maxima = series.values
    if len(maxima) < FEWEST_YEARS or len(np.unique(maxima)) < 4:
        raise InputError(
            f"The list has {len(maxima)} annual maxima with {len(np.unique(maxima))} distinct "
            f"values, and a fit needs {FEWEST_YEARS} with four. Give more years, or the storm "
            "peaks or time series that they came from.",
            about="source",
        )
    fits, notes = fit_maxima(maxima[:, None], spec)
    if spec.threshold is not None or spec.tail != "gpd" or spec.estimator != "mle":
        notes.append(Note("A threshold, tail or estimator does not apply to annual maxima."))
    if spec.variable != "hs":
        text = (
            f"{series.of.symbol} is taken as each year's highest. If it is only the value at the "
            "highest Hs, its return values are too low."
        )
        notes.append(caution(text))
    return Annual(record.listing.years_of(series.time), maxima, fits, tuple(notes))


def own_threshold(peaks: Array) -> float:
    """Estimate the threshold that a list of peaks was made with. The lowest of n exponential
    excesses averages 1/n of their mean, and rounding can raise a value by half a step."""
    lowest = float(peaks.min())
    rounding = float(np.diff(np.unique(peaks)).min())
    below = max((peaks.mean() - lowest) / max(len(peaks) - 1, 1), rounding / 2, 1e-3)
    return round(lowest - float(below), 3)


def threshold_doubts(peaks: Array, threshold: float, unit: str) -> list[Note]:
    """Warn if the threshold is far below the lowest peak, since the gap distorts the fit."""
    lowest = float(peaks.min())
    if lowest - threshold <= 5 * (lowest - own_threshold(peaks)):
        return []
    text = (
        f"The list has no peak between the threshold and {lowest:g} {unit}, so it was probably "
        "made with a higher one. That distorts the fit: use the automatic threshold."
    )
    return [caution(text)]
