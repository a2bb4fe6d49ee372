"""A month or a sector as a share of the storms of the whole record.

At each level, the rate of ordinary storms is shared in proportion to a simple tail through each
part's own highest peaks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.peaks import StormPeaks
from engine.numerics import Array

# By judgement: each part's tail is fitted to its highest peak a year, and at least 15 in all. It is
# shrunk towards the other parts' tail with the weight of 4 more peaks.
_PEAKS_A_YEAR, _FEWEST_PEAKS, _POOLED_WEIGHT = 1, 15, 4
_FEWEST_TO_SHOW = 5


@dataclass(frozen=True)
class Part:
    """A month or sector. `storms` counts its peaks above the overall threshold, and `curve` is None
    if it has almost no data."""

    name: str
    peaks: StormPeaks
    storms: int
    curve: ReturnCurve | None

    @classmethod
    def from_rates(cls, model: StormModel, name: str, peaks: StormPeaks, rates: Array) -> "Part":
        """Build a part from its annual `rates`, by draw and level."""
        is_shown = len(peaks.values) >= _FEWEST_TO_SHOW
        curve = ReturnCurve.from_rates(model.bounded, rates) if is_shown else None
        return cls(name, peaks, int((peaks.values > model.threshold).sum()), curve)

    @property
    def highest(self) -> float:
        """The highest observed peak, or NaN if there is none."""
        return float(self.peaks.values[0]) if len(self.peaks.values) else np.nan


def peaks_for_a_tail(years: float) -> int:
    return max(round(_PEAKS_A_YEAR * years), _FEWEST_PEAKS)


def tail_shares(
    model: StormModel, groups: Sequence[Array], exposures: Array, seeds: Sequence[int]
) -> Array:
    """Return each group's share of the rate, by group, draw and level. Peaks are highest first.

    Above a group's own threshold u the rate falls as exp(-(x - u) / (s u)), with conjugate gamma
    posteriors for the rate and for 1 / s. Below u it is counted. With any lighter tail, the calm
    months of real records exceed their 100-year level several times too often.
    """
    counts = [min(peaks_for_a_tail(model.peaks.years), len(values) // 2) for values in groups]
    floors = [max(v[n], 1e-3) if len(v) else 1.0 for v, n in zip(groups, counts, strict=True)]
    sums = [np.sum(v[:n] / u - 1) for v, n, u in zip(groups, counts, floors, strict=True)]
    pooled = max(sum(sums) / max(sum(counts), 1), 1e-3)
    shape = len(model.draws.rate), 1
    logs = np.full((len(groups), shape[0], len(model.levels)), -np.inf)
    for i, values in enumerate(groups):
        if len(values):
            rng = np.random.default_rng(seeds[i])
            borrowed = max(_POOLED_WEIGHT, _FEWEST_PEAKS + _POOLED_WEIGHT - counts[i])
            spread = (sums[i] + borrowed * pooled) / rng.gamma(counts[i] + borrowed, size=shape)
            milder = np.searchsorted(-values[counts[i] :], -model.levels)
            fall = np.maximum(model.levels / floors[i] - 1, 0) / spread
            logs[i] = (
                np.log((rng.gamma(counts[i] + 0.5, size=shape) + milder) / exposures[i]) - fall
            )
    # Normalise in place: SciPy's softmax and logsumexp take several times as long here.
    logs -= logs.max(axis=0)
    rates = np.exp(logs, out=logs)
    return np.divide(rates, rates.sum(axis=0), out=rates)
