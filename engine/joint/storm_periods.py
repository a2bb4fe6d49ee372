"""The period given Hs in the joint model of storms.

It starts from the smoothed quantiles of all sea states, with four changes. The period varies
faster than Hs, so a storm holds several independent periods, and the scores are stretched. The
spread includes the uncertainty of the fit. The quantiles of rare seas are smoothed further, so that
contours have no dents. And the period is bounded physically.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from engine.distributions.base import Distribution
from engine.distributions.quantile_curve import QuantileCurve
from engine.joint.model import Term
from engine.joint.quantiles import QuantileConditional
from engine.joint.smoothing import (
    HEIGHTS,
    LOG_STEP,
    MEDIAN,
    SCORES,
    smooth_bound,
    smooth_centre,
    smooth_offsets,
    smoothly_above,
)
from engine.numerics import Array
from engine.steepness import shortest_period, steepness, steepness_limit
from engine.variables import Variable

# The longest period of each kind, in s. The longest ocean swell has a Tp of about 25 s.
_LONGEST = {"tp": 30.0, "te": 27.0, "tm": 25.0, "tz": 23.0}
# The rest are chosen by judgement.
_POWER_DOUBT = 0.08  # error of the power of Hs by which periods grow; theory allows 1/3 to 1/2
_FEWEST_STORMS = 10  # storms assumed to determine the period at the top of the record
_LEAST_ROOM = 0.06  # least gap between the median and either bound, in logs
# The share of that gap that each quantile may take. It rounds the shoulders of a contour.
_REACH = (1 + np.maximum(np.abs(SCORES), 0.5) ** -8.0) ** -0.125
_STORM_PART = 0.7  # share of the threshold above which the steepness limit holds in full
_BEYOND_DATA = 1.08, 1.3  # a bound over the most extreme data, in storms and in milder seas
FLANK_ANGLES = np.radians([45, 67.5, 90])  # from the axis of Hs, in standard normal space


@dataclass(frozen=True)
class PeriodLimits:
    """Bounds on the period. `ratios` is the allowed steepness over the design limit, at `hs`."""

    kind: str
    hs: tuple[float, float]
    ratios: tuple[float, float]
    longest: float

    @classmethod
    def from_data(cls, hs: Array, period: Array, kind: str, threshold: float) -> "PeriodLimits":
        """Use the design steepness limit in storms, unless the data exceed it."""
        ratio = steepness(hs, period) / steepness_limit(period, kind)
        start, usual = _STORM_PART * threshold, hs >= np.median(hs)
        observed = float(ratio[hs >= min(start, hs.max())].max())
        in_storms = _BEYOND_DATA[0] * observed if observed > 1 else 1.0
        milder = _BEYOND_DATA[1] * max(float(ratio[usual].max()), in_storms)
        longest = max(_LONGEST[kind], _BEYOND_DATA[0] * float(period[usual].max()))
        return cls(kind, (start / 2, start), (milder, in_storms), min(longest, 40))

    def shortest(self, hs: Array) -> Array:
        return shortest_period(hs / np.interp(hs, self.hs, self.ratios), self.kind)

    def bounded(self, median: Array, offsets: Array, hs_scores: Array) -> Array:
        """Return the quantiles of the log period at `HEIGHTS`, held smoothly within the bounds."""
        shortest = np.log(np.maximum(self.shortest(HEIGHTS), 1e-3))[:, None]
        low = smooth_bound(shortest)
        centre = low + smoothly_above(smooth_centre(median, hs_scores) - low, _LEAST_ROOM)
        # Where the steepness limit raises the median, the long periods rise with it. They follow
        # a smoother curve, or the limit's corner would show on the far side of the contour.
        raised = smooth_centre(shortest + smoothly_above(median - shortest, _LEAST_ROOM), hs_scores)
        short, long = offsets[:, : MEDIAN + 1], offsets[:, MEDIAN + 1 :]
        offsets = np.hstack([short, long * smoothly_above(1 + (raised - centre) / long, 0.4)])
        above = smoothly_above(np.log(self.longest) - centre, _LEAST_ROOM)
        room = np.where(SCORES < 0, centre - low, above) * _REACH
        # Offsets are nearly unchanged up to 3/4 of their room, and never exceed it.
        return centre + offsets / (1 + (offsets / room) ** 8) ** 0.125 + 1e-7 * SCORES


@dataclass(frozen=True)
class PeriodDoubt:
    """The standard error of the median period. It comes from the number of `storms` above each of
    `hs` and, beyond the last, from the uncertain power of Hs by which the period grows."""

    hs: Array
    storms: Array
    spread: float  # standard deviation of the log period at the last Hs

    @classmethod
    def from_peaks(cls, peaks: Array, spread: float) -> "PeriodDoubt":
        ranks = np.unique(np.geomspace(min(_FEWEST_STORMS, len(peaks)), len(peaks), 12).astype(int))
        return cls(peaks[ranks[::-1] - 1], ranks[::-1], spread)

    def __call__(self, hs: Array) -> Array:
        """Return the error in standard deviations of the period."""
        beyond = np.log(np.maximum(hs / self.hs[-1], 1))
        sampling = np.interp(hs, self.hs, 1 / self.storms)
        return np.sqrt(sampling + (_POWER_DOUBT * beyond / self.spread) ** 2)


def flank_stretch(levels: Array, rate: float, events_per_year: float) -> float:
    """Return the factor s ≥ 1 on one side's scores at which the model's storms reach `levels` at
    this rate along `FLANK_ANGLES`: level = β √(cos² + s² sin²)."""
    beta, cos, sin = -ndtri(rate / events_per_year), np.cos(FLANK_ANGLES), np.sin(FLANK_ANGLES)
    needed = np.sqrt(np.maximum((levels / beta) ** 2 - cos**2, 0)) / sin
    return float(np.clip(np.average(needed, weights=sin**2), 1, 1.5))


@dataclass(frozen=True)
class StormConditional:
    """A variable given Hs, counted by storms. `stretch` is (low side, high side). `doubt` is None
    for a best estimate, and `limits` is None unless the variable is a period. `marginal` is the
    distribution of Hs, which says where seas are rare."""

    base: QuantileConditional
    stretch: tuple[float, float]
    doubt: PeriodDoubt | None
    limits: PeriodLimits | None
    marginal: Distribution

    def given(self, hs: Array) -> Distribution:
        place = np.log(np.maximum(np.asarray(hs, dtype=float), 1e-300) / HEIGHTS[0]) / LOG_STEP
        place = np.nan_to_num(place).clip(0, len(HEIGHTS) - 1.001)
        below, share = place.astype(int), (place % 1)[..., None]
        values = self._table[below]
        return QuantileCurve(
            SCORES, values + share * (self._table[below + 1] - values), self.base.logged
        )

    @cached_property
    def _table(self) -> Array:
        """The quantiles at `HEIGHTS`, which are close enough to join by straight lines."""
        hs = HEIGHTS
        scores = SCORES * np.where(SCORES < 0, *self.stretch)
        values = self.base.given(hs[..., None]).from_normal(scores)
        values = np.log(np.maximum(values, 1e-300)) if self.base.logged else values
        median = values[..., MEDIAN, None]
        offsets = values - median
        if self.doubt:
            offsets = offsets * np.hypot(1, self.doubt(hs))[..., None]
        hs_scores = self.marginal.to_normal(hs)[:, None].clip(-8, 8)
        offsets = smooth_offsets(offsets, hs_scores)
        if self.limits:
            return self.limits.bounded(median, offsets, hs_scores)
        return smooth_centre(median, hs_scores) + offsets

    def terms(self, of: Variable) -> tuple[Term, ...]:
        stretch = dict(zip(("stretch_low", "stretch_high"), self.stretch, strict=True))
        terms = [
            Term(
                f"{of.symbol} counted by storms",
                "its normal scores times a factor, low side and high side",
                stretch,
            )
        ]
        if self.limits:
            bounds = {"steepness_ratio": self.limits.ratios[1], "longest": self.limits.longest}
            equation = "the steepest storm sea over the steepness limit; the longest period (s)"
            terms.append(Term(f"Bounds of {of.symbol}", equation, bounds))
        return (*self.base.terms(of), *terms)
