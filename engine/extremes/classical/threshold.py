"""Peaks over threshold: Zhang (2014), section 3.2."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.errors import InputError, Note, caution, check
from engine.extremes.classical.pareto import (
    ESTIMATORS,
    anderson_darling,
    kolmogorov_smirnov,
    unrounded,
)
from engine.extremes.classical.poisson import TAILS, Observed, Storms, level_range
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.find_storms import automatic_threshold, storm_peaks
from engine.numerics import Array, Values, minimise_each
from engine.records.record import Record
from engine.variables import Variable, variable

FEWEST_PEAKS = 10
FEWEST_ROWS = 100  # for a time series
_FEW_PEAKS = 30
_MOST_CELLS = 400_000  # peaks times resamples


@dataclass(frozen=True)
class Series:
    """The rows of a record that have the variable. `years` is their observed time."""

    of: Variable
    time: Array
    values: Array
    direction: Array
    years: float

    @classmethod
    def from_record(cls, record: Record, key: str) -> "Series":
        if record.time is None and record.period_kind is None:
            raise InputError(
                "An extreme value analysis needs times, and this record has none. For annual "
                "maxima add a column headed “year”, and for storm peaks one of dates.",
                about="source",
            )
        time = record.times("An extreme value analysis")
        if key not in record.columns:
            raise InputError(
                f"The record has no {variable(key).name}. It has {', '.join(record.columns)}.",
                about="variable",
            )
        known = np.isfinite(record[key])
        fewest = 2 if record.listing else FEWEST_ROWS
        if known.sum() < fewest or not record.observed_years or np.ptp(record[key][known]) == 0:
            raise InputError(
                f"{variable(key).symbol} has too few distinct values for an extreme value "
                "analysis.",
                about="variable",
            )
        years = record.observed_years * float(known.mean())
        direction = record.directions_of(key)
        return cls(variable(key), time[known], record[key][known], direction[known], years)

    def threshold(self, spec: ExtremesSpec) -> float:
        if spec.threshold is not None:
            return spec.threshold
        return automatic_threshold(self.time, self.values, self.years, spec.separation_hours)


def estimate(excess: Array, tail: str, estimator: str) -> tuple[Array, Array]:
    """Estimate the tail's shape and scale from each row of excesses."""
    if tail == "gpd":
        return ESTIMATORS[estimator].fit(excess)
    if tail == "exponential":
        return np.zeros(len(excess)), excess.mean(axis=1)
    size = excess.max(axis=1)
    logs = np.log(np.maximum(excess / size[:, None], 1e-300))

    def power_mean(shape: Array) -> Array:
        return np.exp(shape[:, None] * logs).mean(axis=1)

    low, high = TAILS[tail].shapes
    shape = minimise_each(
        lambda k: np.log(power_mean(k) / k) - k * logs.mean(axis=1), np.full(len(excess), low), high
    )
    return shape, size * power_mean(shape) ** (1 / shape)


@dataclass(frozen=True)
class Peaks:
    """A fit to the storm peaks at `rows` of the series."""

    series: Series
    spec: ExtremesSpec
    rows: Array
    model: Storms
    seed: int

    @property
    def values(self) -> Array:
        return self.series.values[self.rows]

    @property
    def by_likelihood(self) -> bool:
        return self.spec.estimator == "mle" or self.spec.tail != "gpd"

    @property
    def label(self) -> str:
        method = ESTIMATORS["mle" if self.by_likelihood else self.spec.estimator].label
        method = method[0].lower() + method[1:]
        return (
            f"{len(self.rows)} peaks above {self.model.base:g} {self.series.of.unit}, "
            f"{self.spec.separation_hours:g} h apart, in {self.series.years:.3g} observed years; "
            f"{TAILS[self.spec.tail].label} by {method}"
        )

    def level(self, return_period: Values) -> Array:
        if np.min(return_period) * self.model.rate < 1:
            raise InputError(
                f"With {self.model.rate:.3g} peaks a year, a return period under "
                f"{1 / self.model.rate:.3g} years is below the threshold. Use a longer return "
                "period or a lower threshold.",
                about="return_periods",
            )
        return self.model.level(np.asarray(return_period, dtype=float))

    @cached_property
    def _plausible(self) -> Storms:
        observed = Observed.over(self.spec.tail, self.model.base, self.values, self.series.years)
        return observed.plausible(self.spec.confidence)

    def profile_interval(self, return_periods: Values) -> Array:
        return level_range(self._plausible, return_periods)

    @cached_property
    def _resampled(self) -> tuple[Storms, tuple[float, float]]:
        """Bootstrap models, and the p-values of the two goodness-of-fit tests.

        Percentiles of refitted levels fall well short on the high side. So for each simulated
        sample this finds the parameters that would have led the estimator to the actual fit (the
        implicit bootstrap of Guerrier et al. 2018).
        """
        spec, model, tail, n = self.spec, self.model, TAILS[self.spec.tail], len(self.rows)
        count = min(spec.resamples, max(_MOST_CELLS // n, 200))
        if not self.by_likelihood:
            count = min(count, ESTIMATORS[spec.estimator].most_resamples)
        rng = np.random.default_rng(self.seed)
        chances = -np.sort(-rng.random((count, n)), axis=1)
        shape, values = np.full(count, model.shape), (0.0, 0.0)
        for turn in range(3):
            drawn = tail.exceeded(chances, shape[:, None], 1.0)
            found, scale = estimate(drawn, spec.tail, spec.estimator)
            if turn == 0:
                excess = unrounded(self.values - model.base)
                own = tail.hazard(excess, *estimate(excess[None], spec.tail, spec.estimator))
                others = tail.hazard(drawn, found[:, None], scale[:, None])
                ad, ks = (
                    (1 + (test(others) >= test(own)).sum()) / (1 + count)
                    for test in (anderson_darling, kolmogorov_smirnov)
                )
                values = float(ad), float(ks)
            if turn < 2:
                shape = np.clip(shape + model.shape - found, *tail.shapes)
        rates = rng.gamma(n + 0.5, size=count) / self.series.years
        return Storms(spec.tail, model.base, rates, shape, model.scale / scale), values

    def bootstrap_interval(self, return_periods: Values) -> Array:
        levels = self._resampled[0].level(np.asarray(return_periods, dtype=float)[..., None])
        outside = (1 - self.spec.confidence) / 2
        return np.moveaxis(np.quantile(levels, [outside, 1 - outside], axis=-1), 0, -1)

    def interval(self, return_periods: Values) -> Array:
        """Return profile-likelihood intervals, or bootstrap ones for other estimators."""
        method = self.profile_interval if self.by_likelihood else self.bootstrap_interval
        return method(return_periods)

    @property
    def p_values(self) -> tuple[float, float]:
        """The Anderson–Darling and Kolmogorov–Smirnov p-values, by simulation with refitting."""
        return self._resampled[1]

    @property
    def notes(self) -> list[Note]:
        model, of, (ad, ks) = self.model, self.series.of, self.p_values
        tests = (
            f"Allowing for the fitted parameters, Anderson–Darling gives p = {ad:.2f} and "
            f"Kolmogorov–Smirnov p = {ks:.2f}"
        )
        notes = [
            check(
                min(ad, ks) >= 0.025,
                f"{tests}: the tail fits.",
                f"{tests}: the tail does not fit. Try a higher threshold.",
            )
        ]
        if len(self.rows) < _FEW_PEAKS:
            notes.append(
                caution(
                    f"Only {len(self.rows)} peaks: the shape parameter is uncertain. Try a lower "
                    "threshold."
                )
            )
        if self.spec.tail == "gpd" and model.shape > 0.2:
            notes.append(
                caution(
                    f"The tail is heavy (shape {model.shape:.2f}), as when hurricanes are mixed "
                    "with other storms. Values at long return periods are then far too high or "
                    "far too uncertain."
                )
            )
        if self.spec.tail == "gpd" and model.shape < 0:
            end, highest = model.base - model.scale / model.shape, self.values.max()
            text = f"The fitted tail has an upper bound of {end:.3g} {of.unit}"
            if end < 1.1 * highest:
                notes.append(
                    caution(
                        f"{text}, and {highest:.3g} {of.unit} has been observed. Such a low bound "
                        "is rarely physical: use the upper confidence limit, or an exponential "
                        "or Weibull tail."
                    )
                )
            else:
                notes.append(Note(f"{text}."))
        if (distinct := len(np.unique(self.values))) < len(self.rows) / 5:
            notes.append(
                caution(
                    f"The peaks take only {distinct} distinct values; such coarse rounding biases "
                    "the fit and its tests."
                )
            )
        if self.spec.tail != "gpd" and self.spec.estimator != "mle":
            text = "This tail is always fitted by maximum likelihood"
            notes.append(Note(f"{text}; the other estimators are for the Pareto tail."))
        return notes


def fit_peaks(record: Record, spec: ExtremesSpec | None = None, *, seed: int = 0) -> Peaks:
    """Decluster a record and fit its peaks over a threshold: Zhang (2014), section 3.2.

    Args:
        record: A record with times.
        spec: The variable, threshold, tail and estimator; by default, a Pareto tail of Hs.
        seed: The random seed of the bootstrap.

    Returns:
        The fit, whose `level` and `interval` take return periods in years.
    """
    spec = spec or ExtremesSpec()
    series = Series.from_record(record, spec.variable)
    threshold, unit = series.threshold(spec), series.of.unit
    rows = storm_peaks(series.time, series.values, threshold, spec.separation_hours)
    if not len(rows):
        raise InputError(
            f"The threshold, {threshold:g} {unit}, is above the record's maximum of "
            f"{series.values.max():g} {unit}. Lower it.",
            about="threshold",
        )
    if len(rows) < FEWEST_PEAKS:
        merged = (series.values > threshold).mean() > 0.5 and spec.threshold is not None
        merged = merged and not record.listing
        advice = (
            "Raise the threshold, since separate storms have merged."
            if merged
            else "Give a longer list."
            if record.listing and threshold < series.values.min()
            else "Lower the threshold, or use a longer record."
        )
        raise InputError(
            f"Only {len(rows)} peaks lie above {threshold:g} {unit}, and a fit needs "
            f"{FEWEST_PEAKS}. {advice}",
            about="threshold",
        )
    excess = series.values[rows] - threshold
    if len(np.unique(excess)) < 4:
        raise InputError(
            "The peaks have fewer than four distinct values, so no tail can be fitted. Lower the "
            "threshold.",
            about="threshold",
        )
    shape, scale = estimate(excess[None], spec.tail, spec.estimator)
    model = Storms(spec.tail, threshold, len(rows) / series.years, float(shape[0]), float(scale[0]))
    return Peaks(series, spec, rows, model, seed)


def serial_correlation(peaks: Peaks, step_hours: float) -> Note:
    high = float(np.quantile(peaks.values, 0.75))
    states, storms = (peaks.series.values >= high).sum(), (peaks.values >= high).sum()
    return Note(
        f"A storm that reaches {high:.3g} {peaks.series.of.unit} stays that high for "
        f"{states / storms:.1f} sea states ({states / storms * step_hours:.1f} hours) on average. "
        "A model of all sea states counts each of them, so it reaches a level that many times as "
        "often as storms do, and lies above the curves that count storms."
    )
