"""An independent check of the responses: simulate the waves, and solve for the motion in time."""

import numpy as np
from scipy import signal, stats

STEP, SAMPLES = 0.25, 43_200  # three hours


def waves(hs, tp, rng):
    """Frequencies and complex amplitudes of a JONSWAP sea with gamma 3.3, for two durations."""
    omega = 2 * np.pi * np.arange(1, SAMPLES) / (2 * SAMPLES * STEP)
    x = omega * tp / (2 * np.pi)
    shape = (
        x**-5
        * np.exp(-1.25 / x**4)
        * 3.3 ** np.exp(-((x - 1) ** 2) / (2 * np.where(x < 1, 0.07, 0.09) ** 2))
    )
    return omega, np.sqrt(shape / shape.sum()) * hs / 4 * (
        rng.normal(size=len(x)) + 1j * rng.normal(size=len(x))
    )


def analytic(amplitudes):
    return np.fft.ifft(np.r_[0, amplitudes], 2 * SAMPLES) * 2 * SAMPLES


def oscillate(force, period, damping):
    """The motion of unit stiffness, stepped in time from rest."""
    w = 2 * np.pi / period
    b, a, _ = signal.cont2discrete(([w**2], [1, 2 * damping * w, w**2]), STEP, "foh")
    return signal.lfilter(b[0], a, force)


def statistics(motion, runs):
    """Mean, deviation, skewness, kurtosis, and the median and 90 % 3-hour maximum. The first half
    of each run lets the start die away."""
    rng = np.random.default_rng(0)
    series = np.array([motion(rng)[SAMPLES:] for _ in range(runs)])
    flat = series[:, ::4].ravel()
    return (
        flat.mean(),
        flat.std(),
        stats.skew(flat),
        stats.kurtosis(flat) + 3,
        *np.quantile(series.max(axis=1), [0.5, 0.9]),
    )


def linear(hs, tp, period, damping, runs):
    return statistics(
        lambda rng: oscillate(analytic(waves(hs, tp, rng)[1]).real, period, damping), runs
    )


def slow_drift(hs, tp, drift, rao, mooring, runs):
    """Newman's force, from the envelope of the waves; `drift` and `rao` are functions of omega."""

    def motion(rng):
        omega, amplitudes = waves(hs, tp, rng)
        force = (analytic(amplitudes * drift(omega)) * analytic(amplitudes).conj()).real
        slow = oscillate(force / mooring.stiffness, mooring.natural_period, mooring.damping)
        return slow + analytic(amplitudes * rao(omega)).real

    return statistics(motion, runs)
