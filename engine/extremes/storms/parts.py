"""A month or a sector as a share of the storms of the whole record."""

from dataclasses import dataclass

import numpy as np

from engine.errors import Note, caution, counted
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.peaks import StormPeaks
from engine.numerics import Array, Values

# By judgement: each part's tail rests on its highest peak a year, and on at least 15 in all.
_PEAKS_A_YEAR, FEWEST_PEAKS = 1, 15
_FEWEST_TO_SHOW = 5
_MOSTLY = 0.5  # the share of a value's exceedances above which it rests on assumed cyclones
_LONGEST_PERIOD = 1e6  # years; no design value is rarer


@dataclass(frozen=True)
class PartRates:
    """A part's annual rates of exceedance, by draw and level. `seen` are the cyclones that are like
    those on record in this part, and `assumed` those that the model adds without an example."""

    ordinary: Array
    seen: Array
    assumed: Array

    @property
    def total(self) -> Array:
        return self.ordinary + self.seen + self.assumed


@dataclass(frozen=True)
class Part:
    """A month or sector.

    `storms` counts its peaks above the overall threshold, and `highest` is its highest recorded
    value, or NaN. `curve` is None if it has almost no data. `unassumed` is that curve without the
    assumed cyclones, or None if there are none.
    """

    name: str
    peaks: StormPeaks
    storms: int
    highest: float
    curve: ReturnCurve | None
    unassumed: ReturnCurve | None

    @classmethod
    def from_rates(
        cls, model: StormModel, name: str, peaks: StormPeaks, rates: PartRates
    ) -> "Part":
        """Build a part whose highest recorded value is its highest peak."""
        curve = unassumed = None
        if len(peaks.values) >= _FEWEST_TO_SHOW:
            curve = ReturnCurve.from_rates(model.bounded, rates.total)
            if rates.assumed.any():
                unassumed = ReturnCurve.from_rates(model.bounded, rates.ordinary + rates.seen)
        highest = float(peaks.values[0]) if len(peaks.values) else np.nan
        storms = int((peaks.values > model.threshold).sum())
        return cls(name, peaks, storms, highest, curve, unassumed)

    def without_assumed(self, levels: Values, *, best_estimate: bool) -> Array:
        """Return what each level would be without the assumed cyclones, if those cause most of its
        exceedances, and NaN for any other level."""
        if self.curve is None or self.unassumed is None:
            return np.full(np.shape(levels), np.nan)
        rate, own = (
            curve.rate(levels, best_estimate=best_estimate)
            for curve in (self.curve, self.unassumed)
        )
        lower = self.unassumed.level(1 / rate, best_estimate=best_estimate)
        # Other storms may be too rare here to have a level at all.
        lower = np.nan_to_num(lower, nan=self.curve.levels[0])
        return np.where(own < (1 - _MOSTLY) * rate, lower, np.nan)


def peaks_for_a_tail(years: float) -> int:
    return max(round(_PEAKS_A_YEAR * years), FEWEST_PEAKS)


def assumed_in_filter(model: StormModel, rates: PartRates) -> list[Note]:
    """Warn if the values of a filter of months or directions rest mostly on assumed cyclones."""
    total = rates.total.mean(axis=0)
    mostly = (rates.assumed.mean(axis=0) > _MOSTLY * total) & (total > 1 / _LONGEST_PERIOD)
    if not mostly.any():
        return []
    first = int(mostly.argmax())
    years = counted(float(f"{1 / total[first]:.2g}"), "year")
    return [
        caution(
            f"From about {years} ({model.bounded[first]:.3g} {model.of.unit}) upwards, the values "
            "of this filter rest mostly on tropical cyclones that are assumed, not recorded, in "
            "its months or sector. They are too high if cyclones cannot reach it."
        )
    ]
