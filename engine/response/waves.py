"""Responses that follow from the wave elevation alone."""

from dataclasses import dataclass

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.families import Weibull
from engine.errors import Note
from engine.response.base import LargestPeak, Response, SeaStates
from engine.response.spectra import STANDARD_GAMMA


@dataclass(frozen=True, kw_only=True)
class CrestHeight(Response):
    """Largest crest of a Gaussian sea, in metres: Winterstein et al. (1993), Eqs. 10 and 11."""

    gamma: float = STANDARD_GAMMA

    label = "Crest height"
    unit = "m"

    def short_term(self, states: SeaStates) -> Distribution:
        tz = states.values.get("tz")
        if tz is None:
            tz = states.tp(self.gamma) * (1 - 0.29 * self.gamma**-0.22)
        return LargestPeak(Weibull(states.hs / np.sqrt(8), 2.0), states.seconds / tz)

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        return () if "tz" in states.values else states.conversion(self.gamma)


@dataclass(frozen=True)
class HaverQuadratic(Response):
    """Haver's generic quadratic response, sensitive to Tp near 11.5 s: his Eqs. 11 to 13."""

    label = "Haver's quadratic response"
    unit = "-"

    def short_term(self, states: SeaStates) -> Distribution:
        tp = states.tp()
        # The published cosine repeats every 40 s; only its first peak is meant.
        band = np.cos(2 * np.pi * np.minimum(tp - 11.5, 20) / 80) ** 40
        scale = 0.1 * states.hs**2 * (1 + band)
        return LargestPeak(Weibull(scale, 1.0), states.seconds / (0.75 * tp))

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        return states.conversion()
