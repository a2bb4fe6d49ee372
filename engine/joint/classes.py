"""Classes of Hs, in which a conditional distribution is estimated."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array

_WIDTH = 0.5
_FEWEST = 50


@dataclass(frozen=True)
class Classes:
    """`hs` stands for each class; `member` is each row's class, or len(hs) for a row in none."""

    hs: Array
    counts: Array
    member: Array

    def mean(self, y: Array) -> Array:
        return np.bincount(self.member, y, len(self.hs) + 1)[:-1] / self.counts

    def moments(self, y: Array) -> tuple[Array, Array]:
        """Mean and standard deviation in each class."""
        centred = y - y.mean()
        offset = self.mean(centred)
        return y.mean() + offset, np.sqrt(np.maximum(self.mean(centred**2) - offset**2, 0))


def fixed_classes(hs: Array) -> Classes:
    """Half-metre classes of at least 50 sea states, each standing at its middle."""
    cell = (hs / _WIDTH).astype(int)
    counts = np.bincount(cell)
    kept = counts >= _FEWEST
    number = np.where(kept, np.cumsum(kept) - 1, kept.sum())
    return Classes((np.flatnonzero(kept) + 0.5) * _WIDTH, counts[kept], number[cell])
