"""Distributions given by a few quantiles, joined smoothly."""

from dataclasses import dataclass

import numpy as np

from engine.distributions.base import Distribution, normal_logpdf, safe_log
from engine.numerics import Array, Values


@dataclass(frozen=True)
class QuantileCurve(Distribution):
    """A distribution with the quantiles `values[..., k]` (logs if `logged`) at `scores[k]`.

    The pieces are Gregory and Delbourgo's rational quadratics: always monotone, with a continuous
    slope and so a continuous density, and an inverse in closed form. The ends extend linearly.
    """

    scores: Array
    values: Array
    logged: bool = True
    last_slope: float | None = None

    def _piece(self, k: Array) -> tuple[Array, ...]:
        """The start, width, rise, mean slope and end slopes of each point's piece `k`."""
        chords = np.diff(self.values) / np.diff(self.scores)
        inner = 2 / (1 / chords[..., :-1] + 1 / chords[..., 1:])
        last = chords[..., -1:] if self.last_slope is None else np.array([self.last_slope])
        slopes = np.concatenate([chords[..., :1], inner, last], axis=-1)

        def at(table: Array, index: Array) -> Array:
            if table.ndim == 1:
                return table[index]
            rows = np.broadcast_to(table, (*index.shape, table.shape[-1]))
            return np.take_along_axis(rows, index[..., None], axis=-1)[..., 0]

        width, chord = np.diff(self.scores)[k], at(chords, k)
        return at(self.values, k), width, chord * width, chord, at(slopes, k), at(slopes, k + 1)

    def from_normal(self, u: Values) -> Array:
        u = u + np.zeros(self.values.shape[:-1])
        k = np.clip(np.searchsorted(self.scores, u) - 1, 0, len(self.scores) - 2)
        start, width, rise, chord, first, second = self._piece(np.asarray(k))
        along = (u - self.scores[k]) / width
        t = np.clip(along, 0, 1)
        bend = t * (1 - t)
        kink = first + second - 2 * chord
        y = start + rise * (chord * t**2 + first * bend) / (chord + kink * bend)
        y = y + (along - t) * width * np.where(along < 0, first, second)
        return np.exp(y) if self.logged else y

    def _invert(self, x: Values) -> tuple[Array, Array]:
        """The score of x, and the slope of the curve there."""
        y = safe_log(x) if self.logged else np.asarray(x)
        k = (y[..., None] > self.values[..., 1:-1]).sum(axis=-1)
        start, width, rise, chord, first, second = self._piece(np.asarray(k))
        up = (y - start) / rise
        share, kink = np.clip(up, 0, 1), first + second - 2 * chord
        a, b, c = chord - first + share * kink, first - share * kink, chord * share
        t = 2 * c / (b + np.sqrt(b**2 + 4 * a * c))
        bend = t * (1 - t)
        slope = chord**2 * (second * t**2 + 2 * chord * bend + first * (1 - t) ** 2)
        slope = slope / (chord + kink * bend) ** 2
        return self.scores[k] + t * width + (up - share) * rise / slope, slope

    def to_normal(self, x: Values) -> Array:
        return self._invert(x)[0]

    def logpdf(self, x: Values) -> Array:
        score, slope = self._invert(x)
        stretch = np.maximum(x, 1e-300) if self.logged else 1.0
        return normal_logpdf(score) - np.log(slope) - np.log(stretch)
