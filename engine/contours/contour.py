"""The result of every contour method."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.joint.model import JointModel
from engine.numerics import Array

POINTS = 360


@dataclass(frozen=True)
class Contour:
    """A closed curve: `points` run round it in order, and the last joins the first.

    `beta` is the radius in standard normal space.
    """

    model: JointModel
    method: str
    return_period: float
    beta: float
    points: Array

    @property
    def hs(self) -> Array:
        return self.points[:, 0]

    @property
    def period(self) -> Array:
        """The second variable."""
        return self.points[:, 1]

    def at(self, turn: Array) -> Array:
        """The exact points at fractions `turn` of the way round; `points[i]` is at i / n."""
        return on_circle(self.model, self.beta, turn)


def on_circle(model: JointModel, radius: float, turn: Array) -> Array:
    angle = 2 * np.pi * turn
    with np.errstate(over="ignore", invalid="ignore"):
        points = model.from_normal(radius * np.stack([np.cos(angle), np.sin(angle)], axis=-1))
    if not np.all(np.abs(points) < 1e6):
        raise InputError(
            "The model runs away when extrapolated this far. Try another marginal or other "
            "dependence functions, or a shorter return period.",
            about="model",
        )
    return points
