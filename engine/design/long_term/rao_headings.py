"""The long-term level of an RAO at every heading, and at every bearing of the structure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.design.long_term.correction import FADED_YEARS, anchor_years
from engine.design.long_term.integral import Lattices
from engine.design.long_term.storm_directions import exceedance
from engine.design.long_term.storm_duration import (
    WholeStorm,
    correction_for,
    directions_of,
    sea_states_per_storm,
)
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
        if model.storms:  # the correction by the record needs these, whatever is asked for
            periods = [*periods, anchor_years(model), FADED_YEARS]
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
        found = cls(levels, np.log(np.maximum(passed, 1e-300)), response.mean)
        return found._corrected(model, response) if model.storms else found

    def _corrected(self, model: JointModel, response: RaoResponse) -> "HeadingRates":
        """Bring each heading's levels to the record, as `per_event` does for one."""
        levels, plain = self.levels.copy(), replace(response, bearing=None)
        for i in np.flatnonzero(response.every.gains.max(axis=1) > 0).tolist():
            in_storm = WholeStorm(plain.turned(i), 1.0)
            if correction := correction_for(model, in_storm, partial(self._level, i)):
                levels[i] = correction(self.mean + levels[i]) - self.mean
        return replace(self, levels=levels)

    def _level(self, heading: int, chance: float) -> float:
        logs, levels = self.log_chances[heading], self.levels[heading]
        return self.mean + float(np.interp(-np.log(chance), -logs, levels))

    def level(self, chance: float) -> Array:
        """Return the level at each heading, as if all storms came from it."""
        return np.array([self._level(i, chance) for i in range(len(self.levels))])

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
        model, rates = lattices.model, HeadingRates.integrate(lattices, response, periods)
        chances = [model.population.exceedance(years) for years in periods]
        found = cls(tuple(periods), np.array([rates.level(p) for p in chances]), None)
        if response.bearing is None:
            return found
        storms = directions_of(model, response.turned(found.worst))
        shares = np.array([storms.shares(response.every.curves.file.travel, b) for b in BEARINGS])
        return replace(found, by_bearing=np.array([rates.mixed_level(shares, p) for p in chances]))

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
