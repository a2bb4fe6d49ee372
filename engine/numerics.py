"""Array types, constants and the whole-array searches that the engine shares."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from engine.interruption import checkpoint

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any  # a number, or an array that broadcasts like one

GRAVITY = 9.81
HOURS_PER_YEAR = 8760.0
_GOLDEN = (5**0.5 - 1) / 2


def ascending(x: Array) -> Array:
    return x if (x[1:] >= x[:-1]).all() else np.sort(x)


def minimise(
    cost: Callable[..., Array],
    bounds: Sequence[tuple[float, float]],
    *,
    first: int = 41,
    rounds: int = 12,
    later: int = 9,
) -> Array:
    """Return the global minimum of a cost of one or two arguments inside a box.

    `cost` takes one flat array per argument. A grid of `first` points a side finds the valley, and
    each round of `later` points narrows the bracket. Unlike a local optimiser it needs no starting
    point, and it costs a dozen array calls rather than a hundred scalar ones.
    """
    lowest, highest = np.array(bounds, dtype=float).T
    low, high, count = lowest, highest, first
    for _ in range(rounds + 1):
        checkpoint()
        axes = np.linspace(low, high, count).T
        grid = np.reshape(np.meshgrid(*axes), (len(axes), -1))
        with np.errstate(all="ignore"):
            costs = cost(*grid)
        best = grid[:, np.argmin(np.where(np.isnan(costs), np.inf, costs))]
        step = (high - low) / (count - 1)
        low, high, count = np.maximum(best - step, lowest), np.minimum(best + step, highest), later
    return best


def solve_increasing(
    function: Callable[[Array], Array],
    low: Values,
    high: Values,
    *,
    tolerance: float = 1e-11,
    precision: float = 1e-14,
) -> Array:
    """Return the root of each element of an increasing array function, or else the nearer limit. It
    uses false position with the Illinois rule, and bisects where the function is infinite."""
    # SciPy's elementwise.find_root takes twice as long, and 0.3 s or more to import.
    with np.errstate(all="ignore"):
        below, above = function(np.asarray(low, float)), function(np.asarray(high, float))
        low, high = low + np.zeros_like(below), high + np.zeros_like(above)
        low, high = np.where(above <= 0, high, low), np.where(below >= 0, low, high)
        side = np.zeros_like(low)
        for _ in range(100):
            checkpoint()
            share = below / (below - above)
            x = low + np.where((share > 0) & (share < 1), share, 0.5) * (high - low)
            value = function(x)
            if not np.any((np.abs(value) > tolerance) & (high - low > precision * np.abs(x))):
                break
            up = value > 0
            below = np.where(up, np.where(side > 0, below / 2, below), value)
            above = np.where(up, value, np.where(side < 0, above / 2, above))
            low, high, side = np.where(up, low, x), np.where(up, x, high), np.where(up, 1, -1)
    return x


def normal_nodes(count: int) -> tuple[Array, Array]:
    """Gauss–Hermite scores and weights, for means over a standard normal variable."""
    scores, weights = np.polynomial.hermite_e.hermegauss(count)
    return scores, weights / weights.sum()


def minimise_each(
    cost: Callable[[Array], Array], low: Values, high: Values, *, first: int = 15, rounds: int = 22
) -> Array:
    """Solve many one-dimensional minimisations at once: a coarse scan, then golden sections."""
    # SciPy's elementwise.find_minimum needs a bracket, and takes 4 times as long for one fit.
    with np.errstate(all="ignore"):
        grid = np.linspace(low, high, first)
        best = np.nan_to_num(np.array([cost(x) for x in grid]), nan=np.inf).argmin(axis=0)
        neighbours = np.clip([best - 1, best + 1], 0, first - 1)
        low, high = np.take_along_axis(grid, neighbours, axis=0)
        x = low + _GOLDEN * (high - low)
        value = cost(x)
        for _ in range(rounds):
            checkpoint()
            other = low + high - x
            other_value = cost(other)
            better = other_value < value
            loser, x = np.where(better, x, other), np.where(better, other, x)
            value = np.where(better, other_value, value)
            low, high = np.where(loser < x, loser, low), np.where(loser < x, high, loser)
    return x


def best_direction(value: Callable[[Array], Array], dimensions: int) -> Array:
    """Return the unit vector of greatest value, by a fixed random search that keeps narrowing."""
    scatter = np.random.default_rng(0).standard_normal((500 * dimensions, dimensions))
    best, candidates = np.zeros(dimensions), scatter
    for turn in range(22):
        candidates = candidates / np.linalg.norm(candidates, axis=1, keepdims=True)
        best = candidates[np.nanargmax(value(candidates))]
        nudges = 0.15 * 0.7**turn * scatter[40 * turn : 40 * turn + 30 * dimensions]
        candidates = np.vstack([best, best + nudges])
    return best


def lattice(count: int, dimensions: int) -> Array:
    """Standard normal points that are spread far more evenly than random ones (Kronecker)."""
    # The root of x^d = x + 1 is to d - 1 dimensions what the golden ratio is to one.
    root = solve_increasing(lambda x: x**dimensions - x - 1, 1, 2, tolerance=1e-15)
    steps = np.r_[1 / count, root ** -np.arange(1.0, dimensions)]
    return ndtri((np.arange(count) + 0.5)[:, None] * steps % 1)
