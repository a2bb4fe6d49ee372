"""A response in the record's own storms, by Borgman's rule and without the joint model."""

from dataclasses import dataclass

import numpy as np

from engine.distributions.base import NormalMap
from engine.extremes.find_storms import highest_within
from engine.extremes.storms.posterior import WEIGHT
from engine.joint.model import JointModel
from engine.joint.storm_rows import StormRows
from engine.numerics import Array
from engine.response.base import Response, SeaStates

READ_AT = 0.9  # the fractile of the worst sea state near which long-term levels usually lie
_HALVINGS = 16


def _storms_of(rows: StormRows, short_term: NormalMap) -> tuple[Array, Array]:
    """Return the rows at which a response peaks, worst first, and each row's storm."""
    with np.errstate(all="ignore"):
        values = np.nan_to_num(short_term.quantile(READ_AT), nan=-np.inf)
    peaks = highest_within(rows.time, values, rows.SEPARATION_HOURS)
    seconds = rows.time.astype(np.int64)
    nearest = np.searchsorted((seconds[peaks][1:] + seconds[peaks][:-1]) / 2, seconds)
    order = np.argsort(-values[peaks])
    return peaks[order], np.argsort(order)[nearest]


@dataclass(frozen=True)
class RecordedStorms:
    """A response's `short_term` distribution in `rows`, which belong to the storms numbered in
    `storm`. Each row stands for `sea_states` of the model's, and `peaks` are the storms' worst."""

    rows: StormRows
    short_term: NormalMap
    sea_states: float
    peaks: Array
    storm: Array

    @classmethod
    def from_rows(cls, model: JointModel, response: Response, rows: StormRows) -> "RecordedStorms":
        with np.errstate(all="ignore"):
            short_term = response.short_term(SeaStates.of(model, rows.points))
        sea_states = rows.row_hours / model.population.hours
        return cls(rows, short_term, sea_states, *_storms_of(rows, short_term))

    def hazards(self, levels: Array | float) -> Array:
        """Return -ln F of each storm, at one level or at a level for each row."""
        with np.errstate(all="ignore"):
            chances = np.nan_to_num(self.short_term.sf(levels)).clip(max=1 - 1e-15)
        return np.bincount(self.storm, -np.log1p(-chances) * self.sea_states)

    def chances(self, level: float) -> Array:
        """Return the probability that the response exceeds the level, for each storm."""
        return -np.expm1(-self.hazards(level))

    def span(self, count: float) -> tuple[float, float]:
        """Return levels that are exceeded in more, and in fewer, than `count` storms."""
        with np.errstate(all="ignore"):
            low, high = (self.short_term.from_normal(u)[self.peaks] for u in (-1.0, 5.0))
        low = np.sort(low[np.isfinite(low)])[::-1]
        return float(low[min(round(2 * count), len(low) - 1)]), float(np.nanmax(high))


@dataclass(frozen=True)
class InRecord:
    """A response in the record, where a storm meets each of `headings` with its probability in
    `shares`. A response without a bearing has only one."""

    shares: Array
    headings: tuple[RecordedStorms, ...]

    def count(self, level: float) -> float:
        """Return the expected number of the record's storms that exceed the level."""
        return float(self.shares @ [storms.chances(level).sum() for storms in self.headings])

    def doubt(self, level: float) -> float:
        """Return the relative standard error of `count`. The storms of one winter are alike, so
        they weigh as little as they do in the fit of the storms."""
        variance = self.shares @ [
            np.square(storms.chances(level)).sum() for storms in self.headings
        ]
        return float(np.sqrt(variance / WEIGHT) / max(self.count(level), 1))

    def level(self, count: float) -> float:
        """Return the level that is exceeded in `count` of the record's storms."""
        lows, highs = zip(*(storms.span(count) for storms in self.headings), strict=True)
        low, high = min(lows), max(highs)
        for _ in range(_HALVINGS):  # a response with no scatter has steps, which only halving suits
            middle = (low + high) / 2
            low, high = (middle, high) if self.count(middle) > count else (low, middle)
        return (low + high) / 2
