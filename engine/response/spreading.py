"""Waves from more than one heading: short-crested seas, and storms from many directions."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array

SPREADINGS = {"cos-n": "cosⁿ θ, within ±90°", "cos-2s": "cos²ˢ (θ/2)"}
USUAL_POWERS = {"cos-n": 2.0, "cos-2s": 5.0}  # about equally wide, and typical of a wind sea
_AROUND = np.arange(-180, 180, 0.5) + 0.25


def widest_gap(travel: Array) -> float:
    """Return the widest gap between neighbouring headings around the circle, in degrees."""
    ordered = np.sort(travel % 360)
    return float(np.diff(ordered, append=ordered[0] + 360).max())


def shared_among(travel: Array, angles: Array, weights: Array) -> Array:
    """Split each weight linearly between the two headings of `travel` around its angle."""
    order = np.argsort(travel % 360)
    ordered = travel[order] % 360
    ring = np.r_[ordered, ordered[0] + 360]
    place = np.interp((angles - ring[0]) % 360 + ring[0], ring, np.arange(len(ring)))
    below, part, count = place.astype(int), place % 1, len(travel)
    shares = np.bincount(order[below % count], weights * (1 - part), count)
    shares += np.bincount(order[(below + 1) % count], weights * part, count)
    return shares / shares.sum()


@dataclass(frozen=True)
class Spreading:
    """A directional spreading function: a `kind` from `SPREADINGS`, and its `power`, n or s."""

    kind: str
    power: float

    @property
    def label(self) -> str:
        if self.kind == "cos-n":
            return f"short-crested, cos^{self.power:g} θ"
        return f"short-crested, cos^{2 * self.power:g} (θ/2)"

    def weights(self, travel: Array) -> Array:
        """Return the share of energy at each heading (columns), for each mean heading (rows)."""
        angles = np.radians(_AROUND)
        if self.kind == "cos-n":
            energy = np.maximum(np.cos(angles), 0) ** self.power
        else:
            energy = np.cos(angles / 2) ** (2 * self.power)
        return np.array([shared_among(travel, mean + _AROUND, energy) for mean in travel])
