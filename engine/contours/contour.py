"""The result of every contour method."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from engine.errors import InputError, Note
from engine.joint.model import JointModel
from engine.joint.rays import circle
from engine.numerics import Array, Values
from engine.steepness import shortest_period
from engine.variables import PERIODS

if TYPE_CHECKING:
    from pandas import DataFrame

POINTS = 360


@dataclass(frozen=True)
class Contour:
    """An environmental contour: a closed curve of sea states with one return period.

    Attributes:
        model: The joint model, which gives the variables and their units.
        method: The name of the contour method.
        return_period: The return period, in years.
        beta: The radius in standard normal space if `round`, else IFORM's for this return period.
        points: Sea states (rows) in order; the last joins the first. With three or more variables
            they are the outline on the first two, with the rest at their medians.
        round: True if the contour is the image of a sphere in standard normal space.
        cut: True if it has been cut at the steepness limit.
        notes: Notes and warnings from the method.
        from_model: False if it comes from the record alone, or was pasted.
    """

    model: JointModel
    method: str
    return_period: float
    beta: float
    points: Array
    round: bool = False
    cut: bool = False
    notes: tuple[Note, ...] = ()
    from_model: bool = True

    @classmethod
    def of_sphere(
        cls, model: JointModel, method: str, return_period: float, radius: float
    ) -> "Contour":
        """Return the image of a sphere in standard normal space.

        Args:
            model: The joint model that maps the sphere to sea states.
            method: The name of the contour method.
            return_period: The return period to label it with, in years.
            radius: The sphere's radius, in standard deviations.
        """
        points = image(model, radius * circle(np.arange(POINTS) / POINTS))
        return cls(model, method, return_period, radius, points, round=True)

    @property
    def hs(self) -> Array:
        return self.points[:, 0]

    @property
    def period(self) -> Array:
        """The second variable at each point, usually a period in seconds."""
        return self.points[:, 1]

    @property
    def top(self) -> Array:
        return self.points[self.hs.argmax()]

    @property
    def is_open(self) -> bool:
        """True if the points are only part of a contour, as pasted ones can be."""
        closed = np.vstack([self.points[:, :2], self.points[:1, :2]])
        steps = np.hypot(*(np.diff(closed, axis=0) / np.ptp(closed, axis=0).clip(1e-9)).T)
        return np.isnan(self.beta) and bool(steps[-1] > 1.5 * steps[:-1].max())

    def to_frame(self) -> "DataFrame":
        """Return the points in order, with one column per variable."""
        import pandas as pd

        return pd.DataFrame(self.points, columns=[v.key for v in self.model.variables])

    def at(self, turn: Array) -> Array:
        """Return sea states along the contour.

        Args:
            turn: Fractions of the way round; `points[i]` is at i / n.
        """
        if self.round:
            return self.towards(circle(turn))
        given = np.arange(len(self.points)) / len(self.points)
        return np.stack([np.interp(turn, given, column, period=1) for column in self.points.T], -1)

    def towards(self, directions: Array) -> Array:
        """Return sea states on a round contour.

        Args:
            directions: Unit vectors in standard normal space, along the last axis.
        """
        points = image(self.model, self.beta * directions)
        return within_limit(self.model, points) if self.cut else points

    def cut_at_steepness_limit(self) -> "Contour":
        """Return the contour with periods raised to the steepness limit of DNV-RP-C205."""
        return replace(self, points=within_limit(self.model, self.points), cut=True)

    def sea_states(self, count: int) -> Array:
        """Return evenly spaced sea states along the upper half, from the short-period side.

        Args:
            count: The number of sea states, one of which is the top.
        """
        fine = self.at(np.arange(4 * POINTS) / (4 * POINTS))
        fine = np.roll(fine, len(fine) // 2 - fine[:, 0].argmax(), axis=0)
        upper = fine[fine[:, 0] >= (fine[:, 0].min() + fine[:, 0].max()) / 2]
        upper = upper if upper[0, 1] < upper[-1, 1] else upper[::-1]
        steps = np.diff(upper[:, :2], axis=0) / np.ptp(upper[:, :2], axis=0)
        along = np.r_[0, np.cumsum(np.hypot(*steps.T))]
        rows = np.abs(along - np.linspace(0, along[-1], count)[:, None]).argmin(axis=1)
        rows[np.abs(rows - upper[:, 0].argmax()).argmin()] = upper[:, 0].argmax()
        return upper[rows]


def image(model: JointModel, u: Values) -> Array:
    """Map normal scores to sea states. Scores that are left out are taken as zero."""
    missing = np.zeros((*np.shape(u)[:-1], len(model.variables) - np.shape(u)[-1]))
    with np.errstate(all="ignore"):
        points = model.from_normal(np.concatenate([u, missing], axis=-1))
    if not np.all(np.abs(points) < 1e9):
        raise InputError(
            "The model runs away when extrapolated this far. Try another marginal or other "
            "dependence functions, or a shorter return period.",
            about="model",
        )
    return points


def within_limit(model: JointModel, points: Array) -> Array:
    points = points.copy()
    for j, of in enumerate(model.variables):
        if of.key in PERIODS:
            points[..., j] = np.maximum(points[..., j], shortest_period(points[..., 0], of.key))
    return points
