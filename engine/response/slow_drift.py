"""Offset of a moored floater: wave-frequency motion plus second-order slow drift.

The slow drift is the quadratic form of Winterstein, Jha and Kumar (1999), Eq. 6, through a damped
oscillator. Its mean and variance are exact. Its third and fourth cumulants are those of a resonance
that is narrow beside the wave spectrum, for which they reduce to integrals of powers of the impulse
response; the small cross-cumulants with the wave-frequency motion are left out.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import h1vp

from engine.distributions.base import NormalMap
from engine.errors import InputError, Note, caution, unsound
from engine.hydro.curves import Transfer
from engine.hydro.transfer import WATER_DENSITY
from engine.numerics import GRAVITY, Array
from engine.response.base import Response, SeaStates
from engine.response.linear import LinearResponse, magnification
from engine.response.qtf_grid import on_cells
from engine.response.resolution import coarse_qtf
from engine.response.short_term import Envelope, hermite_maximum, shifted
from engine.response.spectra import EDGES, OMEGA, WIDTHS, SpectralTable, Spectrum

SPAR_DIAMETER, SPAR_DRAFT = 42.7, 198.0  # m; the spar in the 1999 paper
_NOISE = 1e-4  # m
_SHORTEST_PERIOD = 40.0  # in seconds; chosen by judgement, to be well clear of the waves' periods


@dataclass(frozen=True)
class Mooring:
    """Mass with added mass in kg, stiffness in N/m, and damping as a share of critical."""

    mass: float
    stiffness: float
    damping: float

    @property
    def natural_period(self) -> float:
        return float(2 * np.pi * np.sqrt(self.mass / self.stiffness))


@dataclass(frozen=True)
class SlowDrift(Response):
    """The largest offset in the direction of the mean drift, in metres, by the Hermite model."""

    label: str
    spectrum: Spectrum
    table: SpectralTable
    damping: float
    first_order: LinearResponse | None
    remarks: tuple[Note, ...]
    drift: Transfer
    natural_period: float

    unit = "m"

    @classmethod
    def from_drift(
        cls,
        drift: Transfer,
        mooring: Mooring,
        spectrum: Spectrum,
        first_order: LinearResponse | None,
        *remarks: Note,
    ) -> "SlowDrift":
        """The offset under `drift`: a QTF, or mean-drift coefficients (Newman's approximation)."""
        if not _SHORTEST_PERIOD <= mooring.natural_period <= 3000:
            raise InputError(
                f"This mass and stiffness give a natural period of {mooring.natural_period:.3g} "
                f"s. Slow drift needs {_SHORTEST_PERIOD:g} to 3,000 s: check that they are in "
                "tonnes and kN/m.",
                about="stiffness",
            )
        offset = on_cells(drift.omega, drift.values) / mooring.stiffness
        # Positive is the way that a typical storm sea pushes.
        offset *= np.sign(offset.real.diagonal() @ spectrum.density(OMEGA, 8.0, 12.0)) or 1
        table = spectrum.tabulate(_statistics(offset, mooring))
        if first_order is None:
            remarks += (caution("Without an RAO the offset excludes the wave-frequency motion."),)
        if np.isnan(drift.values).any():
            beats = np.abs(drift.omega[:, None] - drift.omega)[np.isnan(drift.values)]
            text = (
                "The QTF lacks some pairs of frequencies, which are interpolated from adjacent "
                "pairs."
            )
            matters = beats.min() < 4 * np.pi / mooring.natural_period
            remarks += (
                caution(f"{text} Some have a difference frequency near resonance.")
                if matters
                else Note(text),
            )
        label = f"Slow drift, {drift.label}, {mooring.natural_period:.0f} s; {spectrum.label}"
        return cls(
            label,
            spectrum,
            table,
            mooring.damping,
            first_order,
            remarks,
            drift,
            mooring.natural_period,
        )

    def _slow(self, states: SeaStates) -> tuple[Array, Array, Array, Array, Array]:
        """The slow drift's own mean, variance, velocity variance, skewness and excess kurtosis."""
        hs, tp = states.hs, states.tp(self.spectrum.conversion_gamma)
        mean, slow, rate, skewness, excess = self.table(hs, tp)
        slow, rate = (np.maximum(np.exp(moment) * hs**4, 1e-200) for moment in (slow, rate))
        return mean * hs**2, slow, rate, skewness, np.clip(excess, 0, 12)

    def moments(self, states: SeaStates) -> tuple[Array, Array, Array, Array, Array]:
        """Mean, standard deviation, skewness, kurtosis, and upcrossings of the mean per second."""
        mean, slow, slow_rate, skewness, excess = self._slow(states)
        fast, fast_rate = self.first_order.moments(states) if self.first_order else (0, 0)
        share = slow / (slow + fast)
        crossings = np.sqrt((slow_rate + fast_rate) / (slow + fast)) / (2 * np.pi)
        return mean, np.sqrt(slow + fast), skewness * share**1.5, 3 + excess * share**2, crossings

    def short_term(self, states: SeaStates) -> NormalMap:
        """Return the largest offset. The Hermite model of the whole motion takes the waves on one
        slow crest as independent, and is up to a fifth too high. So the mooring codes' rule caps
        it: the maximum of one part plus the other's significant amplitude."""
        mean, variance, rate, skewness, excess = self._slow(states)
        crossings = np.sqrt(rate / variance) / (2 * np.pi)
        # Lightly damped crests come in groups (Vanmarcke 1975), here at a 3-hour maximum's level.
        level = np.sqrt(2 * np.log(1 + 10_800 * crossings))
        bandwidth = np.sqrt(4 * self.damping / np.pi)
        first_in_group = -np.expm1(-np.sqrt(np.pi / 2) * bandwidth**1.2 * level)
        groups = crossings * states.seconds * first_in_group
        slow = hermite_maximum(mean, np.sqrt(variance), skewness, 3 + excess, groups)
        if self.first_order is None:
            return slow
        mean, sd, skewness, kurtosis, crossings = self.moments(states)
        whole = hermite_maximum(mean, sd, skewness, kurtosis, crossings * states.seconds)
        on_slow = shifted(slow, 2 * np.sqrt(self.first_order.moments(states)[0]))
        on_fast = shifted(self.first_order.short_term(states), mean + 2 * np.sqrt(variance))
        return Envelope(whole, Envelope(on_slow, on_fast, higher=True), higher=False)

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        if self.first_order:
            own = self.first_order.notes(states)
        else:
            own = states.conversion(self.spectrum.conversion_gamma)
        if (deviation := np.sqrt(self._slow(states)[1].max())) < _NOISE:
            text = (
                f"The slow drift is only numerical noise: {deviation:.1g} m. Check the heading, "
                "the unit of the forces and the stiffness."
            )
            own += (caution(text) if self.first_order else unsound(text),)
        if self._slow(states)[4].max() >= 12:
            text = (
                "The kurtosis reaches 15, the limit of the Hermite model, so the extremes are "
                "underestimated."
            )
            own += (caution(text),)
        tp = states.tp(self.spectrum.conversion_gamma)
        density = self.spectrum.density(OMEGA, states.hs, tp).reshape(-1, len(OMEGA))
        coarse = coarse_qtf(self.drift.omega, self.drift.values, self.natural_period, density)
        return (*self.remarks, *own, *filter(None, [coarse]))


def _statistics(offset: Array, mooring: Mooring) -> Callable[[Array], Array]:
    """Return a function from the wave variance per cell to the statistics of `SlowDrift._slow`.
    With Q the QTF of static `offset` and a the wave amplitudes, the mean is Σ a_i² Q_ii, and the
    variances of offset and velocity (given as logs) are ΣΣ a_i² a_j² |Q_ij H(mu)|² mu^power."""
    kernels = [np.abs(offset) ** 2 * _resonance_kernel(mooring, power) for power in (0, 2)]
    # The QTF between each frequency and the one that beats with it at resonance.
    natural = 2 * np.pi / mooring.natural_period
    partner = np.minimum(np.searchsorted(EDGES, OMEGA + natural) - 1, len(OMEGA) - 1)
    beat = offset[np.arange(len(OMEGA)), partner]
    third, fourth = _impulse_shape(mooring)

    def skewness_and_excess(density: Array) -> tuple[Array, Array]:
        """Return both from ∫ L³ and ∫ L⁴, where L is the beat spectrum, scaled to ∫ L² = 1."""
        level = np.sqrt(density * density[:, partner]) * np.abs(beat)
        level /= np.sqrt(np.maximum(level**2 @ WIDTHS, 1e-200))[:, None]
        squared, signed = level * level, np.sign(beat.real) * WIDTHS
        return third * (level * squared) @ signed, fourth * np.square(squared) @ WIDTHS

    def statistics(cells: Array) -> Array:
        squares = 2 * cells  # squared wave amplitudes
        mean = squares @ offset.real.diagonal()
        variances = [((squares @ kernel) * squares).sum(axis=1) for kernel in kernels]
        logs = np.log(np.maximum(variances, 1e-100))
        return np.column_stack([mean, *logs, *skewness_and_excess(squares / WIDTHS)])

    return statistics


def _resonance_kernel(mooring: Mooring, power: int) -> Array:
    """The mean of |H(mu)|² mu^power over each pair of cells, mu being their difference frequency.

    Cells can be wider than the resonance, so it is integrated twice and then differenced.
    """
    natural = 2 * np.pi / mooring.natural_period
    mu = np.r_[np.linspace(0, 3 * natural, 6001), np.geomspace(3 * natural, EDGES[-1], 2001)[1:]]
    values = magnification(mu, mooring.natural_period, mooring.damping) ** 2 * mu**power
    for _ in range(2):  # as SciPy's cumulative_trapezoid, which takes 0.24 s to import
        values = np.r_[0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(mu))]
    twice = np.interp(np.abs(EDGES[:, None] - EDGES), mu, values)
    kernel = -np.diff(np.diff(twice, axis=0), axis=1) / np.outer(WIDTHS, WIDTHS)
    # Far from resonance the function is smooth, and the difference would be mostly rounding.
    apart = np.abs(OMEGA[:, None] - OMEGA)
    smooth = apart > 3 * natural + 4 * np.maximum(WIDTHS[:, None], WIDTHS)
    at_centres = magnification(apart, mooring.natural_period, mooring.damping) ** 2 * apart**power
    return np.where(smooth, at_centres, kernel)


def _impulse_shape(mooring: Mooring) -> tuple[float, float]:
    """The skewness and excess kurtosis of the response to a force spectrum of unit width."""
    natural, zeta = 2 * np.pi / mooring.natural_period, mooring.damping
    time = np.arange(0, 10 / zeta, 0.05) / natural
    impulse = np.exp(-zeta * natural * time) * np.sin(natural * np.sqrt(1 - zeta**2) * time)
    second, third, fourth = (
        (2 * np.pi) ** (n - 1) * (impulse**n).sum() * time[1] for n in (2, 3, 4)
    )
    return 2 * third / second**1.5, 6 * fourth / second**2


def cylinder_drift(omega: Array, radius: float) -> Array:
    """Mean drift on a fixed, deep, vertical cylinder in N/m² (Havelock 1940). In short waves it
    tends to 2/3 of density times g times the radius."""
    ka, n = np.minimum(omega**2 / GRAVITY * radius, 40)[:, None], np.arange(70)
    with np.errstate(all="ignore"):
        terms = (1 - n * (n + 1) / ka**2) ** 2 / np.abs(h1vp(n, ka) * h1vp(n + 1, ka)) ** 2
    factor = WATER_DENSITY * GRAVITY * radius * 4 / (np.pi**2 * ka[:, 0] ** 3)
    return factor * np.nansum(terms, axis=1)


def spar(natural_period: float, damping: float, spectrum: Spectrum) -> SlowDrift:
    """A spar of the 1999 paper's size, with MacCamy and Fuchs's forces on a fixed cylinder."""
    radius = SPAR_DIAMETER / 2
    mass = 2 * WATER_DENSITY * np.pi * radius**2 * SPAR_DRAFT  # own mass plus added mass
    mooring = Mooring(mass, mass * (2 * np.pi / natural_period) ** 2, damping)

    def surge(omega: Array) -> Array:
        wavenumber = omega**2 / GRAVITY
        pressure = 4 * WATER_DENSITY * GRAVITY * -np.expm1(-wavenumber * SPAR_DRAFT)
        force = pressure / (wavenumber**2 * np.abs(h1vp(1, wavenumber * radius)))
        amplitude = force / mooring.stiffness * magnification(omega, natural_period, damping)
        return np.where(omega > 0.15, amplitude, 0.0)

    omega = np.geomspace(0.15, 4.5, 120)
    remark = Note(
        "The spar is illustrative: a rigid cylinder in surge alone, with the analytical forces "
        "on a fixed one. It is not the model of Winterstein, Jha and Kumar (1999), whose "
        "transfer functions are not published."
    )
    drift = Transfer(omega, cylinder_drift(omega, radius), "N/m²", "illustrative spar")
    first_order = LinearResponse.from_amplitude(surge, spectrum, "Surge", "m")
    return SlowDrift.from_drift(drift, mooring, spectrum, first_order, remark)
