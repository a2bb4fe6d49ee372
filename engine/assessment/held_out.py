"""Score a model's contours on storms that it was not fitted to.

Let q be the log of a response's largest value along the T-year contour, and x the logs of its storm
peaks in t unseen years. The quantile loss is

    q + (T / t) Σ max(x − q, 0)

Its expectation is least where storms pass q once in T years, so the score is proper: a level gains
nothing by erring to either side. It is given less that of the best level in hindsight.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.assessment.halves import Blocks, Fitter
from engine.contours.iform import iform
from engine.extremes.find_storms import highest_within
from engine.extremes.storms.peaks import for_duration, part_of
from engine.joint.events import Events, select_events
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.variables import PERIODS

RETURN_PERIODS = (1.0, 10.0, 100.0)
# Stand-ins for responses, as Hs times a power of the second variable: for a period these are
# acceleration, velocity, height and a long-wave response.
_POWERS = np.array([-2.0, -1.0, 0.0, 1.0])


def log_responses(rows: Array, events: Events) -> Array:
    """Return the logs of the stand-in responses (columns) in these sea states."""
    of = events.variables[1]
    if of.positive:
        second = np.log(np.maximum(rows[:, 1], 1e-9))
    else:  # it may be negative, so scale it to about the spread of a log period
        second = 0.25 * rows[:, 1] / events.points[:, 1].std()
    powers = _POWERS if of.key in PERIODS else _POWERS + 2
    return np.log(np.maximum(rows[:, :1], 1e-9)) + second[:, None] * powers


def quantile_loss(level: Array, peaks: Array, years: float, return_period: Array) -> Array:
    """Return the loss of each level at its return period, given the `peaks` of `years`."""
    excess = np.maximum(peaks - level[..., None], 0).sum(axis=-1)
    return level + return_period / years * excess


@dataclass(frozen=True)
class Score:
    """A model's losses, averaged over the responses. `by_block` is indexed by block and return
    period, and `exposure` is each block's observed years. `levels` are the log design values, by
    return period and response, and `exceeded` counts the held-out storms above them. `mean_excess`
    is the mean excess of each response's highest storms."""

    return_periods: Array
    exposure: Array
    by_block: Array
    levels: Array
    exceeded: Array
    mean_excess: Array

    @property
    def years(self) -> float:
        return float(self.exposure.sum())

    @property
    def losses(self) -> Array:
        return self.exposure @ self.by_block / self.years

    @property
    def weights(self) -> Array:
        """Weights of the return periods; one longer than the record gets the share observed."""
        covered = np.minimum(self.years / self.return_periods, 1)
        return covered / covered.sum()

    @property
    def loss(self) -> float:
        return float(self.losses @ self.weights)

    def lead(self, other: "Score", weights: Array | None = None) -> tuple[float, float]:
        """Return this model's lead in loss over `other`, and its standard error.

        `weights` replaces the usual weights of the return periods. The scatter between blocks shows
        the error only where storms have exceeded the levels; elsewhere the lower level would seem a
        sure winner. So the variance is at least that of a tie, in which storms exceed the lower
        level, each by m within the gap d, and just cancel the lead. That is d (T / t) E[m²] / E[m],
        where the ratio is at most d, or twice the mean excess of an exponential tail.
        """
        weights = self.weights if weights is None else weights
        share, count = self.exposure / self.years, len(self.exposure)
        leads = (other.by_block - self.by_block) @ weights
        seen = np.sum((share * (leads - share @ leads)) ** 2) * count / (count - 1)
        gaps = np.abs(self.levels - other.levels)
        sizes = weights * np.sqrt(gaps * np.minimum(gaps, 2 * self.mean_excess)).mean(axis=1)
        # A storm that passes a level passes those of shorter return periods too.
        shorter = np.minimum.outer(self.return_periods, self.return_periods)
        of_tie = sizes @ shorter @ sizes / self.years
        return float(share @ leads), float(np.sqrt(max(seen, of_tie)))


@dataclass(frozen=True)
class Trial:
    """A cross-validation on one record, with the same halves and storms for every model."""

    whole: Fitter

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks.from_events(self.whole.events)

    @cached_property
    def halves(self) -> list[Fitter]:
        return [self.blocks.part(self.whole, chosen) for chosen in self.blocks.halves]

    @cached_property
    def return_periods(self) -> Array:
        """The return periods that have a contour, which needs over two events in that time."""
        periods = np.array(RETURN_PERIODS)
        exists = periods * self.whole.events.population.events_per_year > 2.001
        return periods[exists | (periods == periods[-1])]

    def score(self, models: Sequence[JointModel]) -> Score:
        """Score `models`, which holds one fit to each of the `halves`."""
        periods, exposure = self.return_periods, self._exposure
        levels = np.array([self._levels(model) for model in models])
        losses, exceeded = np.zeros((len(exposure), len(periods))), np.zeros(len(periods))
        for level, fitted in zip(levels, self.blocks.halves, strict=True):
            for own, (peaks, block) in zip(level.T, self._peaks, strict=True):
                for unseen in np.flatnonzero(~fitted):
                    storms = peaks[block == unseen]
                    losses[unseen] += quantile_loss(own, storms, exposure[unseen], periods)
                    exceeded += (storms > own[:, None]).sum(axis=1)
        repeats = len(models) / 2 * len(_POWERS)  # times that each block is scored
        by_block = losses / repeats - self._hindsight
        usual = levels.mean(axis=0)
        return Score(periods, exposure, by_block, usual, exceeded / repeats, self._mean_excess)

    def _levels(self, model: JointModel) -> Array:
        contours = (iform(model, years).points for years in self.return_periods)
        return np.array([log_responses(rows, self._observed).max(axis=0) for rows in contours])

    @property
    def _is_series(self) -> bool:
        return self.whole.events.time is not None and not self.whole.events.population.peaks

    @cached_property
    def _observed(self) -> Events:
        """The events at the study's sea-state duration, with peaks lost in thinning restored."""
        record, events, picked_by = self.whole.record, self.whole.events, self.whole.picked_by
        if not self._is_series or picked_by.kind != "all":
            return events
        hours, apart = events.population.hours, picked_by.separation_hours
        record = part_of(for_duration(record.whole or record, hours, apart), record)
        if record.peak_ratio is not None:
            record = replace(
                record, columns={**record.columns, "hs": record.hs * record.peak_ratio}
            )
        return select_events(record, picked_by, variables=tuple(v.key for v in events.variables))

    @cached_property
    def _exposure(self) -> Array:
        record, events = self.whole.record, self.whole.events
        if self.whole.picked_by.kind == "annual" or events.time is None:
            # Each event then stands for the same time.
            block = self.blocks.numbers_at(events.time, len(events.points))
        else:
            block = self.blocks.numbers_at(record.time, len(record))
        years = events.years
        if events.time is None:  # rows count as events, at the rate that the model gives them
            years = len(events.points) / events.population.events_per_year
        return np.bincount(block, minlength=len(self.blocks)) * years / len(block)

    @cached_property
    def _peaks(self) -> list[tuple[Array, Array]]:
        """The storm peaks of each response, and the block of each peak."""
        events, apart = self._observed, self.whole.picked_by.separation_hours
        block, found = self.blocks.numbers_at(events.time, len(events.points)), []
        for values in log_responses(events.points, events).T:
            rows = np.arange(len(values))
            if self._is_series and events.time is not None:
                rows = highest_within(events.time, values, apart)
            found.append((values[rows], block[rows]))
        return found

    @cached_property
    def _mean_excess(self) -> Array:
        """Each response's mean excess over its highest storms: one a year, and at least ten."""
        count = max(round(self._exposure.sum()), 10)
        tops = [np.sort(peaks)[-count - 1 :] for peaks, _ in self._peaks]
        return np.array([top[1:].mean() - top[0] for top in tops])

    @cached_property
    def _hindsight(self) -> Array:
        """The least loss in hindsight, which is at the level of the storm of rank t / T."""
        years, periods = float(self._exposure.sum()), self.return_periods
        least = []
        for peaks, _ in self._peaks:
            ranks = np.minimum(years // periods, len(peaks) - 1).astype(int)
            least.append(quantile_loss(np.sort(peaks)[::-1][ranks], peaks, years, periods))
        return np.mean(least, axis=0)
