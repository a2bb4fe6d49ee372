"""A response: the distribution of the largest value in a sea state."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.distributions.base import NormalMap
from engine.errors import InputError, Note
from engine.interruption import checkpoint
from engine.joint.model import JointModel
from engine.joint.peak_period import PeakPeriod
from engine.numerics import Array, Values
from engine.response.spectra import STANDARD_GAMMA, period_ratio
from engine.variables import PERIODS, variable

_TYPICAL_TZ = 3.6  # Tz over √Hs, for a steepness of 1/20


@dataclass(frozen=True)
class SeaStates:
    """An array of sea states.

    Attributes:
        values: Arrays of one shape by variable key, such as "hs" in m and "tp" in s.
        hours: The duration of each sea state, in hours.
        peak_period: A record's relation of Tp to the period in `values`, if there is one.
        breaking: True if the water depth limits single waves.
    """

    values: Mapping[str, Values]
    hours: float = 3.0
    peak_period: PeakPeriod | None = None
    breaking: bool = False

    @classmethod
    def of(cls, model: JointModel, points: Array) -> "SeaStates":
        """Return the sea states at points of a model.

        Args:
            model: The joint model, which gives the variables, duration and Tp relation.
            points: Values of its variables along the last axis, in their units.
        """
        values = {v.key: points[..., i] for i, v in enumerate(model.variables)}
        return cls.at(model, values)

    @classmethod
    def at(cls, model: JointModel, values: Mapping[str, Values]) -> "SeaStates":
        """Return sea states with a model's duration and Tp relation.

        Args:
            model: The joint model.
            values: Arrays by variable key, in the variables' units.
        """
        return cls(values, model.population.hours, model.peak_period, model.breaking)

    @property
    def hs(self) -> Array:
        return np.asarray(self.values["hs"], dtype=float)

    @property
    def seconds(self) -> float:
        return 3600 * self.hours

    @property
    def period_kind(self) -> str:
        for kind in PERIODS:
            if kind in self.values:
                return kind
        raise InputError(
            "This response needs a wave period, and the model has none. Choose another response, "
            "or add a period to the model.",
            about="response",
        )

    def tp(self, gamma: float = STANDARD_GAMMA) -> Array:
        """Return Tp in s, converting another period by `peak_period` or else by a spectrum.

        Args:
            gamma: The peak enhancement factor of that JONSWAP spectrum.
        """
        kind = self.period_kind
        period = np.asarray(self.values[kind], dtype=float)
        if kind != "tp" and self.peak_period:
            return period * self.peak_period.ratio(self.hs, period)
        return period / period_ratio(kind, gamma)

    def tz(self, gamma: float = STANDARD_GAMMA) -> Array:
        """Return Tz in s. Without a period it is a typical storm's, which barely affects maxima.

        Args:
            gamma: The JONSWAP peak enhancement factor for converting another period.
        """
        if not any(kind in self.values for kind in PERIODS):
            return _TYPICAL_TZ * np.sqrt(np.maximum(self.hs, 0.01))
        if "tz" in self.values:
            return np.asarray(self.values["tz"], dtype=float)
        return self.tp(gamma) * (1 - 0.29 * gamma**-0.22)  # Winterstein et al. (1993), Eq. 11

    def counting(self, gamma: float = STANDARD_GAMMA) -> tuple[Note, ...]:
        """Return notes on how `tz` was found.

        Args:
            gamma: The JONSWAP peak enhancement factor that was passed to `tz`.
        """
        if not any(kind in self.values for kind in PERIODS):
            text = "The model has no period, so the number of waves is based on"
            return (Note(f"{text} Tz = {_TYPICAL_TZ} √Hs."),)
        return () if "tz" in self.values else self.conversion(gamma)

    def conversion(self, gamma: float = STANDARD_GAMMA) -> tuple[Note, ...]:
        """Return notes on how `tp` was found.

        Args:
            gamma: The JONSWAP peak enhancement factor that was passed to `tp`.
        """
        kind = self.period_kind
        if kind == "tp":
            return ()
        symbol = variable(kind).symbol
        if self.peak_period:
            ratio = float(np.mean(self.tp() / self.values[kind]))
            text = "The response needs Tp, which in the record's severe sea states is about"
            return (Note(f"{text} {ratio:.2f} times {symbol}. That relation is used."),)
        text = (
            f"The response needs Tp, so {symbol} is converted as Tp = {symbol} / "
            f"{period_ratio(kind, gamma):.4f} (JONSWAP spectrum, gamma = {gamma:g})."
        )
        return (Note(text),)


class Response(ABC):
    """A response of the sea or a structure. Subclasses are frozen, and define `short_term`.

    Attributes:
        label: The name shown in captions.
        unit: The unit of the response, such as "m".
    """

    label: str
    unit: str

    @abstractmethod
    def short_term(self, states: SeaStates) -> NormalMap:
        """Return the distribution of the largest response in each sea state.

        Args:
            states: The sea states, with their duration.
        """

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        """Return notes and warnings on the response.

        Args:
            states: The design sea states.
        """
        return ()

    def quantile(self, states: SeaStates, fractile: Values = 0.5) -> Array:
        """Return a fractile of the largest response in each sea state, in `unit`.

        Args:
            states: The sea states, with their duration.
            fractile: The probability of not exceeding, from 0 to 1.
        """
        checkpoint()
        return self.short_term(states).quantile(fractile)

    def sf(self, states: SeaStates, level: Values) -> Array:
        """Return the probability that the largest response in each sea state exceeds a level.

        Args:
            states: The sea states, with their duration.
            level: The level, in `unit`.
        """
        return self.short_term(states).sf(level)
