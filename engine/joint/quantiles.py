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
_MEDIAN = 3  # its place in SCORES
# Beyond the record, periods grow as Hs to this power. Theory puts it between 1/3 (limited fetch)
# and 1/2 (constant steepness) and published storm models near 0.4; the few storms of one record
# say less than that.
_STORM_POWER = 0.4
# The rest are chosen by judgement, to follow full classes closely and thin ones loosely.
_KNOTS = 6
_INDEPENDENT_HOURS = 12.0  # rows this far apart count as independent
_FEWEST_BEYOND = 2  # rows of a class beyond the furthest quantile that is read from it
_BEND = 0.5  # allowed change of slope between knots, in standard deviations of the variable
_LEAST_STEP = 0.1  # least gap between quantiles, in the same unit
_MISS = 0.15  # least misfit of a class, in its own standard deviations


def _spline_basis(knots: Array, x: Array) -> Array:
    """Return the weights that give a cubic spline at x from its knot values and last slope. The
    spline is constant below the first knot, and linear above the last."""
    # SciPy's CubicSpline agrees to 1e-15, but its import would add 0.3 s to every command.
    count, widths = len(knots), np.diff(knots)
    # The slopes at the knots are linear in those: system @ slopes = chords @ (values, last slope).
    system, chords, unit = np.zeros((count, count)), np.zeros((count, count + 1)), np.eye(count + 1)
    for i, width in enumerate(widths):
        system[i : i + 2, i : i + 2] += np.array([[2, 1], [1, 2]]) / width
        chords[i : i + 2, i : i + 2] += np.array([[-3, 3], [-3, 3]]) / width**2
    system[[0, -1]], chords[0], chords[-1] = np.eye(count)[[0, -1]], 0, unit[-1]
    slopes = np.linalg.solve(system, chords)
    # The cubic Hermite form, at the fraction t of the way along each x's piece.
    inside = np.clip(x, knots[0], knots[-1])
    piece = np.clip(np.searchsorted(knots, inside) - 1, 0, count - 2)
    width = widths[piece][..., None]
    t = (inside - knots[piece])[..., None] / width
    rise = t**2 * (3 - 2 * t)
    basis = (1 - rise) * unit[piece] + rise * unit[piece + 1]
    basis += width * t * (1 - t) * ((1 - t) * slopes[piece] - t * slopes[piece + 1])
    basis[..., -1] += np.maximum(x - inside, 0)
    return basis


@dataclass(frozen=True)
class QuantileConditional:
    """Quantiles as splines in ln Hs. `table[i, k]` is the one at `SCORES[k]` for Hs = `hs[i]`, as a
    log if `logged`. Above the last Hs every quantile rises by `power` per unit of ln Hs."""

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
        below = _extended(np.cumsum(steps[..., _MEDIAN - 1 :: -1], -1))
        above = _extended(np.cumsum(steps[..., _MEDIAN:], -1))
        median = values[..., _MEDIAN, None]
        offsets = np.concatenate([-below[..., ::-1], 0 * median, above], -1)
        scores = np.r_[SCORES[0] - 1, SCORES, SCORES[-1] + 1]
        return QuantileCurve(scores, median + offsets, self.logged)

    def terms(self, of: Variable) -> tuple[Term, ...]:
        table = np.exp(self.table) if self.logged else self.table
        rows = [
            Term(f"at Hs = {hs:.4g} m", "", dict(zip(map(quantile_name, SCORES), row, strict=True)))
            for hs, row in zip(self.hs, table.tolist(), strict=True)
        ]
        growth = "in proportion to Hs^power" if self.logged else "rising by power times ln Hs"
        return (
            Term(f"{of.symbol} given Hs", "fitted quantiles q, joined smoothly"),
            *rows,
            Term(
                "at higher Hs",
                f"the quantiles of the top class, {growth}",
                {f"{of.key}.power": self.power},
            ),
        )


def _extended(distances: Array) -> Array:
    """Extend one side's distances from the median by one score. A long last step, as from rare
    swell, is not a trend, so the new step is a smooth minimum of it and the mean step."""
    furthest = distances[..., -1:]
    last_step, mean_step = furthest - distances[..., -2:-1], furthest / _MEDIAN
    next_step = ((last_step**-4 + mean_step**-4) / 2) ** -0.25
    return np.concatenate([distances, furthest + next_step], -1)


def fit_quantiles(
    classes: Classes,
    hs: Array,
    y: Array,
    of: Variable,
    *,
    row_hours: float,
    power: float | None = None,
) -> QuantileConditional:
    """Fit splines in Hs through the class quantiles of y, weighted by their precision."""
    y = np.log(y) if of.positive else y
    log_hs = np.log(hs)
    centres, sd = classes.mean(log_hs), float(y.std())
    # Take out the trend within each class, or the wide top class would look too scattered.
    trend = np.gradient(classes.mean(y), centres)
    trend = np.clip(trend, 0, 0.5) if of.key in PERIODS else trend  # 0.5 is constant steepness
    detrended = y - trend[classes.member] * (log_hs - centres[classes.member])
    quantiles, read_at = _class_quantiles(classes, detrended)
    independent = classes.counts * min(row_hours / _INDEPENDENT_HOURS, 1.0)
    weights = _precision(quantiles, read_at, independent, sd)
    if power is None and of.key in PERIODS:
        power = _STORM_POWER
    elif power is None:  # the slope of the median, over the classes above half the top one's Hs
        top = centres >= min(centres[-1] - np.log(2), centres[-2])
        medians = quantiles[top, _MEDIAN]
        power = float(np.polyfit(centres[top], medians, 1, w=weights[top, _MEDIAN])[0])
    knots = np.linspace(centres[0], centres[-1], min(_KNOTS, len(centres)))
    table = _smooth(knots, centres, quantiles, weights, power, sd)
    return QuantileConditional(np.exp(knots), _uncrossed(table, sd), power, of.positive)


def _class_quantiles(classes: Classes, y: Array) -> tuple[Array, Array]:
    """Each class's quantiles at `SCORES`, and the scores they were read at. A class reaches only
    to some score r; beyond it, q(z) = median + (q(r) - median) |z| / r."""
    reach = -ndtri(np.minimum(_FEWEST_BEYOND / classes.counts, 0.25))[:, None]
    read_at = np.clip(SCORES, -reach, reach)
    quantiles = classes.quantiles(y, read_at)
    median = quantiles[:, _MEDIAN, None]
    return median + (quantiles - median) * np.maximum(np.abs(SCORES) / reach, 1), read_at


def _precision(quantiles: Array, scores: Array, independent: Array, sd: float) -> Array:
    """One over each quantile's standard error. In deviations of its class, its variance is the
    standard p (1 - p) / (n φ(z)²) of n independent rows, plus an allowance for misfit."""
    class_sd = np.maximum((quantiles[:, -2] - quantiles[:, 1])[:, None] / 4, 2 * _LEAST_STEP * sd)
    noise = ndtr(scores) * ndtr(-scores) * np.exp(-2 * normal_logpdf(scores)) / independent[:, None]
    return 1 / np.sqrt(class_sd**2 * (noise + (_MISS * (1 + np.abs(SCORES))) ** 2))


def _smooth(
    knots: Array, centres: Array, quantiles: Array, weights: Array, power: float, sd: float
) -> Array:
    """Return, for each score, the knot values of the spline that minimises Σ (weight (quantile -
    spline))² + Σ (change of slope / (_BEND sd))²."""
    basis = _spline_basis(knots, centres)
    bends = np.diff(np.eye(len(knots)), 2, axis=0) / (knots[1] - knots[0]) / (_BEND * sd)
    columns = []
    for quantile, weight in zip(quantiles.T, weights.T, strict=True):
        design = np.vstack([basis[:, :-1] * weight[:, None], bends])
        target = np.r_[(quantile - basis[:, -1] * power) * weight, np.zeros(len(bends))]
        columns.append(np.linalg.lstsq(design, target)[0])
    return np.column_stack(columns)


def _uncrossed(table: Array, sd: float) -> Array:
    """The table with each quantile at least `_LEAST_STEP` further out than the one before."""
    table = table.copy()
    for side in (-1, 1):
        for outer in _MEDIAN + side * np.arange(1, _MEDIAN + 1):
            inner = table[:, outer - side]
            step = np.maximum(side * (table[:, outer] - inner), _LEAST_STEP * sd)
            table[:, outer] = inner + side * step
    return table
