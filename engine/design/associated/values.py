"""Wind, current and water level associated with a return value of Hs."""

from dataclasses import dataclass

import numpy as np

from engine.design.associated.cyclone_wind import GRID, CycloneWind
from engine.design.associated.heffernan_tawn import (
    ConditionalFit,
    laplace,
    laplace_exceedance,
    laplace_scores,
    resampled,
)
from engine.design.associated.spec import AssociatedSpec
from engine.errors import InputError
from engine.extremes.storms.companions import curve_of_peaks
from engine.extremes.storms.curve import INTERVAL, ReturnCurve
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.peaks import StormPeaks, part_of
from engine.extremes.storms.sectors import rates_in_filter
from engine.interruption import checkpoint
from engine.numerics import Array
from engine.records.record import Record
from engine.variables import Variable, variable

COMPANIONS = ("wind_speed", "current", "water_level")
SHARES = np.array([0.05, 0.5, 0.95])
FEWEST_PAIRS = 20
_ENDS = np.array([1 - INTERVAL, 1 + INTERVAL]) / 2
_RESAMPLES = 200
_THRESHOLDS = (0.6, 0.7, 0.8, 0.85, 0.9, 0.95)
_RESAMPLES_OF_EACH = 60


@dataclass(frozen=True)
class Margin:
    """The distribution of one value per storm: empirical, then `curve` for the top few a year."""

    peaks: StormPeaks
    curve: ReturnCurve
    best_estimate: bool

    @property
    def rate(self) -> float:
        return len(self.peaks.values) / self.peaks.years

    def value(self, y: Array, score: float | None = None) -> Array:
        """Return the quantile at the Laplace score y, and at a normal `score` of its error."""
        periods = 1 / (self.rate * laplace_exceedance(y))
        if score is None:
            levels = self.curve.level(periods, best_estimate=self.best_estimate)
        else:
            levels = self.curve.at_score(periods, score)
        return np.where(np.isnan(levels) & np.isfinite(y), self.peaks.values[-1], levels)


@dataclass(frozen=True)
class AtThreshold:
    """The fit above one percentile of Hs."""

    share: float
    fit: ConditionalFit
    refits: list[ConditionalFit]  # bootstrap fits

    @property
    def intervals(self) -> Array:
        """The bootstrap intervals of a and b, one row each."""
        return np.quantile([(fit.a, fit.b) for fit in self.refits], _ENDS, axis=0).T


@dataclass(frozen=True)
class AssociatedLevel:
    """A variable's value at one return value of Hs; NaN below the threshold of dependence. `low`,
    `median` and `high` are its 5, 50 and 95 % points between storms, and `interval` is the
    median's. `marginal` is its own return value, and `is_held` is True if that caps the median."""

    return_period: float
    hs: float
    low: float
    median: float
    high: float
    interval: tuple[float, float]
    marginal: float
    is_held: bool


@dataclass(frozen=True)
class Association:
    """A variable's dependence on Hs. `values` (NaN if missing) and the Laplace scores `x` follow
    `storms`, highest Hs first. `fitted` masks those in the fit; `own` is its own storm model.
    `in_cyclones` is the wind's second dependence, where the model of Hs has tropical cyclones."""

    of: Variable
    storms: StormPeaks
    values: Array
    x: Array
    fitted: Array
    hs: Margin
    margin: Margin
    own: ReturnCurve
    has_cyclones: bool
    chosen: AtThreshold
    tail_scores: Array  # one for each refit of `chosen`
    stability: list[AtThreshold]
    in_cyclones: CycloneWind | None

    def _x(self, return_periods: Array, share: float) -> Array:
        exceedance = 1 / (self.hs.rate * return_periods)
        return np.where(exceedance <= 1 - share, laplace(exceedance), np.nan)

    def _given(
        self,
        return_periods: Array,
        share: float,
        fit: ConditionalFit,
        shares: Array,
        draw: int | None = None,
    ) -> Array:
        """Return quantiles by return period and `shares`, from a `fit` above the threshold `share`.
        `draw` picks one draw of the variable's tail and of the wind in cyclones."""
        x = self._x(return_periods, share)
        score = None if draw is None else self.tail_scores[draw]
        if self.in_cyclones is None:
            return self.margin.value(fit.quantiles(x, shares), score)
        hs = self.hs.curve.level(return_periods, best_estimate=self.hs.best_estimate)
        ordinary = self.margin.value(fit.quantiles(x, GRID), score)
        return self.in_cyclones.mixed(hs, ordinary, shares, draw)

    def quantiles(self, return_periods: Array, at: AtThreshold | None = None) -> Array:
        """Return the uncapped quantiles, by return period of Hs (rows) and `SHARES`."""
        at = at or self.chosen
        return self._given(return_periods, at.share, at.fit, SHARES)

    def quantiles_at(self, hs: Array) -> Array:
        """Return the uncapped quantiles, by peak Hs (rows) and `SHARES`."""
        return self.quantiles(1 / self.hs.curve.rate(hs, best_estimate=self.hs.best_estimate))

    def resampled_medians(self, return_period: float, at: AtThreshold) -> Array:
        """Return the median of each bootstrap fit, taking the variable's tail as exact."""
        period = np.array([return_period])
        return np.array([self._given(period, at.share, fit, SHARES)[0, 1] for fit in at.refits])

    def levels(self, return_periods: Array) -> list[AssociatedLevel]:
        best, chosen = self.hs.best_estimate, self.chosen
        medians = [
            self._given(return_periods, chosen.share, fit, SHARES[1:2], draw)[:, 0]
            for draw, fit in enumerate(chosen.refits)
        ]
        own = self.own.level(return_periods, best_estimate=best)
        heights = self.hs.curve.level(return_periods, best_estimate=best)
        quantiles, ends = self.quantiles(return_periods), np.quantile(medians, _ENDS, axis=0).T
        rows = np.column_stack([return_periods, heights, quantiles, ends, own])
        levels = []
        for years, hs, low, median, high, lower, upper, bound in rows.tolist():
            scatter = min(low, bound), min(median, bound), high
            interval = min(lower, bound), upper
            levels.append(AssociatedLevel(years, hs, *scatter, interval, bound, median > bound))
        return levels

    def simulated(self, count: int, seed: int) -> tuple[Array, Array]:
        """Simulate Hs and the variable in `count` storms above the threshold."""
        rng, fit = np.random.default_rng(seed), self.chosen.fit
        x = laplace(1 - self.chosen.share) + rng.exponential(size=count)
        hs = self.hs.value(x)
        values = self.margin.value(fit.given(x, rng.choice(fit.residuals, count)))
        if self.in_cyclones:
            winds = self.in_cyclones.law.quantiles(hs)
            strong = winds[np.arange(count), rng.integers(len(GRID), size=count)]
            values = np.where(rng.random(count) < self.in_cyclones.chance(hs), strong, values)
        return hs, values


def values_in_storms(record: Record, key: str, times: Array, reach_hours: float) -> Array:
    """Return the largest value within `reach_hours` of each time. It is NaN if the value at that
    time is missing, since an instrument that fails in a storm has not seen the worst of it."""
    seconds, values = record.times("An associated value").astype(np.int64), record[key]
    at, reach = times.astype(np.int64), round(3600 * reach_hours)
    windows = np.searchsorted(seconds, at[:, None] + [-reach, reach + 1])
    largest = np.fmax.reduceat(np.r_[values, np.nan], windows.ravel())[::2]
    return np.where(np.isfinite(values[np.searchsorted(seconds, at)]), largest, np.nan)


def associate(
    whole: Record,
    record: Record,
    storms: StormModel,
    key: str,
    spec: AssociatedSpec,
    *,
    own: StormModel | None = None,
    separation_hours: float,
    best_estimate: bool = False,
    seed: int = 0,
) -> Association:
    """Fit the dependence of the variable `key` on Hs. `whole` is the unfiltered `record`, at the
    duration of the `storms` of Hs. `own` is the variable's storm model, if it has one already."""
    of, peaks = variable(key), storms.selected
    reach = separation_hours / 2 if spec.associated_as == "largest" else 0
    values = values_in_storms(whole, key, peaks.time, reach)
    known, x = np.isfinite(values), laplace_scores(peaks.values)
    fitted = known & (x > laplace(1 - spec.dependence_threshold))
    if fitted.sum() < FEWEST_PAIRS or len(np.unique(values[fitted])) < 4:
        raise InputError(
            f"The record has the {of.name} in {fitted.sum()} of the storms above the threshold of "
            f"dependence. An associated value needs {FEWEST_PAIRS}, with values that differ."
        )
    y = np.full(len(x), np.nan)
    y[known] = laplace_scores(values[known])

    cyclones = (own or storms).has_cyclones
    if record.whole is not None:  # keep cyclones only if they reach these months or this sector
        likely = storms.peaks.time[storms.cyclone_chance > 0.5].astype(np.int64)
        apart = np.abs(likely[:, None] - peaks.time.astype(np.int64))
        cyclones = cyclones and bool((apart <= 3600 * separation_hours).any())
    shares = (own or storms).shares if cyclones else {"no": 1.0}
    datum = 0.0 if of.positive else float(np.nanmean(whole[key]))
    order = np.flatnonzero(known)[np.argsort(-values[known], kind="stable")]
    years = peaks.years * float(known.mean())
    beside = StormPeaks(peaks.time[order], values[order], peaks.direction[order], years)
    curve = curve_of_peaks(beside, key, cyclones=shares, datum=datum)
    if own is None:
        alone = StormPeaks.find(part_of(whole, record), key, separation_hours)
        own_curve = curve_of_peaks(alone, key, cyclones=shares, datum=datum)
    else:
        own_curve = own.curve

    in_cyclones = None
    if key == "wind_speed" and storms.has_cyclones:
        winds = values_in_storms(whole, key, storms.peaks.time, reach)
        rates = rates_in_filter(storms, whole, record)
        if rates.seen.any() or rates.assumed.any():
            in_cyclones = CycloneWind.fit(storms, winds, rates, _RESAMPLES, seed)

    rng = np.random.default_rng(seed)

    def above(share: float, count: int) -> AtThreshold:
        checkpoint()
        rows = known & (x > laplace(1 - share))
        refits = resampled(x[rows], y[rows], count, rng)
        return AtThreshold(share, ConditionalFit.fit(x[rows], y[rows]), refits)

    chosen = above(spec.dependence_threshold, _RESAMPLES)
    stability = [
        chosen if share == chosen.share else above(share, _RESAMPLES_OF_EACH)
        for share in sorted({*_THRESHOLDS, chosen.share})
        if (known & (x > laplace(1 - share))).sum() >= FEWEST_PAIRS
    ]
    return Association(
        of=of,
        storms=peaks,
        values=values,
        x=x,
        fitted=fitted,
        hs=Margin(peaks, storms.curve, best_estimate),
        margin=Margin(beside, curve, best_estimate),
        own=own_curve,
        has_cyclones=cyclones,
        chosen=chosen,
        tail_scores=rng.standard_normal(_RESAMPLES),
        stability=stability,
        in_cyclones=in_cyclones,
    )
