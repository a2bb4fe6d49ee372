"""The long-term level of an RAO at every heading, and at every bearing of the structure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.design.long_term.correction import FADED_YEARS, LevelCorrection, anchor_years
from engine.design.long_term.integral import Lattices
from engine.design.long_term.recorded import RecordedStorms
from engine.design.long_term.storm_directions import exceedance
from engine.design.long_term.storm_duration import directions_of, sea_states_per_storm
from engine.errors import Note, caution, counted
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.rao import RaoResponse, first_highest

BEARINGS = np.arange(0.0, 360.0, 5.0)
_ELSEWHERE = 1.03


@dataclass(frozen=True)
class HeadingRates:
    """The log probability that one event exceeds each of `levels`, by heading."""

    levels: Array
    log_chances: Array
    mean: float

    @classmethod
    def integrate(
        cls, lattices: Lattices, response: RaoResponse, periods: Sequence[float]
    ) -> "HeadingRates":
        model = lattices.model
        points, weights = lattices.rare_sea_states(model.population.exceedance(max(periods)))
        states = SeaStates.of(model, points)
        seconds = states.seconds * sea_states_per_storm(model, response)
        m0, m2 = response.every.moments(states)
        ends = []
        for variance in m0:
            order = np.argsort(-variance)
            chances = [model.population.exceedance(t) for t in (min(periods), max(periods))]
            ends.append(variance[order[np.searchsorted(np.cumsum(weights[order])[:-1], chances)]])
        low, high = np.sqrt(ends).T
        levels = np.geomspace(1.5 * low, 6.5 * high, 24, axis=1)
        passed = [
            exceedance(variance, rate, seconds, own[:, None]) @ weights
            for variance, rate, own in zip(m0, m2, levels, strict=True)
        ]
        return cls(levels, np.log(np.maximum(passed, 1e-300)), response.mean)

    def in_record(self, model: JointModel, response: RaoResponse) -> "HeadingRates":
        """Return the same rates, counted in the record's own storms."""
        assert model.storms
        rows = model.storms.severe_rows
        levels = np.geomspace(self.levels[:, 0], self.levels[:, -1], 32, axis=1)
        counts = np.zeros(levels.shape)
        variances, _ = response.every.moments(SeaStates.of(model, rows.points))
        for i in np.flatnonzero(response.every.gains.max(axis=1) > 0).tolist():
            # For speed. A Gaussian response reaches its 1-year level only in its highest seas.
            kept = np.sort(np.argsort(-variances[i])[: max(len(rows.time) // 5, 2000)])
            highest = replace(rows, time=rows.time[kept], points=rows.points[kept])
            storms = RecordedStorms.from_rows(model, response.turned(i), highest)
            counts[i] = [storms.chances(self.mean + level).sum() for level in levels[i]]
        chances = counts / (rows.years * model.population.events_per_year)
        return HeadingRates(levels, np.log(np.maximum(chances, 1e-300)), self.mean)

    def level(self, chance: float) -> Array:
        """Return the level at each heading, as if all storms came from it."""
        pairs = zip(self.log_chances, self.levels, strict=True)
        return self.mean + np.array([np.interp(-np.log(chance), -logs, x) for logs, x in pairs])

    def mixed_level(self, shares: Array, chance: float) -> Array:
        """Return the level for each row of `shares`, a distribution of storms over headings."""
        grid = np.geomspace(self.levels.max() / 300, self.levels.max(), 400)
        pairs = zip(self.levels, self.log_chances, strict=True)
        chances = np.exp([np.interp(grid, x, logs, right=-700) for x, logs in pairs])
        rarity = -np.log(np.maximum(shares @ chances, 1e-300))
        return self.mean + np.array([np.interp(-np.log(chance), row, grid) for row in rarity])


@dataclass(frozen=True)
class AllHeadings:
    """Long-term levels by return period (rows) and heading, and by `BEARINGS` given a bearing."""

    return_periods: tuple[float, ...]
    by_heading: Array
    by_bearing: Array | None

    @classmethod
    def integrate(
        cls, lattices: Lattices, response: RaoResponse, periods: Sequence[float]
    ) -> "AllHeadings":
        model = lattices.model
        anchors = [anchor_years(model), FADED_YEARS] if model.storms else []
        rates = HeadingRates.integrate(lattices, response, [*periods, *anchors])
        record = rates.in_record(model, response) if anchors else None

        def levels(read: Callable[[HeadingRates, float], Array]) -> Array:
            """Read levels by return period, and bring them to the record as `per_event` does."""
            chances = [model.population.exceedance(years) for years in (*periods, *anchors)]
            found = np.array([read(rates, chance) for chance in chances])
            if record is None:
                return found
            recorded = read(record, chances[-2])
            for column, own in zip(found.T, recorded, strict=True):
                if column[-1] > column[-2]:
                    column[:] = LevelCorrection(anchors[0], column[-2], own, column[-1])(column)
            return found[:-2]

        found = cls(tuple(periods), levels(HeadingRates.level), None)
        if response.bearing is None:
            return found
        storms = directions_of(model, response.turned(found.worst))
        shares = np.array([storms.shares(response.every.curves.file.travel, b) for b in BEARINGS])
        return replace(found, by_bearing=levels(lambda each, p: each.mixed_level(shares, p)))

    @property
    def worst(self) -> int:
        """The index of the governing heading at the first return period."""
        return first_highest(self.by_heading[0])

    def notes(self, response: RaoResponse) -> list[Note]:
        notes, headings = [], response.every.headings
        above = self.by_heading.max(axis=1) / self.by_heading[:, response.index]
        if response.is_open and above.max() > _ELSEWHERE:
            row = int(above.argmax())
            other = headings[first_highest(self.by_heading[row])]
            notes.append(
                caution(
                    f"The governing heading is {response.heading:g}° at "
                    f"{counted(self.return_periods[0], 'year')}, but {other:g}° gives "
                    f"{100 * (above[row] - 1):.0f} % more at "
                    f"{counted(self.return_periods[row], 'year')}. Add a response at that heading."
                )
            )
        if self.by_bearing is not None:
            levels = self.by_bearing[0]
            notes.append(
                Note(
                    f"With the bow to {response.bearing:g}°, the long-term level takes each storm "
                    "from its own direction; the design sea states are for "
                    f"{response.heading:g}°. The optimum bearing is "
                    f"{BEARINGS[levels.argmin()]:g}°, with {levels.min():.3g} {response.unit} at "
                    f"{counted(self.return_periods[0], 'year')}."
                )
            )
        return notes


def at_worst_heading(model: JointModel, response: Response, return_period: float) -> Response:
    """Turn an RAO without a given heading to its governing one; leave other responses as is."""
    if not (isinstance(response, RaoResponse) and response.is_open):
        return response
    lattices = Lattices(model.as_measured)
    return response.turned(AllHeadings.integrate(lattices, response, [return_period]).worst)
