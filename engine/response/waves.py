"""Responses that follow from the wave elevation alone."""

from dataclasses import dataclass

import numpy as np

from engine.distributions.base import NormalMap
from engine.distributions.families import Weibull
from engine.errors import Note, caution
from engine.numerics import GRAVITY, Array, Values
from engine.response.base import Response, SeaStates
from engine.response.breaking import CREST, HEIGHT
from engine.response.short_term import LargestPeak, Transformed, gaussian_maximum
from engine.response.spectra import STANDARD_GAMMA, period_ratio
from engine.steepness import steepness


@dataclass(frozen=True, kw_only=True)
class CrestHeight(Response):
    """The largest crest of a Gaussian sea, in m: Winterstein et al. (1993), Eqs. 10 and 11.

    Attributes:
        gamma: The JONSWAP peak enhancement factor, for the Tz that counts the waves.
        depth: The water depth in m, at which crests break; None for deep water.
    """

    gamma: float = STANDARD_GAMMA
    depth: float | None = None

    label = "Crest height"
    unit = "m"

    def short_term(self, states: SeaStates) -> NormalMap:
        largest = gaussian_maximum(states.hs / 4, states.seconds / states.tz(self.gamma))
        return CREST.applied(largest, states, self.depth)

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        linear = Note(
            f"“{self.label}” is that of linear waves, and real crests are higher. For an air gap "
            f"use “{ForristallCrest.label}”, which is the crest of the design criteria."
        )
        return (*states.counting(self.gamma), linear, *CREST.notes(self, states, self.depth))


def wavenumber(period: Array, depth: float) -> Array:
    """The wavenumber of linear theory, in 1/m, by Newton's method from Eckart's estimate."""
    # scipy.optimize.newton gives the same numbers, but takes 0.3 s to import.
    deep = (2 * np.pi / period) ** 2 * depth / GRAVITY
    kd = deep / np.sqrt(np.tanh(deep))
    for _ in range(4):
        kd = kd - (kd * np.tanh(kd) - deep) / (np.tanh(kd) + kd * (1 - np.tanh(kd) ** 2))
    return kd / depth


@dataclass(frozen=True, kw_only=True)
class ForristallCrest(Response):
    """Largest second-order crest, in metres, at a water `depth` in metres: Forristall (2000)."""

    depth: float
    short_crested: bool = False
    gamma: float = STANDARD_GAMMA

    label = "Crest height (Forristall)"
    unit = "m"

    def _numbers(self, states: SeaStates) -> tuple[Array, Array]:
        """The steepness and the Ursell number, at Tm01."""
        tm01 = states.tp(self.gamma) * period_ratio("tm", self.gamma)
        ursell = states.hs / (wavenumber(tm01, self.depth) ** 2 * self.depth**3)
        return steepness(states.hs, tm01), ursell

    def short_term(self, states: SeaStates) -> NormalMap:
        steep, ursell = self._numbers(states)
        # Far outside its range the fit's shape would go negative; such seas do not exist.
        steep, ursell = np.minimum(steep, 0.15), np.minimum(ursell, 1.5)
        if self.short_crested:
            scale = 0.3536 + 0.2568 * steep + 0.0800 * ursell
            shape = 2 - 1.7912 * steep - 0.5302 * ursell + 0.284 * ursell**2
        else:
            scale = 0.3536 + 0.2892 * steep + 0.1060 * ursell
            shape = 2 - 2.1597 * steep + 0.0968 * ursell**2
        crest = Weibull(scale * states.hs, shape)
        largest = LargestPeak(crest, states.seconds / states.tz(self.gamma))
        return CREST.applied(largest, states, self.depth)

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        notes = (*states.conversion(self.gamma), *CREST.notes(self, states, self.depth))
        if self._numbers(states)[1].max() > 1 or states.hs.max() > 0.6 * self.depth:
            text = f"At {self.depth:g} m depth the design waves are shallow or breaking"
            return (*notes, caution(f"{text}, outside the range of Forristall's distribution."))
        return notes


@dataclass(frozen=True, kw_only=True)
class WaveHeight(Response):
    """Largest wave in metres: P(H > h) = exp(-2.26 (h / Hs)^2.13), Zhang (2014), Table 5.1. It
    breaks at a water `depth` in metres, if one is given."""

    gamma: float = STANDARD_GAMMA
    depth: float | None = None

    label = "Maximum wave height"
    unit = "m"

    def short_term(self, states: SeaStates) -> NormalMap:
        single = Weibull(states.hs / 2.26 ** (1 / 2.13), 2.13)
        largest = LargestPeak(single, states.seconds / states.tz(self.gamma))
        return HEIGHT.applied(largest, states, self.depth)

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        return (*states.counting(self.gamma), *HEIGHT.notes(self, states, self.depth))


@dataclass(frozen=True, kw_only=True)
class JacketShear(Response):
    """Base shear c1 (H + c3 u)^c2 in MN, from the largest wave H and the current u: Zhang (2014),
    Eq. 4.20. `current`, in m/s, is used where the model has none. The wave breaks at `depth`."""

    c1: float
    c2: float
    c3: float
    current: float
    depth: float | None = None

    label = "Jacket base shear"
    unit = "MN"

    def shear(self, height: Values, current: Values) -> Array:
        return self.c1 * np.maximum(height + self.c3 * current, 0) ** self.c2

    def height(self, shear: Values, current: Values) -> Array:
        """The inverse of `shear`."""
        return (np.maximum(shear, 0) / self.c1) ** (1 / self.c2) - self.c3 * current

    def short_term(self, states: SeaStates) -> NormalMap:
        current = states.values.get("current", self.current)
        return Transformed(
            WaveHeight(depth=self.depth).short_term(states),
            lambda height: self.shear(height, current),
            lambda shear: self.height(shear, current),
        )

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        of_waves = WaveHeight(depth=self.depth).notes(states)
        if "current" in states.values:
            return (*of_waves, Note("The current is assumed collinear with the waves."))
        fixed = Note(f"The model has no current, so it is fixed at {self.current:g} m/s.")
        return (*of_waves, fixed)


@dataclass(frozen=True)
class HaverQuadratic(Response):
    """Haver's generic quadratic response, sensitive to Tp near 11.5 s: his Eqs. 11 to 13."""

    label = "Haver's quadratic response"
    unit = "-"

    def short_term(self, states: SeaStates) -> NormalMap:
        tp = states.tp()
        # The published cosine repeats every 40 s; only its first peak is meant.
        band = np.cos(2 * np.pi * np.minimum(tp - 11.5, 20) / 80) ** 40
        scale = 0.1 * states.hs**2 * (1 + band)
        return LargestPeak(Weibull(scale, 1.0), states.seconds / (0.75 * tp))

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        return states.conversion()
