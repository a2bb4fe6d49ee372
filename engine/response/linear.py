"""Linear response to a wave spectrum."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import Note, caution, unsound
from engine.hydro.transfer_files import Transfer
from engine.numerics import Array
from engine.response.base import Response, SeaStates
from engine.response.short_term import gaussian_maximum
from engine.response.spectra import OMEGA, WIDTHS, SpectralTable, Spectrum, cell_means

# Shares that may lie beyond an RAO's range without a warning. Chosen by judgement.
_MOST_VARIANCE_LOST, _MOST_ENERGY_BEYOND = 0.02, 0.1
_NOISE = 1e-5  # per metre of wave; what single precision leaves of a motion that symmetry cancels


def magnification(omega: Array, natural_period: float, damping: float) -> Array:
    """A damped oscillator's amplitude over its static one; `damping` is a share of critical."""
    ratio = omega * natural_period / (2 * np.pi)
    return 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)


@dataclass(frozen=True)
class LinearResponse(Response):
    """A Gaussian response with Poisson upcrossings. `gain` is the squared amplitude in each
    frequency cell. `given` is the RAO that it came from, if it came from one."""

    label: str
    unit: str
    spectrum: Spectrum
    gain: Array
    table: SpectralTable
    given: Transfer | None = None

    @classmethod
    def of(
        cls,
        amplitude: Callable[[Array], Array],
        spectrum: Spectrum,
        label: str,
        unit: str,
        given: Transfer | None = None,
    ) -> "LinearResponse":
        gain = cell_means(lambda omega: amplitude(omega) ** 2)
        weights = np.column_stack([gain, gain * OMEGA**2])
        table = spectrum.tabulate(lambda cells: np.log(np.maximum(cells @ weights, 1e-100)))
        return cls(f"{label}; {spectrum.label}", unit, spectrum, gain, table, given)

    @classmethod
    def of_rao(cls, rao: Transfer, spectrum: Spectrum, unit: str = "") -> "LinearResponse":
        """The response of an RAO, linear in frequency between its points and zero outside them."""

        def amplitude(omega: Array) -> Array:
            return np.interp(omega, rao.omega, rao.values, left=0, right=0)

        return cls.of(amplitude, spectrum, f"RAO, {rao.label}", unit or rao.unit, rao)

    @classmethod
    def of_oscillator(
        cls, natural_period: float, damping: float, spectrum: Spectrum
    ) -> "LinearResponse":
        """A body that follows long waves exactly, as a buoy heaves."""
        label = f"Oscillator, {natural_period:g} s, {100 * damping:g} % damping"
        amplitude = partial(magnification, natural_period=natural_period, damping=damping)
        return cls.of(amplitude, spectrum, label, "m")

    def moments(self, states: SeaStates) -> tuple[Array, Array]:
        """The zeroth and second spectral moments."""
        tp = states.tp(self.spectrum.conversion_gamma)
        m0, m2 = np.exp(self.table(states.hs, tp)) * states.hs**2
        return np.maximum(m0, 1e-200), np.maximum(m2, 1e-200)

    def short_term(self, states: SeaStates) -> NormalMap:
        m0, m2 = self.moments(states)
        return gaussian_maximum(np.sqrt(m0), states.seconds * np.sqrt(m2 / m0) / (2 * np.pi))

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        notes = states.conversion(self.spectrum.conversion_gamma)
        if (rao := self.given) is None:
            return notes
        if (largest := np.abs(rao.values).max()) < _NOISE:
            text = f"The RAO ({rao.label}) is only rounding noise: {largest:.1g} {self.unit}/m."
            return (*notes, unsound(f"{text} Choose another heading or mode."))
        tp = states.tp(self.spectrum.conversion_gamma)
        cells = self.spectrum.density(OMEGA, states.hs, tp) * WIDTHS
        beyond = (rao.omega[0] > OMEGA) | (rao.omega[-1] < OMEGA)
        # What is lost if the RAO really goes on at its end values, rather than dropping to zero.
        lost_gain = beyond * np.interp(OMEGA, rao.omega, rao.values) ** 2
        lost = (cells @ lost_gain / np.maximum(cells @ self.gain, 1e-100)).max()
        energy = (cells @ beyond / cells.sum(axis=-1)).max()
        if lost > _MOST_VARIANCE_LOST or energy > _MOST_ENERGY_BEYOND:
            text = (
                f"The RAO covers {2 * np.pi / rao.omega[-1]:.3g} to "
                f"{2 * np.pi / rao.omega[0]:.3g} s, and is taken as zero beyond. Up to "
                f"{100 * energy:.0f} % of the wave energy of a design sea state lies there, so "
                "the response may be too low. Extend the RAO."
            )
            return (*notes, caution(text))
        return notes
