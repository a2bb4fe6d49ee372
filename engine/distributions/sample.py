"""A sample reduced to what fitting needs, so that a fit costs the same for any record length."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.numerics import Array, ascending

# Neighbours in rank are pooled over this much normal score. That moves fitted parameters in the
# fifth digit at most, and leaves the few hundred most extreme values on their own.
_SCORE_STEP = 0.005


@dataclass(frozen=True)
class Sample:
    """Sorted values, their weights, and their normal scores at plotting positions (i - 0.5) / n."""

    values: Array
    weights: Array
    scores: Array
    size: int
    smallest: float

    @classmethod
    def from_values(cls, x: Array) -> "Sample":
        x = ascending(np.asarray(x, dtype=float))
        n = len(x)
        edges = np.unique(np.round(n * ndtr(np.arange(-7, 7, _SCORE_STEP))).astype(int))
        counts = np.diff(edges)
        values = np.add.reduceat(x, edges[:-1]) / counts
        return cls(values, counts / n, ndtri((edges[:-1] + counts / 2) / n), n, float(x[0]))

    @property
    def mean(self) -> float:
        return float(self.weights @ self.values)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.weights @ (self.values - self.mean) ** 2))
