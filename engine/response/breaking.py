"""The limits that the water depth sets on a single wave and on its crest."""

from dataclasses import dataclass

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import Note
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.short_term import Transformed

BREAKS = "breaking waves"  # the cause of the cautions
_ONSET = 0.9  # the share of the limit from which values bend towards it, as for Hs
_NOTED_AT = 0.9  # the fractile of a design sea state that is set against the limit


@dataclass(frozen=True)
class DepthLimit:
    """A limit of `ratio` times the depth on the quantity `name`."""

    name: str
    ratio: float

    def highest(self, depth: float | None) -> float:
        return self.ratio * depth if depth else np.inf

    def onset(self, depth: float | None) -> float:
        """Return the value above which breaking has an effect."""
        return _ONSET * self.highest(depth)

    def applied(self, largest: NormalMap, states: SeaStates, depth: float | None) -> NormalMap:
        """Bend a maximum smoothly towards the limit, if these sea states allow for breaking."""
        if not (depth and states.breaking):
            return largest
        knee = self.onset(depth)
        room = self.highest(depth) - knee

        def broken(x: Array) -> Array:
            return np.where(x > knee, knee + room - room**2 / np.maximum(x - knee + room, room), x)

        def unbroken(x: Array) -> Array:
            left = np.maximum(knee + room - x, 1e-9 * room)
            return np.where(x > knee, knee - room + room**2 / left, x)

        return Transformed(largest, broken, unbroken)

    def notes(self, response: Response, states: SeaStates, depth: float | None) -> tuple[Note, ...]:
        """Return a caution if the response reaches the limit in these design sea states."""
        if not depth or response.quantile(states, _NOTED_AT).max() <= self.onset(depth):
            return ()
        limit = f"{self.ratio:g} times the depth, {self.highest(depth):.3g} m"
        if states.breaking:
            text = (
                f"The {self.name} is limited by breaking to {limit}. Confirm it by a study of "
                "shallow water that allows for the water level and the slope of the seabed."
            )
        else:
            text = (
                f"Breaking limits the {self.name} to about {limit}, but only the recommended model "
                "allows for that, so this response may be too high."
            )
        return (Note(text, "warning", cause=BREAKS),)


HEIGHT = DepthLimit("wave height", 0.78)
# A wave at its limit in shallow water has up to about nine tenths of its height above still water.
CREST = DepthLimit("crest", 0.7)
