"""Aids to choosing a threshold and a separation: Zhang (2014), sections 3.2.3 and 3.4.2."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from engine.extremes.classical.pareto import maximum_likelihood
from engine.extremes.classical.threshold import FEWEST_PEAKS, Peaks, Series
from engine.extremes.find_storms import Years, automatic_threshold, storm_peaks
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import months_of

_Z95 = 1.96  # the normal score of 97.5 %


@dataclass(frozen=True)
class Stability:
    """A fit's statistics against its threshold. Each `_error` is half a 95 % interval, and
    `dispersion_limits` bound the dispersion index of a Poisson process."""

    thresholds: Array
    mean_excess: Array
    mean_error: Array
    shape: Array
    shape_error: Array
    modified_scale: Array  # scale - shape * threshold
    l_skewness: Array
    l_kurtosis: Array
    dispersion: Array
    dispersion_limits: tuple[float, float]


def threshold_range(series: Series, separation_hours: float) -> tuple[float, float]:
    """Return the range of thresholds to try: from 20 storms a year to the fewest that fit."""
    frequent = automatic_threshold(series.time, series.values, series.years, separation_hours, 20)
    low = max(frequent, float(np.quantile(series.values, 0.8)))
    peaks = np.sort(series.values[storm_peaks(series.time, series.values, low, separation_hours)])
    highest = peaks[-(FEWEST_PEAKS + 5) :]
    return low, float(highest[0]) if len(highest) else low


def l_moment_ratios(x: Array) -> tuple[float, float]:
    """L-skewness and L-kurtosis, from the probability-weighted moments b (Hosking 1990)."""
    # scipy.stats.lmoment takes 0.8 s or more to import, and gives NaN for equal values.
    n, weights, b = len(x), np.ones(len(x)), []
    for order in range(4):
        b.append(np.mean(weights * np.sort(x)))
        weights = weights * (np.arange(n) - order) / (n - 1 - order)
    second = max(2 * b[1] - b[0], 1e-300)
    third = 6 * b[2] - 6 * b[1] + b[0]
    fourth = 20 * b[3] - 30 * b[2] + 12 * b[1] - b[0]
    return third / second, fourth / second


def _dispersion_index(counts: Array, exposure: Array) -> float:
    """Pearson's χ² of the yearly counts, per degree of freedom: 1 for a Poisson process."""
    if len(counts) <= 2:
        return np.nan
    expected = np.maximum(counts.sum() * exposure / max(exposure.sum(), 1), 1e-9)
    return ((counts - expected) ** 2 / expected).sum() / (len(counts) - 1)


def stability(series: Series, separation_hours: float) -> Stability:
    years = Years.from_times(series.time, series.years * HOURS_PER_YEAR / len(series.time))
    exposure = np.array([(years.of_row == year).sum() for year in years.usable])
    table = []
    for threshold in np.linspace(*threshold_range(series, separation_hours), 24):
        rows = storm_peaks(series.time, series.values, threshold, separation_hours)
        if len(rows) < FEWEST_PEAKS:
            continue
        excess = series.values[rows] - threshold
        (shape,), (scale,) = maximum_likelihood(excess[None])
        mean_error = _Z95 * excess.std(ddof=1) / np.sqrt(len(rows))
        # The standard asymptotic error of the shape, (1 + shape) / √n, holds above -0.5.
        shape_error = _Z95 * (1 + max(shape, -0.5)) / np.sqrt(len(rows))
        fit = excess.mean(), mean_error, shape, shape_error, scale - shape * threshold
        yearly = (years.of_row[rows] == years.usable[:, None]).sum(axis=1)
        dispersion = _dispersion_index(yearly, exposure)
        table.append([threshold, *fit, *l_moment_ratios(excess), dispersion])
    freedom = max(len(exposure) - 1, 1)
    limits = float(chdtri(freedom, 0.975) / freedom), float(chdtri(freedom, 0.025) / freedom)
    return Stability(*np.reshape(table, (-1, 9)).T, dispersion_limits=limits)  # type: ignore[misc]


def autocorrelation(series: Series, longest_hours: float = 240) -> tuple[Array, Array]:
    """Lags in hours, and the correlation of departures from the monthly means; gaps are skipped."""
    month = months_of(series.time)
    monthly_mean = np.bincount(month, series.values) / np.maximum(np.bincount(month), 1)
    departure = series.values - monthly_mean[month]
    seconds = (series.time - series.time[0]).astype(float)
    step = max(float(np.median(np.diff(seconds))), 3600.0)
    slot = np.round(seconds / step).astype(int)
    lags = np.arange(int(longest_hours * 3600 / step) + 1)
    grids = np.zeros((2, 1 << int(slot[-1] + len(lags)).bit_length()))
    grids[0, slot], grids[1, slot] = departure, 1
    products, pairs = np.fft.irfft(np.abs(np.fft.rfft(grids)) ** 2)[:, lags]
    covariance = products / np.maximum(pairs, 1)
    return lags * step / 3600, covariance / max(covariance[0], 1e-300)


def plotted_periods(count: int, years: float) -> Array:
    """Return Gringorten's plotting positions as return periods, for `count` ascending values."""
    return years * (count + 0.12) / count / (np.arange(count, 0, -1) - 0.44)


def quantile_pairs(peaks: Peaks) -> tuple[Array, Array]:
    """Return the model's quantiles and the sorted peaks, for a Q–Q plot."""
    return_periods = plotted_periods(len(peaks.rows), peaks.series.years)
    return peaks.model.level(return_periods), np.sort(peaks.values)
