"""A smooth surface through scattered values: a linear trend plus a Gaussian process."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array

# Trials, chosen by judgement to run from a plain trend to a surface through every point.
_LENGTHS = (0.5, 1.0, 2.0, 4.0)
_NUGGETS = (1e4, 10.0, 1.0, 0.1, 1e-2, 1e-4, 1e-6)
_CHUNK = 5000


def _kernel(a: Array, b: Array) -> Array:
    """The Matérn 5/2 covariance of each row of `a` with each row of `b`."""
    from scipy.spatial.distance import cdist

    r = np.sqrt(5) * cdist(a, b)
    return (1 + r + r**2 / 3) * np.exp(-r)


@dataclass(frozen=True)
class Surface:
    """A fitted surface, with leave-one-out `residuals`. Away from its points it returns to the
    trend, so in logs it extrapolates as a power law."""

    centre: Array
    lengths: Array
    points: Array
    weights: Array
    trend: Array
    residuals: Array

    def __call__(self, x: Array) -> Array:
        rows = (x.reshape(-1, x.shape[-1]) - self.centre) / self.lengths
        parts = [
            _kernel(rows[i : i + _CHUNK], self.points) @ self.weights
            for i in range(0, len(rows), _CHUNK)
        ]
        return (np.concatenate(parts) + self.trend[0] + rows @ self.trend[1:]).reshape(x.shape[:-1])


def fit_surface(x: Array, y: Array) -> Surface:
    """Fit the surface with the least leave-one-out error. Hs and the other variables have separate
    length scales, since a resonance is sharp in the period alone."""
    centre, size, best = x.mean(axis=0), x.std(axis=0), None
    for along_hs in _LENGTHS[1::2]:
        for along_others in _LENGTHS:
            lengths = size * np.r_[along_hs, np.full(x.shape[1] - 1, along_others)]
            points = (x - centre) / lengths
            basis = np.column_stack([np.ones(len(x)), points])
            values, vectors = np.linalg.eigh(_kernel(points, points))
            for nugget in _NUGGETS:
                inverse = vectors / (np.maximum(values, 0) + nugget) @ vectors.T
                to_trend = np.linalg.pinv(basis.T @ inverse @ basis) @ basis.T @ inverse
                smoother = inverse - inverse @ basis @ to_trend
                weights = smoother @ y
                residuals = weights / np.maximum(smoother.diagonal(), 1e-12)
                # A rougher surface has to be clearly better, or it is following noise.
                if best is None or residuals @ residuals < 0.9 * best.residuals @ best.residuals:
                    best = Surface(centre, lengths, points, weights, to_trend @ y, residuals)
    assert best is not None
    return best
