"""A response: the distribution of the largest value in a sea state."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri_exp

from engine.distributions.base import Distribution, hazard
from engine.distributions.families import Weibull
from engine.errors import InputError, Note
from engine.joint.model import JointModel
from engine.numerics import Array, Values
from engine.response.spectra import STANDARD_GAMMA, period_ratio
from engine.variables import PERIODS, variable


@dataclass(frozen=True)
class SeaStates:
    """Arrays of one shape, by variable, for sea states that each last `hours`."""

    values: Mapping[str, Values]
    hours: float = 3.0

    @classmethod
    def of(cls, model: JointModel, points: Array) -> "SeaStates":
        values = {v.key: points[..., i] for i, v in enumerate(model.variables)}
        return cls(values, model.population.hours)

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
        """Tp, converted through a JONSWAP spectrum where the model has another period."""
        kind = self.period_kind
        return np.asarray(self.values[kind], dtype=float) / period_ratio(kind, gamma)

    def conversion(self, gamma: float = STANDARD_GAMMA) -> tuple[Note, ...]:
        """What `tp` does, for a reader."""
        kind = self.period_kind
        if kind == "tp":
            return ()
        symbol = variable(kind).symbol
        text = (
            f"The response needs Tp, so {symbol} is converted as Tp = {symbol} / "
            f"{period_ratio(kind, gamma):.4f} (JONSWAP spectrum, gamma = {gamma:g})."
        )
        return (Note(text),)


class Response(ABC):
    """Subclasses are frozen dataclasses. All methods work on arrays of sea states."""

    @property
    @abstractmethod
    def label(self) -> str: ...

    @property
    @abstractmethod
    def unit(self) -> str: ...

    @abstractmethod
    def short_term(self, states: SeaStates) -> Distribution:
        """The distribution of the largest response in each sea state."""

    def notes(self, states: SeaStates) -> tuple[Note, ...]:
        """What a reader must know of the response in these sea states."""
        return ()

    def quantile(self, states: SeaStates, fractile: Values = 0.5) -> Array:
        return self.short_term(states).quantile(fractile)

    def sf(self, states: SeaStates, level: Values) -> Array:
        return self.short_term(states).sf(level)


@dataclass(frozen=True)
class LargestPeak(Distribution):
    """The largest of a Poisson number of Weibull peaks, `cycles` of them on average."""

    peak: Weibull
    cycles: Values

    label = "Largest peak"
    equation = "F(x) = exp(−cycles exp(−(x / scale)^shape))"

    def from_normal(self, u: Values) -> Array:
        return self.peak.from_hazard(np.maximum(np.log(self.cycles / hazard(-np.asarray(u))), 0))

    def to_normal(self, x: Values) -> Array:
        return ndtri_exp(-self.cycles * np.exp(-self.peak.hazard(x)))

    def logpdf(self, x: Values) -> Array:
        exceedances = self.cycles * np.exp(-self.peak.hazard(x))
        return np.log(self.cycles) + self.peak.logpdf(x) - exceedances
