"""The generalised Pareto distribution of excesses over a threshold. A positive shape is a heavy
tail.

Estimators take one sample per row, padded with NaN, so a thousand resamples cost one array call.
"""

import numpy as np
from scipy.special import exprel

from engine.numerics import Array, Values, minimise_each


def excess_exceeded(p: Values, shape: Values, scale: Values) -> Array:
    """The excess that is exceeded with probability p."""
    return scale * -np.log(p) * exprel(-shape * np.log(p))


def excess_hazard(excess: Values, shape: Values, scale: Values) -> Array:
    """Minus the log of the probability of exceeding; infinite beyond an end. It carries on below
    zero, which makes it the reduced variate of the GEV too."""
    z = np.asarray(excess) / scale
    shape = np.where(np.abs(shape) < 1e-12, 1e-12, shape)
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(shape * z, -1)) / shape


def maximum_likelihood(
    excess: Array, shapes: tuple[float, float] = (-1.0, 1.5)
) -> tuple[Array, Array]:
    """Shape and scale. For a given ratio of the two the best shape has a closed form (Grimshaw
    1993), which leaves a search in one variable. Below a shape of -1 the likelihood has no
    maximum."""
    count, largest = np.isfinite(excess).sum(axis=1), np.nanmax(excess, axis=1)
    relative = np.nan_to_num(excess) / largest[:, None]

    def fit(position: Array) -> tuple[Array, Array, Array]:
        """`position` is ln(1 + ratio * largest), which may be any number."""
        ratio = np.expm1(np.where(np.abs(position) < 1e-9, -1e-9, position))
        mean = np.log1p(ratio[:, None] * relative).sum(axis=1) / count
        shape = np.clip(mean, shapes[0], max(shapes[1], 1e-300))
        return shape, shape / ratio, np.log(shape / ratio) + mean * (1 + 1 / shape)

    highest = 8.0 if shapes[1] > 0 else -1e-6
    shape, scale, _ = fit(minimise_each(lambda x: fit(x)[2], np.full(len(count), -12.0), highest))
    return shape, scale * largest
