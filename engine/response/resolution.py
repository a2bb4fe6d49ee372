"""Checks that the frequencies of an RAO or a QTF are closely enough spaced.

Each check recomputes the response with another interpolation of the same points, and warns if the
two differ. `wave_density` is the spectral density of the design sea states on `spectra.OMEGA`, by
state and cell. Neither check can see a peak that leaves no trace at the points.
"""

import numpy as np

from engine.errors import Note, caution
from engine.numerics import Array
from engine.response.qtf_grid import bracket, on_cells
from engine.response.spectra import OMEGA, WIDTHS, cell_means

# Tolerated changes of the standard deviation, set to catch errors of 5 % in damped oscillators and
# in closed-form QTFs. A QTF's is larger, as doubling a step multiplies the error.
_MOST_RAO_CHANGE, _MOST_QTF_CHANGE = 0.04, 0.15
_LEAST_DAMPING = 0.01  # share of critical, for a peak whose points set no limit to its height
_ZERO = 1e-6  # share of the largest amplitude
_FEWEST_TO_THIN = 4  # frequencies needed to drop every second one


def coarse_rao(omega: Array, amplitudes: Array, wave_density: Array) -> Note | None:
    """Warn if linear interpolation of an RAO misjudges a resonance that matters."""
    if len(omega) < 3 or not amplitudes.any():
        return None
    amplitudes = np.abs(amplitudes) / np.abs(amplitudes).max()
    cells = np.atleast_2d(wave_density) * WIDTHS
    straight = cell_means(lambda at: np.interp(at, omega, amplitudes, left=0, right=0) ** 2)
    resonant = cell_means(lambda at: _resonant_gain(omega, amplitudes, at))
    changes = _changes(cells @ resonant, cells @ straight)
    state = changes.argmax()
    if changes[state] <= _MOST_RAO_CHANGE:
        return None
    worst = OMEGA[(cells[state] * np.abs(resonant - straight)).argmax()]
    lower = bracket(omega, np.array([worst]))[0][0]
    longest, long, short, shortest = 2 * np.pi / omega.take(lower + np.arange(-1, 3), mode="clip")
    return caution(
        f"The RAO is too coarse for a resonance: it has no point between {short:.3g} and "
        f"{long:.3g} s. A resonance curve through its points, in place of straight lines, changes "
        f"the response in a design sea state by {100 * changes[state]:.0f} %. Compute the RAO at "
        f"more periods from {shortest:.3g} to {longest:.3g} s, with realistic damping."
    )


def coarse_qtf(
    omega: Array, values: Array, natural_period: float, wave_density: Array
) -> Note | None:
    """Warn if the slow drift at the mooring's resonance is sensitive to interpolating the QTF.

    The step alone does not tell: a smooth QTF tolerates one far wider than the mooring's natural
    frequency, and one with a resonance of the body does not. So the drift is recomputed from every
    second frequency. A vector of mean drift has no difference frequency, and passes.
    """
    if values.ndim == 1:
        return None
    count, natural = len(omega), 2 * np.pi / natural_period
    if count < _FEWEST_TO_THIN:
        return caution(
            f"The QTF has only {count} frequencies, so the slow drift is sensitive to the "
            f"interpolation between them. Compute it in steps of about {natural:.2g} rad/s, the "
            "mooring's natural frequency."
        )
    partner = np.minimum(np.searchsorted(OMEGA, OMEGA + natural), len(OMEGA) - 1)
    density = np.atleast_2d(wave_density)
    beats = density * density[:, partner] * WIDTHS

    def force_squared(kept: Array) -> Array:
        """Return |QTF|² between each cell and the one that beats with it at resonance."""
        qtf = on_cells(omega[kept], values[np.ix_(kept, kept)])
        return np.abs(qtf[np.arange(len(OMEGA)), partner]) ** 2

    whole = force_squared(np.arange(count))
    halves = np.array([force_squared(np.r_[0, first : count - 1 : 2, -1]) for first in (1, 2)])
    changes = _changes(halves @ beats.T, beats @ whole).max(axis=0)
    state = changes.argmax()
    if changes[state] <= _MOST_QTF_CHANGE:
        return None
    worst = OMEGA[(beats[state] * np.abs(halves - whole).max(axis=0)).argmax()] + natural / 2
    step = np.diff(omega)[bracket(omega, np.array([worst]))[0][0]]
    return caution(
        f"The QTF is too coarse near a wave period of {2 * np.pi / worst:.3g} s, so the slow "
        f"drift is sensitive to the interpolation. Its step there is {step:.2g} rad/s, and the "
        f"mooring resonates at {natural:.2g} rad/s. Leaving out every second frequency changes "
        f"the slow drift in a design sea state by {100 * changes[state]:.0f} %. Compute the QTF "
        f"there in steps of {step / 3:.2g} rad/s or less, with realistic damping of heave and "
        "pitch."
    )


def _changes(variance: Array, reference: Array) -> Array:
    """Return the relative difference in standard deviation from `reference`."""
    return np.abs(np.sqrt(np.maximum(variance, 1e-200) / np.maximum(reference, 1e-200)) - 1)


def _resonant_gain(omega: Array, amplitudes: Array, at: Array) -> Array:
    """The squared amplitude on resonance curves through the points, or on straight lines where
    none fits. For an oscillator, 1 / amplitude² is exactly a parabola in omega².

    An interval beside a peak takes the parabola of that peak. Any other takes the flatter of those
    at its two ends, so that a zero of the RAO does not pass for the flank of a resonance.
    """
    x, inverse = omega**2, np.maximum(amplitudes, _ZERO) ** -2.0
    slopes = np.diff(inverse) / np.diff(x)
    # No oscillator passes through zero.
    clear = np.min([amplitudes[:-2], amplitudes[1:-1], amplitudes[2:]], axis=0) > _ZERO
    at_points = np.pad(np.where(clear, np.diff(slopes) / (x[2:] - x[:-2]), 0), 1, mode="edge")
    peak = np.pad((slopes[:-1] < 0) & (slopes[1:] >= 0), 1)
    left, right = at_points[:-1], at_points[1:]
    curvature = np.select([peak[:-1], peak[1:]], [left, right], np.minimum(left, right))

    i = bracket(omega, at)[0]
    parabola = inverse[i] + (at**2 - x[i]) * (slopes[i] + curvature[i] * (at**2 - x[i + 1]))
    lightly_damped = np.abs(curvature[i]) * (2 * _LEAST_DAMPING * at**2) ** 2
    floor = np.minimum(lightly_damped, np.minimum(inverse[i], inverse[i + 1]))
    fits = (curvature[i] > 0) & (omega[0] < at) & (at < omega[-1])
    straight = np.interp(at, omega, amplitudes, left=0, right=0) ** 2
    return np.divide(1, np.maximum(parabola, floor), out=straight, where=fits)
