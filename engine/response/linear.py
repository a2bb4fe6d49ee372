"""Linear response to a wave spectrum."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import Note
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.short_term import gaussian_maximum
from engine.response.spectra import OMEGA, SpectralTable, Spectrum, cell_means


def magnification(omega: Array, natural_period: float, damping: float) -> Array:
    """Return a damped oscillator's dynamic amplification. `damping` is a share of critical."""
    ratio = omega * natural_period / (2 * np.pi)
    return 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)


def log_moments(spectrum: Spectrum, weights: Sequence[Array]) -> SpectralTable:
    """Tabulate the log of the spectrum's integral against each weight, given per cell."""
    matrix = np.column_stack(weights)
    return spectrum.tabulate(lambda cells: np.log(np.maximum(cells @ matrix, 1e-100)))


@dataclass(frozen=True)
class LinearResponse(Response):
    """A Gaussian response with Poisson upcrossings. `gain` is |RAO|² in each frequency cell."""

    label: str
    unit: str
    spectrum: Spectrum
    gain: Array
    table: SpectralTable

    @classmethod
    def from_amplitude(
        cls, amplitude: Callable[[Array], Array], spectrum: Spectrum, label: str, unit: str
    ) -> "LinearResponse":
        gain = cell_means(lambda omega: amplitude(omega) ** 2)
        table = log_moments(spectrum, [gain, gain * OMEGA**2])
        return cls(f"{label}; {spectrum.label}", unit, spectrum, gain, table)

    @classmethod
    def oscillator(
        cls, natural_period: float, damping: float, spectrum: Spectrum
    ) -> "LinearResponse":
        """A body that follows long waves exactly, as a buoy heaves."""
        label = f"Oscillator, {natural_period:g} s, {100 * damping:g} % damping"
        amplitude = partial(magnification, natural_period=natural_period, damping=damping)
        return cls.from_amplitude(amplitude, spectrum, label, "m")

    def moments(self, states: SeaStates) -> tuple[Array, Array]:
        tp = states.tp(self.spectrum.conversion_gamma)
        m0, m2 = np.exp(self.table(states.hs, tp)) * states.hs**2
        return np.maximum(m0, 1e-200), np.maximum(m2, 1e-200)

    def short_term(self, states: SeaStates) -> NormalMap:
        m0, m2 = self.moments(states)
        return gaussian_maximum(np.sqrt(m0), states.seconds * np.sqrt(m2 / m0) / (2 * np.pi))

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        return states.conversion(self.spectrum.conversion_gamma)
