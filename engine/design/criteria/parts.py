"""Design values by month and by sector, from their shares of the same storms."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.design.criteria.part_rules import Exceedance, Rule, combined_return_periods
from engine.design.criteria.periods import (
    given_hs,
    period_column,
    period_shift,
    single_sea_state_model,
)
from engine.design.criteria.values import DesignValues, SingleWaves, rows_of
from engine.errors import Note, counted
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.parts import Part, peaks_for_a_tail
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.numerics import Array, normal_nodes
from engine.response.base import Response, SeaStates

_PRESSED = 0.2  # lower over upper half-range of the period; about 0.6 in an unbounded model


@dataclass(frozen=True)
class StormMaxima:
    """The distribution of a storm's largest value, given its peak Hs.

    `chances[i, j]` is the probability of exceeding `levels[j]` for a peak between `peaks[i]` and
    the next; the last row is for all higher peaks. A set of storms then exceeds x at the rate ∫
    P(max > x | peak) dλ(peak), as in Tromans and Vanderschuren (1995).
    """

    peaks: Array
    levels: Array
    chances: Array

    @classmethod
    def from_peaks(cls, model: JointModel, in_storm: Response, peaks: Array) -> "StormMaxima":
        nodes, weights = normal_nodes(7)
        scores = np.zeros((len(nodes), period_column(model) or 1))
        scores[:, -1] = nodes
        states = SeaStates.of(model, given_hs(model, cls.middles(peaks), scores)[:, :, None])
        levels = np.geomspace(max(0.5 * peaks[0], 0.02), 3.5 * peaks[-1], 200)
        with np.errstate(all="ignore"):
            chances = np.nan_to_num(in_storm.short_term(states).sf(levels))
        return cls(peaks, levels, np.einsum("ikj,k->ij", chances, weights))

    @staticmethod
    def middles(peaks: Array) -> Array:
        return np.r_[(peaks[1:] + peaks[:-1]) / 2, peaks[-1]]

    def exceedance(self, storms: Exceedance) -> Exceedance:
        between = -np.diff(storms.rate(self.peaks), append=0)
        return Exceedance(self.levels, between @ self.chances)


@dataclass(frozen=True)
class PartStorms:
    """The storms of a month or a sector. `shift` offsets their periods, as a normal score."""

    curve: ReturnCurve
    hs: Exceedance
    hmax: Exceedance
    crest: Exceedance | None
    shift: float


@dataclass(frozen=True)
class PartValues:
    """A part's design values by return period. `without_assumed` is its Hs without the assumed
    cyclones where it rests mostly on them, and NaN elsewhere."""

    part: Part
    levels: list[DesignValues]
    without_assumed: list[float]

    @property
    def name(self) -> str:
        return self.part.name


@dataclass(frozen=True)
class ByPart:
    """Design values by part, and the `combined` return periods of any part exceeding its Hs."""

    parts: list[PartValues]
    combined: list[float]


def storms_by_part(
    model: JointModel,
    storms: StormModel,
    events: Events,
    waves: SingleWaves,
    parts: Sequence[Part],
) -> dict[str, PartStorms | None]:
    """Return each part's storms by name, or None for a part with almost no data."""
    assert model.storms and events.time is not None
    height = StormMaxima.from_peaks(model, waves.height, storms.bounded)
    crest = StormMaxima.from_peaks(model, waves.crest, storms.bounded) if waves.crest else None
    most, single = peaks_for_a_tail(storms.peaks.years), single_sea_state_model(model)
    found: dict[str, PartStorms | None] = dict.fromkeys(part.name for part in parts)
    for part in parts:
        if part.curve is None:
            continue
        rates = part.curve.rate(storms.bounded, best_estimate=model.storms.best_estimate)
        hs = Exceedance(storms.bounded, rates)
        rows = np.searchsorted(events.time, part.peaks.time).clip(max=len(events.time) - 1)
        own = rows[events.time[rows] == part.peaks.time]
        shift = period_shift(single, events.points[own[: min(most, len(own) // 2)]])
        found[part.name] = PartStorms(
            part.curve, hs, height.exceedance(hs), crest.exceedance(hs) if crest else None, shift
        )
    return found


def by_rule(
    model: JointModel,
    waves: SingleWaves,
    parts: Sequence[Part],
    storms: dict[str, PartStorms | None],
    whole: Sequence[DesignValues],
    rule: Rule,
    confidence: float,
) -> ByPart:
    """Apply a rule to Hs, Hmax and the crest, each with its own exceedance rates."""
    known = {name: part for name, part in storms.items() if part}
    periods, whole_hs, whole_hmax, whole_crest = np.array(
        [[row.return_period, row.hs, row.hmax, row.crest] for row in whole]
    ).T
    of_hs = [part.hs for part in known.values()]
    hs = rule.levels(of_hs, periods, whole_hs)
    hmax = rule.levels([part.hmax for part in known.values()], periods, whole_hmax)
    of_crest = [part.crest for part in known.values() if part.crest]
    crest = rule.levels(of_crest, periods, whole_crest) if of_crest else np.full(hs.shape, np.nan)
    empty = [DesignValues(years, *[np.nan] * 12) for years in periods.tolist()]
    rows, single = dict.fromkeys(storms, empty), single_sea_state_model(model)
    for i, (name, part) in enumerate(known.items()):
        # The interval is for the return period that the rule has really given this part.
        interval = part.curve.interval(1 / part.hs.rate(hs[i]), confidence)
        rows[name] = rows_of(single, waves, periods, hs[i], interval, hmax[i], crest[i], part.shift)
    combined = combined_return_periods(of_hs, hs).tolist()
    assert model.storms
    found, best = [], model.storms.best_estimate
    for each in parts:
        heights = np.array([row.hs for row in rows[each.name]])
        lower = each.without_assumed(heights, best_estimate=best)
        found.append(PartValues(each, rows[each.name], lower.tolist()))
    return ByPart(found, combined)


def at_steepness_limit(tables: Iterable[ByPart]) -> list[Note]:
    """Note the rows in which the steepness limit pushes the 5 % period close to the median."""
    pressed = [
        f"{part.name} at {counted(row.return_period, 'year')}"
        for table in tables
        for part in table.parts
        for row in part.levels
        if row.period - row.period_low < _PRESSED * (row.period_high - row.period)
    ]
    text = "The 5 % period is close to the median where both are held by the steepness limit"
    return [Note(f"{text}: {'; '.join(pressed)}.")] if pressed else []
