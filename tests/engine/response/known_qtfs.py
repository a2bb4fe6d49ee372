"""QTFs known at every pair of frequencies, and the slow drift that a QTF gives."""

import numpy as np

from engine.response.linear import magnification
from engine.response.spectra import OMEGA, WIDTHS, Spectrum


def columns(first, second):
    """Shaped as for three columns in line: the phase turns with the difference of the wavenumbers,
    and the size swings with their sum."""
    ka, kb = first**2 / 9.81, second**2 / 9.81
    reflected = np.sqrt(1 / (1 + (8 * ka) ** -3) / (1 + (8 * kb) ** -3))
    set_down = 6.4j * (kb - ka) * np.exp(-10 * np.abs(ka - kb))
    size = reflected * (1 + 0.4 * np.cos(43 * (ka + kb))) + set_down
    return 2e4 * size * (1 + 2 * np.cos(45 * (ka - kb)))


def heaving(first, second):
    """The same, with the product of a resonant pitch and a resonant heave."""

    def product(a, b):
        pitch, heave = (1 / (1 - r**2 + 0.12j * r) for r in (a / 0.233, b / 0.363))
        return 3e4j * a * b * pitch * heave.conj()

    return columns(first, second) + product(first, second) + product(second, first).conj()


def sampled(qtf, omega):
    return qtf(omega[:, None], omega)


def deviation(on_cells, omega, natural_period, tp):
    """The slow drift's standard deviation times the stiffness, from waves within `omega`."""
    inside = (omega[0] <= OMEGA) & (omega[-1] >= OMEGA)
    squares = 2 * Spectrum().density(OMEGA, 1, tp) * WIDTHS * inside
    gain = magnification(np.abs(OMEGA[:, None] - OMEGA), natural_period, 0.1) ** 2
    return np.sqrt(((squares @ (np.abs(on_cells) ** 2 * gain)) * squares).sum(axis=-1))
