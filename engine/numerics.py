"""Array types, constants and the whole-array searches that the engine shares."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any  # a number, or an array that broadcasts like one

GRAVITY = 9.81
HOURS_PER_YEAR = 8760.0


def minimise(
    cost: Callable[..., Array],
    bounds: Sequence[tuple[float, float]],
    *,
    first: int = 41,
    rounds: int = 12,
) -> Array:
    """Global minimum of a cost of one or two arguments inside a box.

    `cost` takes one flat array per argument. A grid of `first` points a side finds the valley, and
    each round narrows the bracket fourfold. Unlike a local optimiser it needs no starting point,
    and it costs a dozen array calls rather than a hundred scalar ones.
    """
    lowest, highest = np.array(bounds, dtype=float).T
    low, high, count = lowest, highest, first
    for _ in range(rounds + 1):
        axes = np.linspace(low, high, count).T
        grid = np.reshape(np.meshgrid(*axes), (len(axes), -1))
        with np.errstate(all="ignore"):
            costs = cost(*grid)
        best = grid[:, np.argmin(np.where(np.isnan(costs), np.inf, costs))]
        step = (high - low) / (count - 1)
        low, high, count = np.maximum(best - step, lowest), np.minimum(best + step, highest), 9
    return best
