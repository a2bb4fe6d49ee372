"""Direct IFORM: contours from the extremes of the record's projections, with no joint model."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from engine.contours.contour import Contour
from engine.contours.half_planes import intersect
from engine.contours.iform import reliability_index
from engine.errors import InputError, Note
from engine.extremes.classical.pareto import excess_exceeded, maximum_likelihood
from engine.extremes.find_storms import SEPARATION_HOURS
from engine.joint.model import JointModel
from engine.joint.rays import circle
from engine.numerics import Array
from engine.records.record import Record

# Chosen by judgement: a direction every 5°, and the fewest peaks that can show a tail's shape.
_NORMALS, _FEWEST_EXCEEDANCES = circle(np.arange(72) / 72), 10
_PEAK_QUANTILE = 0.9  # as in open implementations of the method, like the shape's range of -1 to 0


@dataclass(frozen=True)
class Tails:
    """A Poisson–GPD model of the peaks in each direction of the standardised (√Hs, T) plane."""

    centre: Array
    size: Array
    threshold: Array
    rate: Array
    shape: Array
    scale: Array


def fit_tails(record: Record, key: str) -> Tails:
    """Fit the tail of the storm peaks in each direction, for Hs and the variable `key`."""
    time = record.times("Direct IFORM", "method")
    known = np.isfinite(record[key]) & (record.hs > 0)
    # The root makes the cloud nearly convex, since its steep side goes as the period squared.
    points = np.column_stack([np.sqrt(record.hs[known]), record[key][known]])
    centre, size = np.median(points, axis=0), points.std(axis=0)
    years = (record.observed_years or 0) * known.mean()
    projections = ((points - centre) @ (normal / size) for normal in _NORMALS)
    peaks = _storm_peaks(projections, time[known], record.hours or 1)
    return Tails(centre, size, *np.array([_fit_tail(values, years) for values in peaks]).T)


def _storm_peaks(projections: Iterable[Array], time: Array, hours: float) -> Iterator[Array]:
    """Yield each projection's peaks: the highest values within `SEPARATION_HOURS` each way."""
    from scipy.ndimage import maximum_filter1d

    step = min(max(hours, 1), SEPARATION_HOURS)
    reach = round(SEPARATION_HOURS / step)
    # Rows on an even grid, with long gaps shortened to what still separates two storms.
    slot = (time.astype(float) / 3600 // step).astype(int)
    slot = np.r_[0, np.cumsum(np.minimum(np.diff(slot), reach + 1))]
    starts = np.flatnonzero(np.r_[True, np.diff(slot) > 0])
    shared_slots = len(starts) < len(slot)
    for along in projections:
        series = np.full(slot[-1] + 1, -np.inf)
        series[slot[starts]] = np.maximum.reduceat(along, starts) if shared_slots else along
        highest = maximum_filter1d(series, 2 * reach + 1)
        tops = np.flatnonzero((series == highest) & (series > -np.inf))
        yield series[tops[np.r_[True, np.diff(tops) > reach]]]


def _fit_tail(peaks: Array, years: float) -> tuple[float, float, float, float]:
    """Return the threshold, the annual rate of peaks above it, and the GPD shape and scale."""
    threshold = np.quantile(peaks, _PEAK_QUANTILE) - 1e-9
    excess = peaks[peaks > threshold] - threshold
    if len(excess) < _FEWEST_EXCEEDANCES:
        text = "The record has too few storms for Direct IFORM: it needs about three years."
        raise InputError(f"{text} Use IFORM.", about="method")
    shape, scale = maximum_likelihood(excess[None], shapes=(-1.0, 0.0))
    return threshold, len(excess) / years, shape[0], scale[0]


def from_tails(model: JointModel, tails: Tails, return_period: float) -> Contour:
    if len(model.variables) != 2:
        raise InputError("Direct IFORM is for two variables. Leave out the third.", about="method")
    if return_period * tails.rate.min() < 1:
        text = f"Direct IFORM has no contour below {1 / tails.rate.min():.2g} years here."
        raise InputError(f"{text} Use a longer return period.", about="return_periods")
    excess = excess_exceeded(1 / (return_period * tails.rate), tails.shape, tails.scale)
    points = tails.centre + tails.size * intersect(_NORMALS, tails.threshold + excess)
    points = np.maximum(points, [1e-3, 1e-3 if model.variables[1].positive else -np.inf]) ** [2, 1]
    note = Note(
        "Direct IFORM is fitted to the record's storms directly: the joint model and population "
        "play no part. It counts each storm once, so it lies inside a contour of all sea states."
    )
    beta = reliability_index(model, max(return_period, 2.1 / model.population.events_per_year))
    return Contour(
        model, "Direct IFORM", return_period, beta, points, notes=(note,), from_model=False
    )


def direct_iform(model: JointModel, return_period: float, *, record: Record) -> Contour:
    """Fit a Direct IFORM contour to a record's storms (Derbanne and de Hauteclocque 2019).

    Args:
        model: A model of two variables. It only names them and the sea-state duration.
        return_period: The return period, in years.
        record: A time series of about three years or more.

    Returns:
        The contour whose every tangent in (√Hs, T) is crossed by one storm per return period.
    """
    return from_tails(model, fit_tails(record, model.variables[1].key), return_period)
