"""Moored floaters, each as a slow-drift model and as a simulation in time."""

import numpy as np

from engine.hydro.curves import Transfer
from engine.response.linear import LinearResponse
from engine.response.slow_drift import Mooring, SlowDrift, cylinder_drift
from engine.response.spectra import Spectrum
from tests.engine.response import time_domain

FLOATERS = [(330, 0.05, 0.3), (100, 0.05, 0.0), (150, 0.2, 0.6), (200, 0.1, 1.5)]


def floater(period, damping, gain):
    """A cylinder's drift and a flat RAO: the model, and the same simulated for so many runs."""
    omega, mooring = (
        np.geomspace(0.1, 8, 150),
        Mooring(3e5 * (period / (2 * np.pi)) ** 2, 3e5, damping),
    )
    drift = Transfer(omega, cylinder_drift(omega, 20), "N/m²", "")
    first = (
        LinearResponse.from_amplitude(lambda w: gain + 0 * w, Spectrum(), "", "m") if gain else None
    )

    def simulate(runs):
        return time_domain.slow_drift(
            10, 12, lambda w: np.interp(w, omega, drift.values), lambda _: gain, mooring, runs
        )

    return SlowDrift.from_drift(drift, mooring, Spectrum(), first), simulate
