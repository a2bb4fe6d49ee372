"""Probabilities of regions, by quadrature along rays from the origin of standard normal space.

Beyond radius r on any ray lies exactly exp(-r²/2) of its probability. So the probability that a
quantity exceeds a level needs only the radii where it crosses that level. Unlike sampling this has
no scatter, and is as accurate at 10,000 years as at one.
"""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.joint.model import JointModel
from engine.numerics import Array, Values, solve_increasing


def circle(turn: Array) -> Array:
    """Unit vectors at fractions of a full turn."""
    return np.stack([np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)], axis=-1)


@dataclass(frozen=True)
class Rays:
    """Evenly spaced rays. `points[j, k]` is the sea state on ray j at `radii[k]`."""

    radii: Array
    points: Array

    @classmethod
    def through(
        cls, model: JointModel, inner: float, outer: float, *, count: int, radii: int
    ) -> "Rays":
        if len(model.variables) != 2:
            text = "This method is for two variables. Use IFORM or ISORM, or leave out the third."
            raise InputError(text, about="method")
        steps, directions = np.linspace(inner, outer, radii), circle(np.arange(count) / count)
        with np.errstate(over="ignore"):
            return cls(steps, model.from_normal(directions[:, None] * steps[:, None]))

    def crossings(self, values: Array, level: Array) -> tuple[Array, Array, Array, Array]:
        """Find where `values[i, j, k]` cross `level[i]`: i, ray, radius, and True if upward."""
        above = values > level[:, None, None]
        crossed = above[..., 1:] != above[..., :-1]
        i, j, k = np.unravel_index(np.flatnonzero(crossed), crossed.shape)
        before, after = values[i, j, k], values[i, j, k + 1]
        share = (level[i] - before) / (after - before)
        return i, j, self.radii[k] + share * (self.radii[k + 1] - self.radii[k]), after > before

    def beyond(self, values: Array, level: Array) -> Array:
        """Return the probability that each quantity exceeds its level. Inside the first radius a
        quantity is taken as constant."""
        i, _, radius, upward = self.crossings(values, level)
        change = np.bincount(i, np.where(upward, 1, -1) * np.exp(-(radius**2) / 2), len(level))
        return (change + (values[..., 0] > level[:, None]).sum(axis=1)) / values.shape[1]

    def level(self, values: Array, p: Values) -> Array:
        """The level that each quantity exceeds with probability p."""

        def excess(level: Array) -> Array:
            # On this scale the tail is nearly straight, so few steps are needed.
            probability = np.clip(self.beyond(values, level), 1e-300, 1)
            return np.sqrt(-np.log(probability)) - np.sqrt(-np.log(p))

        # The level is at most the highest value on the circle that has probability p beyond it.
        ring = np.searchsorted(self.radii, np.sqrt(-2 * np.log(np.min(p))))
        highest = values[..., : ring + 1].max(axis=(1, 2))
        lowest = values[..., 0].max(axis=1) if np.max(p) < 0.01 else values.min(axis=(1, 2))
        return solve_increasing(excess, lowest, highest, tolerance=1e-5)
