"""Wave spectra, and the ratios between periods that follow from them."""

from functools import lru_cache

import numpy as np

from engine.numerics import Array, Values

STANDARD_GAMMA = 3.3


def jonswap_shape(x: Array, gamma: Values) -> Array:
    """The JONSWAP spectrum, not normalised, at x = frequency over peak frequency."""
    width = np.where(x < 1, 0.07, 0.09)
    return x**-5 * np.exp(-1.25 * x**-4) * gamma ** np.exp(-0.5 * ((x - 1) / width) ** 2)


@lru_cache(maxsize=64)
def period_ratio(kind: str, gamma: float) -> float:
    """Tz, Te or Tm (taken as Tm01) over Tp, from the moments of the JONSWAP spectrum."""
    x = np.geomspace(0.3, 300, 3000)
    energy = jonswap_shape(x, gamma) * x  # the grid is even in ln x
    m = {n: energy @ x**n for n in (-1, 0, 1, 2)}
    ratios: Values = {"tp": 1.0, "tz": np.sqrt(m[0] / m[2]), "te": m[-1] / m[0], "tm": m[0] / m[1]}
    return float(ratios[kind])
