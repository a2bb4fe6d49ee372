"""The correction that brings a response's long-term level to that of the record itself.

At one year the record knows the level better than the model does, whose equivalent duration and
periods are approximate. Far beyond the record it knows nothing, so the correction fades.
"""

from dataclasses import dataclass

import numpy as np

from engine.distributions.base import NormalMap
from engine.joint.model import JointModel
from engine.numerics import Array, Values

_FEWEST_STORMS = 5  # above the level that is read from the record; by judgement
FADED_YEARS = 10_000.0


def anchor_years(model: JointModel) -> float:
    """Return the return period at which the record is read: 1 year, or less in a short record."""
    assert model.storms
    years = min(1.0, model.storms.severe_rows.years / _FEWEST_STORMS)
    return max(years, 3 / model.population.events_per_year)  # a narrow filter has few events


@dataclass(frozen=True)
class LevelCorrection:
    """An increasing map of a response. It takes the level `modelled` to `recorded`, both of the
    return period `years`, and its shift falls in a straight line to nothing at the level `faded`.
    `doubt` is the relative standard error of the record's rate of storms above `recorded`.
    """

    years: float
    modelled: float
    recorded: float
    faded: float
    doubt: float = 0.0

    def _knots(self) -> tuple[list[float], list[float]]:
        # A record that passes the model's far level would otherwise turn the map over.
        end = self.faded if self.recorded < self.faded else 2 * self.recorded - self.modelled
        # Lower levels of a positive response are scaled, so that they stay positive.
        least = min(self.modelled, self.recorded)
        start = 0.0 if least > 0 else least - (end - least)
        return [start, self.modelled, end], [start, self.recorded, end]

    def __call__(self, level: Values) -> Array:
        modelled, corrected = self._knots()
        return level + np.interp(level, modelled, np.subtract(corrected, modelled))

    def weight(self, level: Array) -> Array:
        """Return how far a corrected level rests on the record, from 1 to 0."""
        return np.interp(level, self._knots()[1][1:], [1, 0])

    def undone(self, level: Values) -> Array:
        modelled, corrected = self._knots()
        return level + np.interp(level, corrected, np.subtract(modelled, corrected))


@dataclass(frozen=True)
class Corrected(NormalMap):
    """A maximum after its correction."""

    base: NormalMap
    correction: LevelCorrection

    def from_normal(self, u: Values) -> Array:
        return self.correction(self.base.from_normal(u))

    def to_normal(self, x: Values) -> Array:
        return self.base.to_normal(self.correction.undone(x))

    def sf(self, x: Values) -> Array:
        return self.base.sf(self.correction.undone(x))
