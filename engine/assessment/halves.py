"""Split a record in halves, to fit a model to one and validate it on the other."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.errors import InputError
from engine.extremes.storms.fit import fit_storms
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.site import Site
from engine.joint.events import Events
from engine.joint.fitting import fit_record
from engine.joint.model import JointModel
from engine.joint.population import PopulationSpec
from engine.joint.spec import ModelSpec
from engine.numerics import Array
from engine.records.record import Record, years_of

_FEWEST_YEARS, _TENTHS = 4, 10


@dataclass(frozen=True)
class Fitter:
    """Fits any model to the `events` of a record, with a study's own settings."""

    record: Record
    events: Events
    site: Site
    best_estimate: bool

    @property
    def picked_by(self) -> PopulationSpec:
        return self.events.population.picked_by or PopulationSpec()

    @cached_property
    def _storms(self) -> StormModel | InputError:
        hours, apart = self.events.population.hours, self.picked_by.separation_hours
        try:
            return fit_storms(self.record, site=self.site, hours=hours, separation_hours=apart)
        except InputError as error:
            return error

    def fit(self, spec: ModelSpec) -> JointModel:
        def storms() -> StormModel:
            if isinstance(self._storms, InputError):
                raise self._storms
            return self._storms

        return fit_record(self.record, self.events, spec, storms, best_estimate=self.best_estimate)


@dataclass(frozen=True)
class Blocks:
    """The blocks of a record that are never split: calendar years, or tenths if it has under four.
    Without times `starts` is None, and the rows are dealt into ten blocks in turn."""

    starts: Array | None
    are_years: bool = False

    @classmethod
    def from_events(cls, events: Events) -> "Blocks":
        if events.time is None:
            return cls(None)
        if len(np.unique(years_of(events.time))) >= _FEWEST_YEARS:
            years = np.unique(events.time.astype("datetime64[Y]"))
            return cls(years.astype(events.time.dtype), are_years=True)
        tenth = _TENTHS * np.arange(len(events.time)) // len(events.time)
        return cls(events.time[np.unique(tenth, return_index=True)[1]])

    def __len__(self) -> int:
        return _TENTHS if self.starts is None else len(self.starts)

    def numbers_at(self, time: Array | None, count: int) -> Array:
        """Return the block number of each of `count` rows."""
        if self.starts is None or time is None:
            return np.arange(count) % _TENTHS
        return np.maximum(np.searchsorted(self.starts, time, side="right") - 1, 0)

    @property
    def halves(self) -> list[Array]:
        """Masks of the blocks in each half, each followed by its complement. Years are split
        alternately and early against late; tenths only alternately, to keep the seasons mixed."""
        number = np.arange(len(self))
        ways = [number % 2 == 0]
        if self.are_years:
            ways.append(number < len(self) / 2)
        return [half for first in ways for half in (first, ~first)]

    def part(self, whole: Fitter, chosen: Array) -> Fitter:
        """Return a fitter that sees only the `chosen` blocks."""

        def cut(record: Record) -> Record:
            kept = record.take(chosen[self.numbers_at(record.time, len(record))])
            return replace(kept, whole=record.whole and cut(record.whole))

        rows = chosen[self.numbers_at(whole.events.time, len(whole.events.points))]
        return replace(whole, record=cut(whole.record), events=whole.events.take(rows))
