"""The design sea state on a contour."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.contours.contour import Contour
from engine.numerics import Array, best_direction, minimise
from engine.response.base import Response, SeaStates


@dataclass(frozen=True)
class DesignPoint:
    """The worst sea state on a contour, with its median response and the one at `fractile`."""

    return_period: float
    state: Mapping[str, float]
    response: float
    fractile: float
    response_at_fractile: float

    @property
    def hs(self) -> float:
        return self.state["hs"]

    @property
    def period(self) -> float:
        """The second variable."""
        return list(self.state.values())[1]


def design_point(
    contour: Contour, response: Response, *, fractile: float = 0.9, search: float = 0.5
) -> DesignPoint:
    """Maximise the `search` fractile along the contour: Winterstein et al. (1993), Eq. 5."""
    model = contour.model

    def value(points: Array) -> Array:
        return response.quantile(SeaStates.of(model, points), search)

    if len(model.variables) > 2:
        best = contour.towards(
            best_direction(lambda u: value(contour.towards(u)), len(model.variables))[None]
        )
    else:
        # The range overlaps itself, since the top of a contour is where it starts and ends.
        turn = minimise(lambda t: -value(contour.at(t)), [(-0.05, 1.05)], first=397, rounds=7)
        best = contour.at(turn)
    states = SeaStates.of(model, best)
    median, upper = response.quantile(states, np.array([0.5, fractile]))
    state = {key: float(value[0]) for key, value in states.values.items()}
    return DesignPoint(contour.return_period, state, float(median), fractile, float(upper))
