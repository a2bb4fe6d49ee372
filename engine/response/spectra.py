"""Wave spectra, and the ratios between periods that follow from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from engine.numerics import Array, Values
from engine.registry import Registry
from engine.steepness import steepness

STANDARD_GAMMA = 3.3
_X = np.geomspace(0.3, 300, 3000)
_GAMMAS = np.linspace(1, 7, 25)


def _bump(x: Array, gamma: Values) -> Array:
    """The log of the peak's enhancement. Exponents stop at -100, short of slow subnormals."""
    width = np.where(x < 1, 0.07, 0.09)  # the standard JONSWAP values
    return np.log(gamma) * np.exp(np.maximum(-0.5 * np.square((x - 1) / width), -100))


def jonswap_shape(x: Array, gamma: Values) -> Array:
    """The JONSWAP spectrum, not normalised, at x = frequency over peak frequency."""
    fourth = 1 / np.square(x * x)
    return fourth / x * np.exp(np.maximum(_bump(x, gamma) - 1.25 * fourth, -100))


@lru_cache(maxsize=64)
def period_ratio(kind: str, gamma: float) -> float:
    """Return Tz, Te or Tm (taken as Tm01) over Tp, from the moments of the JONSWAP spectrum."""
    energy = jonswap_shape(_X, gamma) * _X  # the grid is even in ln x
    inverse, m0, m1, m2 = (energy @ _X**order for order in (-1, 0, 1, 2))
    ratios: Values = {"tp": 1.0, "tz": np.sqrt(m0 / m2), "te": inverse / m0, "tm": m0 / m1}
    return float(ratios[kind])


def _jonswap(omega: Array, hs: Array, tp: Array, gamma: Values) -> Array:
    peak = 2 * np.pi / tp
    area = np.interp(gamma, _GAMMAS, _jonswap_areas())
    return hs**2 / 16 / peak * jonswap_shape(omega / peak, gamma) / area


@cache
def _jonswap_areas() -> Array:
    return np.trapezoid(jonswap_shape(_X, _GAMMAS[:, None]), _X)


def varying_gamma(hs: Array, tp: Array) -> Array:
    """Return DNV-RP-C205's gamma: 5 for steep seas, falling to 1 where Tp / √Hs is 5."""
    return np.clip(np.exp(5.75 - 1.15 * tp / np.sqrt(hs)), 1, 5)


def _torsethaugen(omega: Array, hs: Array, tp: Array, _: Values) -> Array:
    """The simplified two-peak spectrum (Torsethaugen and Haver 2004), as published: it integrates
    to an Hs 1 to 2 % high."""
    full = 6.6 * np.cbrt(hs)
    wind = tp <= full
    reach = np.where(wind, full - 2 * np.sqrt(hs), np.maximum(25 - full, 1))
    apart = np.minimum(np.abs(tp - full) / reach, 1)  # distance from a fully developed sea
    wind_share = 0.7 + 0.3 * np.exp(-((apart / 0.5) ** 2))
    share = np.where(wind, wind_share, 0.6 + 0.4 * np.exp(-((apart / 0.3) ** 2)))
    first, second = share * hs, np.sqrt(np.maximum(1 - share**2, 1e-12)) * hs
    swell = steepness(hs, full) ** (6 / 7) * (1 + 6 * apart)
    gamma = 35 * np.where(wind, steepness(first, tp) ** (6 / 7), swell)

    def peak(height: Array, period: Array, gamma: Values) -> Array:
        x = omega * period / (2 * np.pi)
        bump = _bump(x, gamma)
        level = 3.26 * (1 + 1.1 * np.log(gamma) ** 1.19) / gamma * height**2 * period / 16
        fourth = 1 / np.square(x * x)
        return level / (2 * np.pi) * fourth * np.exp(np.maximum(bump - fourth, -100))

    other = np.where(wind, full + 2, 6.6 * np.cbrt(second))
    return peak(first, tp, np.maximum(gamma, 1)) + peak(second, other, 1.0)


@dataclass(frozen=True)
class SpectrumKind:
    """A family of spectra. `density` takes omega, Hs, Tp and gamma, and `scales` is True if the
    shape does not depend on Hs."""

    label: str
    density: Callable[[Array, Array, Array, Values], Array]
    scales: bool


SPECTRA = Registry(
    "spectrum",
    {
        "jonswap": SpectrumKind("JONSWAP", _jonswap, True),
        "jonswap-varying": SpectrumKind(
            "JONSWAP, gamma from the sea state",
            lambda w, hs, tp, _: _jonswap(w, hs, tp, varying_gamma(hs, tp)),
            False,
        ),
        "pierson-moskowitz": SpectrumKind(
            "Pierson–Moskowitz", lambda w, hs, tp, _: _jonswap(w, hs, tp, 1.0), True
        ),
        "torsethaugen": SpectrumKind("Torsethaugen", _torsethaugen, False),
    },
)

# Cells of angular frequency, in rad/s, each under 1 % wide.
EDGES = np.geomspace(0.05, 12, 641)
OMEGA, WIDTHS = np.sqrt(EDGES[1:] * EDGES[:-1]), np.diff(EDGES)
_LOG_PERIODS = np.linspace(np.log(1.5), np.log(45.0), 171)
_LOG_HEIGHTS = np.linspace(np.log(0.3), np.log(32.0), 20)


@dataclass(frozen=True)
class Spectrum:
    """A long-crested spectrum named in `SPECTRA`."""

    name: str = "jonswap"
    gamma: float = STANDARD_GAMMA

    @property
    def label(self) -> str:
        label = SPECTRA[self.name].label
        return f"{label} {self.gamma:g}" if self.name == "jonswap" else label

    @property
    def conversion_gamma(self) -> float:
        """The gamma of the JONSWAP spectrum that turns another period into Tp."""
        return {"jonswap": self.gamma, "pierson-moskowitz": 1.0}.get(self.name, STANDARD_GAMMA)

    def density(self, omega: Array, hs: Values, tp: Values) -> Array:
        """Spectral density in m² s / rad, with frequency along a new last axis."""
        hs, tp = (np.asarray(x, dtype=float)[..., None] for x in (hs, tp))
        return SPECTRA[self.name].density(omega, hs, tp, self.gamma)

    def tabulate(self, statistics: Callable[[Array], Array]) -> "SpectralTable":
        """A table of `statistics`: a function of the variance in each cell, for Hs = 1 m."""
        return SpectralTable(np.array([statistics(cells) for cells in _variances(self)]))


@lru_cache(maxsize=3)
def _variances(spectrum: Spectrum) -> list[Array]:
    """Return the variance over Hs² for each tabulated Hs, by Tp and frequency cell."""
    heights = np.exp(_LOG_HEIGHTS[:1] if SPECTRA[spectrum.name].scales else _LOG_HEIGHTS)
    return [spectrum.density(OMEGA, hs, np.exp(_LOG_PERIODS)) * WIDTHS / hs**2 for hs in heights]


@dataclass(frozen=True)
class SpectralTable:
    """Integrals over the spectrum, worked out once and then interpolated for any sea state."""

    values: Array

    def __call__(self, hs: Array, tp: Array) -> Array:
        """Interpolate the statistics, which run along the first axis of the result."""

        def place(grid: Array, x: Array) -> tuple[Array, Array]:
            steps = (np.log(np.maximum(x, 1e-9)) - grid[0]) / (grid[1] - grid[0])
            steps = np.clip(steps, 0, len(grid) - 1 - 1e-9)
            return steps.astype(int), (steps % 1)[..., None]

        hs, tp = np.broadcast_arrays(hs, tp)
        column, t = place(_LOG_PERIODS[1:-1], tp)

        def along(row: Values) -> Array:
            # Cubic (Catmull–Rom), or a design period would stick to the table's nodes.
            # SciPy's CubicSpline differs from it by 2e-4, and takes 0.3 s to import.
            a, b, c, d = (self.values[row, column + k] for k in range(4))
            return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))

        if len(self.values) == 1:
            return np.moveaxis(along(0), -1, 0)
        row, share = place(_LOG_HEIGHTS, hs)
        return np.moveaxis(along(row) * (1 - share) + along(row + 1) * share, -1, 0)


def cell_means(function: Callable[[Array], Array]) -> Array:
    """The mean of a function of omega over each cell, finely enough for a sharp resonance. Omega
    runs along the last axis of what it gives."""
    values = function((EDGES[:-1, None] + WIDTHS[:, None] * (np.arange(16) + 0.5) / 16).ravel())
    return values.reshape(*values.shape[:-1], -1, 16).mean(axis=-1)


def wave_series(
    spectrum: Spectrum, hs: float, tp: float, *, hours: float, seed: int
) -> tuple[Array, Array]:
    """Simulate time (s) and elevation (m) of a Gaussian sea that does not repeat within `hours`. It
    has periods down to Tp / 8, half of what Zhang's (2014) Table 5.8 asks."""
    step = max((s for s in (0.1, 0.2, 0.25, 0.5, 1.0) if s <= tp / 16), default=0.05)
    count = 2 * round(1800 * hours / step)
    omega = 2 * np.pi * np.fft.rfftfreq(count, step)[1:]
    normal = np.random.default_rng(seed).standard_normal((len(omega), 2)) @ [1, 1j]
    amplitudes = np.sqrt(spectrum.density(omega, hs, tp) * omega[0]) * normal
    return np.arange(count) * step, np.fft.irfft(np.r_[0, amplitudes], count) * count / 2
