"""Smoothing of a table of quantiles, whose rows are at even steps of ln Hs.

Every function here keeps the quantiles of a row in order, so a smoothed table is still a
distribution with an exact inverse. The constants are chosen by judgement.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtr

from engine.distributions.quantile_curve import QuantileCurve
from engine.numerics import Array, Values

LOG_STEP = 0.005
HEIGHTS = np.exp(np.arange(np.log(0.002), np.log(60), LOG_STEP))
# The high side has more knots, because swell makes its quantiles uneven.
SCORES = np.r_[-8, -6, -4.5, -3.5, -2.75, -2, -1, np.arange(0, 4.1, 0.5), 4.75, 6, 8]
MEDIAN = int(np.searchsorted(SCORES, 0))

_MIDDLES = (SCORES[1:] + SCORES[:-1]) / 2
# Widths are the standard deviations of Gaussian kernels. Those of the gaps between quantiles grow
# towards the high side, where a few spells of swell decide the fit.
_WIDTH = 0.2  # in ln Hs
_GAP_WIDTHS = np.interp(_MIDDLES, [1, 3], [0.28, 0.5])  # in ln Hs
_SCORE_WIDTHS = np.interp(_MIDDLES, [0, 2.5], [0.35, 0.7])  # in normal scores
_BOUND_WIDTH = 0.07  # in ln Hs
_RARE = 1.5, 0.6  # the radius in normal space at which half the smoothing applies, and its spread
_PADDING = 505  # rows; five of the widest kernel's deviations, and a fast length for the FFT


def smoothly_above(x: Array, least: float) -> Array:
    """Return the greater of x and `least`, with the corner rounded off."""
    return least + least / 4 * np.logaddexp(0, 4 * (x / least - 1))


def smooth_centre(values: Array, hs_scores: Array) -> Array:
    """Smooth a column of medians in storms. `hs_scores` is a column of the normal scores of Hs."""
    return values + _rarity(hs_scores, 0.0) * (_blurred(values, _WIDTH) - values)


def smooth_offsets(offsets: Array, hs_scores: Array) -> Array:
    """Smooth the quantiles' distances from the median, across Hs and across the scores."""
    gaps, steps = np.diff(offsets), np.diff(SCORES)
    kernel = steps * np.exp(-0.5 * ((_MIDDLES[:, None] - _MIDDLES) / _SCORE_WIDTHS[:, None]) ** 2)
    even = (gaps / steps) @ (kernel.T / kernel.sum(axis=1)) * steps
    gaps = gaps + _rarity(hs_scores, _MIDDLES) * (_blurred(even, _GAP_WIDTHS) - gaps)
    values = np.pad(gaps.cumsum(axis=1), ((0, 0), (1, 0)))
    return _across_knees(values - values[:, MEDIAN, None], hs_scores)


def smooth_bound(bound: Array) -> Array:
    """Return a smooth column close to a lower bound, and raised where it would cut a corner."""
    smooth, reach = _blurred(bound, _BOUND_WIDTH), round(1.5 * _BOUND_WIDTH / LOG_STEP)
    cut = np.pad(np.maximum(bound - smooth, 0)[:, 0], reach)
    deepest = sliding_window_view(cut, 2 * reach + 1).max(axis=1, keepdims=True)
    # Blurring keeps only 87 % of a plateau that is three deviations wide.
    return smooth + _blurred(deepest, _BOUND_WIDTH) / 0.87


def _across_knees(offsets: Array, hs_scores: Array) -> Array:
    """Shift the quantiles so that a knee in the distribution of Hs leaves no dent in a contour.

    There are knees where the storms join the record, and where cyclones take over. A contour of
    radius β has the score s = √(β² − z²) where Hs has the score z. With z² smoothed it would have
    √(s² + d), where d is what the smoothing takes off z². That does not depend on β, so one shift
    serves all contours. It fades towards the median, and hardly narrows the distribution.
    """
    squares = hs_scores**2
    excess = smoothly_above(2 * np.tanh((squares - _blurred(squares, _WIDTH)) / 2) + 1, 0.7) - 1
    shifted = SCORES * (1 + excess / 2 / (SCORES**2 + 2))
    return QuantileCurve(SCORES, offsets[:, None], logged=False).from_normal(shifted)


def _rarity(hs_scores: Array, scores: Values) -> Array:
    """The share of the smoothing that applies. Common seas are well measured, and get little."""
    radius = np.hypot(np.logaddexp(0, 2 * hs_scores) / 2, scores)
    return ndtr((radius - _RARE[0]) / _RARE[1])


def _blurred(columns: Array, widths: Values) -> Array:
    """Convolve each column with a Gaussian. Beyond its ends, a column is taken as constant."""
    padded = np.pad(columns, ((_PADDING, _PADDING), (0, 0)), "edge")
    frequencies = 2 * np.pi * np.fft.rfftfreq(len(padded), LOG_STEP)[:, None]
    spectrum = np.fft.rfft(padded, axis=0) * np.exp(-0.5 * (frequencies * widths) ** 2)
    return np.fft.irfft(spectrum, len(padded), axis=0)[_PADDING:-_PADDING]
