"""The uncertainty from choosing a threshold and a separation: Zhang (2014), section 3.4."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.extremes.classical.diagnostics import threshold_range
from engine.extremes.classical.pareto import (
    excess_exceeded,
    excess_hazard,
    kolmogorov_smirnov,
    maximum_likelihood,
    unrounded,
)
from engine.extremes.classical.poisson import Observed, level_range
from engine.extremes.classical.seasons import year_fraction
from engine.extremes.classical.threshold import Series
from engine.extremes.find_storms import storm_peaks
from engine.numerics import Array, Values

SIGNIFICANCE = 0.05
SEPARATIONS = np.arange(12.0, 145, 12)
_THRESHOLDS = 10
_FEWEST = 20
_NULL_SHAPES = np.linspace(-0.6, 0.6, 7)


@dataclass(frozen=True)
class RandomSet:
    """Intervals, as (lower, upper) rows, with weights that sum to one."""

    intervals: Array
    weights: Array

    def box(self, x: Values) -> tuple[Array, Array]:
        """The belief and the plausibility that the value is at most x: Eqs. 3.31 and 3.32."""
        x = np.asarray(x)[..., None]
        lower, upper = self.intervals.T
        return (upper <= x) @ self.weights, (lower <= x) @ self.weights

    def plausibility(self, x: Values) -> Array:
        """The plausibility that the value is x: the contour function of Appendix F."""
        x = np.asarray(x)[..., None]
        lower, upper = self.intervals.T
        return ((lower <= x) & (x <= upper)) @ self.weights


@dataclass(frozen=True)
class Sweep:
    """The p-values by separation (rows) and threshold (columns), NaN where peaks are too few. Each
    pair that passes both tests gives one of `levels` and one interval of `found`."""

    return_period: float
    thresholds: Array
    pareto: Array
    poisson: Array
    levels: Array
    found: RandomSet


@cache
def _null(shape: float | None) -> Array:
    """Simulate √n D for refitted Pareto samples, or exponential ones if `shape` is None. Published
    tables of D assume known parameters, and would pass almost anything."""
    chances = -np.sort(-np.random.default_rng(0).random((500, 100)), axis=1)
    drawn = excess_exceeded(chances, shape or 0.0, 1.0)
    refit = (np.zeros(500), drawn.mean(axis=1)) if shape is None else maximum_likelihood(drawn)
    hazards = excess_hazard(drawn, refit[0][:, None], refit[1][:, None])
    return np.sqrt(drawn.shape[1]) * kolmogorov_smirnov(hazards)


def _p_value(hazards: Array, shape: float | None) -> float:
    statistic = np.sqrt(len(hazards)) * kolmogorov_smirnov(np.sort(hazards))
    return float((_null(shape) >= statistic).mean())


def _waits(series: Series, rows: Array, separation_hours: float, days: Array) -> Array:
    """Return the times between storms, on a clock that stops in gaps and during the separation, and
    runs faster in the stormy season. Otherwise seasonality alone would fail every pair."""
    observed = np.maximum(np.bincount(days, minlength=365), 1)
    daily_rate = np.bincount(days[rows], minlength=365) / observed
    speed = np.fft.irfft(np.fft.rfft(daily_rate)[:3], 365)  # the mean and two harmonics
    clock = np.cumsum(np.maximum(speed, 0.05 * speed.mean())[days])
    separation = np.timedelta64(round(3600 * separation_hours), "s")
    free = np.searchsorted(series.time, series.time[rows[:-1]] + separation)
    return np.maximum(clock[rows[1:]] - clock[np.minimum(free, rows[1:])], 0)


def sweep(series: Series, return_period: float, confidence: float) -> Sweep:
    thresholds = np.linspace(*threshold_range(series, 48), _THRESHOLDS + 1)[:-1]
    pareto, poisson = np.full((2, len(SEPARATIONS), _THRESHOLDS), np.nan)
    days = np.minimum((365 * year_fraction(series.time)).astype(int), 364)
    levels, intervals = [], []
    for i, j in np.ndindex(pareto.shape):
        threshold, hours = float(thresholds[j]), float(SEPARATIONS[i])
        rows = storm_peaks(series.time, series.values, threshold, hours)
        if len(rows) < _FEWEST or len(rows) * return_period < series.years:
            continue
        observed = Observed.over("gpd", threshold, series.values[rows], series.years)
        model, waits = observed.fit(), _waits(series, rows, hours, days)
        excess = unrounded(series.values[rows] - threshold)
        (shape,), (scale,) = maximum_likelihood(excess[None])
        nearest = float(_NULL_SHAPES[np.abs(_NULL_SHAPES - shape).argmin()])
        pareto[i, j] = _p_value(excess_hazard(excess, shape, scale), nearest)
        poisson[i, j] = _p_value(waits / max(waits.mean(), 1e-300), None)
        if min(pareto[i, j], poisson[i, j]) >= SIGNIFICANCE:
            levels.append(model.level(return_period))
            intervals.append(level_range(observed.plausible(confidence, side=45), return_period))
    passed = RandomSet(np.reshape(intervals, (-1, 2)), np.ones(len(levels)) / max(len(levels), 1))
    return Sweep(return_period, thresholds, pareto, poisson, np.array(levels), passed)
