"""The marginal of the recommended model: the record's own distribution, with a Weibull tail."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.distributions.base import Distribution, hazard, normal_logpdf, score_of_hazard
from engine.distributions.families import Weibull
from engine.distributions.quantile_curve import QuantileCurve
from engine.distributions.sample import Sample
from engine.numerics import Array, Values

FEWEST_ROWS = 1000
# The knots are chosen by judgement: enough to follow a site's shape, too few to follow one storm.
_BODY_SCORES = (-3.0, -2.0, -1.0, 0.0, 1.0)
_ROUGH_SHARE = 0.05  # above the body's last knot
_FEWEST_ABOVE = 15  # rows, and hours, above the last knot of all
_UPPER_KNOTS = 3


@dataclass(frozen=True)
class BodyAndTail(Distribution):
    """A smooth curve through `quantiles` at the normal `scores`, with a Weibull tail of the given
    `shape` above the last. No value is below `floor`."""

    scores: tuple[float, ...]
    quantiles: tuple[float, ...]
    shape: float
    floor: float = 0.0

    @property
    def tail(self) -> Weibull:
        scale = (self.quantiles[-1] - self.floor) / hazard(self.scores[-1]) ** (1 / self.shape)
        return Weibull(float(scale), self.shape, self.floor)

    @property
    def _body(self) -> QuantileCurve:
        joint = self.quantiles[-1]
        # The body ends with the tail's slope, dx/du = φ(u) / f(x), so the density has no jump.
        slope = np.exp(normal_logpdf(self.scores[-1]) - self.tail.logpdf(joint))
        logs = np.log(np.array(self.quantiles) - self.floor)
        log_slope = float(slope / (joint - self.floor))
        return QuantileCurve(np.array(self.scores), logs, last_slope=log_slope)

    def from_normal(self, u: Values) -> Array:
        body = self.floor + self._body.from_normal(u)
        return np.where(np.greater(u, self.scores[-1]), self.tail.from_normal(u), body)

    def to_normal(self, x: Values) -> Array:
        body = self._body.to_normal(np.subtract(x, self.floor))
        return np.where(np.greater(x, self.quantiles[-1]), self.tail.to_normal(x), body)

    def logpdf(self, x: Values) -> Array:
        body = self._body.logpdf(np.subtract(x, self.floor))
        return np.where(np.greater(x, self.quantiles[-1]), self.tail.logpdf(x), body)

    def describe(self) -> tuple[str, str, dict[str, float]]:
        equation = (
            "quantiles q at the percentages shown, joined smoothly; from the last, a Weibull: "
            f"F(x) = 1 − exp(−((x − {self.floor:g}) / {self.tail.scale:.5g})^shape)"
        )
        body = dict(zip(map(quantile_name, self.scores), self.quantiles, strict=True))
        return "Empirical body, Weibull tail", equation, body | {"shape": self.shape}


def quantile_name(score: float) -> str:
    """A quantile's name, such as q50 or q99.987, with three digits of whichever tail it is in."""
    decimals = 2 - int(np.floor(np.log10(100 * ndtr(-abs(score)))))
    return f"q{round(100 * float(ndtr(score)), decimals):.10g}"


def fit_body_and_tail(sample: Sample, *, floor: float = 0.0, row_hours: float = 1.0) -> BodyAndTail:
    """Fit the empirical distribution as far as the data reach, and a Weibull tail beyond.

    The last quantile has 15 sea states above it. The tail is the straight line on Weibull paper
    from the 84 % point through that one. A tail with a free curvature would follow the few highest
    storms, and extrapolate their sampling error to 10,000 years.
    """
    logs, hazards = np.log(_untied(sample) - floor), hazard(sample.scores)
    # Upper knots are evenly spaced in hazard, H = -ln(probability of exceedance).
    first = -np.log(_ROUGH_SHARE)
    last = max(np.log(sample.size * min(row_hours, 1) / _FEWEST_ABOVE), first + 1)
    upper = np.linspace(first, last, _UPPER_KNOTS + 1)[1:]
    body = [z for z in _BODY_SCORES if ndtr(z) * sample.size >= 5] + [float(score_of_hazard(first))]
    rough_weights = np.where(hazards > first, sample.weights, 0.0)
    upper_logs = [_local_line(hazards, logs, rough_weights, at) for at in upper]
    knots = np.r_[np.interp(body, sample.scores, logs), upper_logs]
    least_rise = 1e-3 * np.arange(len(knots))  # a flat piece would have no inverse
    knots = np.maximum.accumulate(knots - least_rise) + least_rise
    # On Weibull paper, ln H = shape ln(x - floor) + constant.
    anchor = len(body) - 2  # the 84 % point
    shape = np.log(last / hazard(body[anchor])) / (knots[-1] - knots[anchor])
    scores = (*body, *score_of_hazard(upper).tolist())
    return BodyAndTail(scores, tuple((floor + np.exp(knots)).tolist()), float(shape), floor)


def _local_line(hazards: Array, logs: Array, weights: Array, at: float) -> float:
    """Smooth `logs` at the hazard `at` by a line on Weibull paper, over a factor e in rarity."""
    nearby = weights * np.exp(-0.5 * (hazards - at) ** 2)
    return float(np.polyfit(np.log(hazards / at), logs, 1, w=np.sqrt(nearby))[1])


def _untied(sample: Sample) -> Array:
    """Break the ties of rounded values by placing each at the middle of its run."""
    _, first, member = np.unique(np.round(sample.values, 9), return_index=True, return_inverse=True)
    probability = np.cumsum(sample.weights) - sample.weights / 2
    shares = np.bincount(member, sample.weights)
    middles = np.bincount(member, probability * sample.weights) / shares
    return np.interp(sample.scores, ndtri(middles), sample.values[first])
