"""The conditional distribution of the recommended model: smoothed quantiles, with no fixed shape.

Real periods are skewed, bounded by steepness on one side and by swell on the other, so no two
parameters describe them. Here seven quantiles do, each a cubic spline in ln Hs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.distributions.base import Distribution, normal_logpdf
from engine.distributions.empirical import quantile_name
from engine.distributions.quantile_curve import QuantileCurve
from engine.joint.classes import Classes
from engine.joint.model import Term
from engine.numerics import Array
from engine.variables import PERIODS, Variable

SCORES = np.arange(-3.0, 4.0)
_MEDIAN = 3
_KNOTS = 6
# Beyond the record, periods grow as Hs to this power. Theory puts it between 1/3 (limited fetch)
# and 1/2 (constant steepness) and published storm models near 0.4; the few storms of one record
# say less than that.
_STORM_POWER = 0.4
_INDEPENDENT_HOURS = 12.0
_FEWEST_BEYOND = 2
# In deviations of the whole variable: how far a slope may change from knot to knot, and the least
# step from one quantile to the next.
_BEND, _LEAST_STEP = 0.5, 0.1
# In deviations of a class: how far it may miss a curve however full it is.
_MISS = 0.15


def _spline_basis(knots: Array, x: Array) -> Array:
    """Weights that give a cubic spline at x from its values at the knots and its last slope. It is
    level below the first knot, and straight above the last."""
    n, width = len(knots), np.diff(knots)
    # The slopes at the knots are linear in those: system @ slopes = chords @ (values, last slope).
    system, chords, unit = np.zeros((n, n)), np.zeros((n, n + 1)), np.eye(n + 1)
    for i, w in enumerate(width):
        system[i : i + 2, i : i + 2] += np.array([[2, 1], [1, 2]]) / w
        chords[i : i + 2, i : i + 2] += np.array([[-3, 3], [-3, 3]]) / w**2
    system[[0, -1]], chords[0], chords[-1] = np.eye(n)[[0, -1]], 0, unit[-1]
    slopes = np.linalg.solve(system, chords)
    inside = np.clip(x, knots[0], knots[-1])
    k = np.clip(np.searchsorted(knots, inside) - 1, 0, n - 2)
    t, w = ((inside - knots[k]) / width[k])[..., None], width[k][..., None]
    rise = t**2 * (3 - 2 * t)
    basis = (1 - rise) * unit[k] + rise * unit[k + 1]
    basis += w * t * (1 - t) * ((1 - t) * slopes[k] - t * slopes[k + 1])
    basis[..., -1] += np.maximum(x - inside, 0)
    return basis


@dataclass(frozen=True)
class QuantileConditional:
    """`table[i, k]` is the quantile at `SCORES[k]` for Hs = `hs[i]`, as a log if `logged`. Above
    the last Hs every quantile rises by `power` per unit of ln Hs."""

    hs: Array
    table: Array
    power: float
    logged: bool

    def given(self, hs: Array) -> Distribution:
        basis = _spline_basis(np.log(self.hs), np.log(np.maximum(hs, 1e-9)))
        values = basis[..., :-1] @ self.table + basis[..., -1:] * self.power
        # Between knots a spline can dip, so steps are kept positive by a smooth floor.
        floor = np.diff(self.table).min() / 4
        steps = floor * np.logaddexp(0, np.diff(values) / floor)
        below, above = (
            np.cumsum(steps[..., _MEDIAN - 1 :: -1], -1),
            np.cumsum(steps[..., _MEDIAN:], -1),
        )
        median = values[..., _MEDIAN, None]
        # One more score each side. A last step that is long, as when rare swell arrives, is a jump
        # to another kind of sea and no trend, so the next is no longer than the mean step.
        last = [
            side[..., -1:]
            + _soft_least(side[..., -1:] - side[..., -2:-1], side[..., -1:] / _MEDIAN)
            for side in (below, above)
        ]
        offsets = np.concatenate([-last[0], -below[..., ::-1], 0 * median, above, last[1]], -1)
        return QuantileCurve(
            np.r_[SCORES[0] - 1, SCORES, SCORES[-1] + 1], median + offsets, self.logged
        )

    def terms(self, of: Variable) -> tuple[Term, ...]:
        table = np.exp(self.table) if self.logged else self.table
        rows = [
            Term(f"at Hs = {hs:.4g} m", "", dict(zip(map(quantile_name, SCORES), row, strict=True)))
            for hs, row in zip(self.hs, table.tolist(), strict=True)
        ]
        growth = "in proportion to Hs^power" if self.logged else "rising by power times ln Hs"
        return (
            Term(f"{of.symbol} given Hs", "quantiles q at the percentages shown, joined smoothly"),
            *rows,
            Term("at higher Hs", f"the last row, {growth}", {f"{of.key}.power": self.power}),
        )


def _soft_least(a: Array, b: Array) -> Array:
    return ((a**-4 + b**-4) / 2) ** -0.25


def fit_quantiles(
    classes: Classes,
    hs: Array,
    y: Array,
    of: Variable,
    *,
    row_hours: float,
    power: float | None = None,
) -> QuantileConditional:
    """Penalised least squares through the class quantiles, each weighted by its precision."""
    y, log_hs = np.log(y) if of.positive else y, np.log(hs)
    x, scale = classes.mean(log_hs), float(y.std())
    # Take out the trend within each class, or the wide top class would look too scattered.
    trend = np.gradient(classes.mean(y), x)
    trend = np.clip(trend, 0, 0.5) if of.key in PERIODS else trend
    level = y - trend[classes.member] * (log_hs - x[classes.member])
    # A class shows its quantiles only so far out; beyond, they go on in proportion.
    reach = -ndtri(np.minimum(_FEWEST_BEYOND / classes.counts, 0.25))[:, None]
    shown = np.clip(SCORES, -reach, reach)
    found = classes.quantiles(level, shown)
    median = found[:, _MEDIAN, None]
    found = median + (found - median) * np.maximum(np.abs(SCORES) / reach, 1)

    independent = classes.counts[:, None] * min(row_hours / _INDEPENDENT_HOURS, 1.0)
    scatter = np.maximum((found[:, -2] - found[:, 1])[:, None] / 4, 2 * _LEAST_STEP * scale)
    noise = ndtr(shown) * ndtr(-shown) * np.exp(-2 * normal_logpdf(shown)) / independent
    weights = 1 / np.sqrt(scatter**2 * (noise + (_MISS * (1 + np.abs(SCORES))) ** 2))
    if power is None and of.key in PERIODS:
        power = _STORM_POWER
    elif power is None:
        rough = x >= min(x[-1] - np.log(2), x[-2])
        power = float(np.polyfit(x[rough], median[rough, 0], 1, w=weights[rough, _MEDIAN])[0])

    knots = np.linspace(x[0], x[-1], min(_KNOTS, len(x)))
    basis = _spline_basis(knots, x)
    bends = np.diff(np.eye(len(knots)), 2, axis=0) / (knots[1] - knots[0]) / (_BEND * scale)
    table = np.empty((len(knots), len(SCORES)))
    for k, w in enumerate(weights.T):
        design = np.vstack([basis[:, :-1] * w[:, None], bends])
        target = np.r_[(found[:, k] - basis[:, -1] * power) * w, np.zeros(len(bends))]
        table[:, k] = np.linalg.lstsq(design, target)[0]
    for side in (-1, 1):
        for k in range(_MEDIAN + side, _MEDIAN + side * (_MEDIAN + 1), side):
            step = np.maximum(side * (table[:, k] - table[:, k - side]), _LEAST_STEP * scale)
            table[:, k] = table[:, k - side] + side * step
    return QuantileConditional(np.exp(knots), table, power, of.positive)
