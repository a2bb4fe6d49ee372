"""Classes of Hs, in which a conditional distribution is estimated."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from engine.numerics import Array, ascending
from engine.registry import Registry

_WIDTH, _FEWEST = 0.5, 50  # metres and sea states, as in the OMAE2020 model
# Edges of the adaptive classes in normal score, from the top down. Chosen by judgement: calm seas
# matter little to design, so all below -1.5 share one class.
_EDGE_SCORES = np.arange(5, -1.51, -0.25)


@dataclass(frozen=True)
class Classes:
    """Classes of Hs: each one's representative Hs and row count, and the class that each row is a
    `member` of, which is len(hs) for a row in none."""

    hs: Array
    counts: Array
    member: Array

    def mean(self, y: Array) -> Array:
        return np.bincount(self.member, y, len(self.hs) + 1)[:-1] / self.counts

    def moments(self, y: Array) -> tuple[Array, Array]:
        """Return the mean and standard deviation in each class."""
        centred = y - y.mean()
        offset = self.mean(centred)
        variance = np.maximum(self.mean(centred**2) - offset**2, 0)
        return y.mean() + offset, np.sqrt(variance * self.counts / (self.counts - 1))

    def quantiles(self, y: Array, scores: Array) -> Array:
        """Quantiles of y, a row per class and a column per score. `scores` may differ by class."""
        # One sort orders every class at once.
        span = float(np.ptp(y)) + 1
        ordered = np.sort(y - y.min() + span * self.member)
        counts, number = self.counts[:, None], np.arange(len(self.hs))[:, None]
        start = np.cumsum(counts)[:, None] - counts
        rank = start + np.clip(counts * ndtr(scores) - 0.5, 0, counts - 1)
        below, above = ordered[np.floor(rank).astype(int)], ordered[np.ceil(rank).astype(int)]
        return below + (above - below) * (rank % 1) + y.min() - span * number


def fixed_classes(hs: Array) -> Classes:
    """Return half-metre classes of at least 50 sea states, each represented by its midpoint."""
    cell = (hs / _WIDTH).astype(int)
    counts = np.bincount(cell)
    kept = counts >= _FEWEST
    number = np.where(kept, np.cumsum(kept) - 1, kept.sum())
    return Classes((np.flatnonzero(kept) + 0.5) * _WIDTH, counts[kept], number[cell])


def adaptive_classes(hs: Array) -> Classes:
    """Return classes of equal width in normal score: narrow where data are dense, and wide in
    storms. Each is represented by its mean Hs, and every row is in one."""
    ordered, count = ascending(hs), len(hs)
    fewest = int(np.clip(count // 8, 5, _FEWEST))
    ranks = [count]
    for rank in np.round(count * ndtr(_EDGE_SCORES)).astype(int):
        # Equal values stay together.
        rank = int(np.searchsorted(ordered, ordered[min(rank, count - 1)]))
        if min(ranks[-1] - rank, rank) >= fewest:
            ranks.append(rank)
    member = np.searchsorted(ordered[ranks[:0:-1]], hs, side="right")
    counts = np.bincount(member)
    return Classes(np.bincount(member, hs) / counts, counts, member)


@dataclass(frozen=True)
class Classing:
    label: str
    build: Callable[[Array], Classes]


CLASSES = Registry(
    "kind of classes",
    {
        "adaptive": Classing("Adapted to the data", adaptive_classes),
        "fixed": Classing("0.5 m wide, at least 50 sea states", fixed_classes),
    },
    about="classes",
)
