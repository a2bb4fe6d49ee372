"""The joint model: all that a contour method or a long-term analysis knows of a site."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from engine.distributions.base import Distribution
from engine.errors import InputError, Note
from engine.numerics import HOURS_PER_YEAR, Array
from engine.variables import Variable


@dataclass(frozen=True)
class Population:
    """The events a model describes, how many come in a year, and how long each sea state lasts.

    `peaks` marks events that are each the top of a storm, rather than one of its sea states.
    """

    label: str
    events_per_year: float
    hours: float
    peaks: bool = False

    @classmethod
    def all_states(cls, hours: float) -> "Population":
        return cls("all sea states", HOURS_PER_YEAR / hours, hours)

    def exceedance(self, return_period: float) -> float:
        """Probability per event, 1 / (T n), of what happens once in `return_period` years."""
        shortest = 2 / self.events_per_year
        if not return_period > shortest * (1 + 1e-12):
            raise InputError(
                f"With {self.events_per_year:.4g} events a year, no contour exists at "
                f"{return_period:g} years. Use a return period longer than {shortest:.4g} years.",
                about="return_periods",
            )
        return 1 / (return_period * self.events_per_year)


@dataclass(frozen=True)
class Term:
    """One line of a model as a report prints it. Coefficients have the names that fix them."""

    quantity: str
    equation: str
    coefficients: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class JointModel(ABC):
    """A joint distribution of sea-state variables, Hs first.

    Points are arrays whose last axis follows `variables`. The map from independent standard normal
    scores is triangular (Rosenblatt) unless a subclass says otherwise.
    """

    name: str
    variables: tuple[Variable, ...]
    population: Population
    notes: tuple[Note, ...] = ()

    @abstractmethod
    def from_normal(self, u: Array) -> Array: ...

    @abstractmethod
    def to_normal(self, x: Array) -> Array: ...

    @abstractmethod
    def logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def terms(self) -> tuple[Term, ...]:
        """The equations and every coefficient."""

    def pair(self) -> "JointModel":
        """The model of the first two variables alone."""
        return self

    def hs_exceeded(self, p: Array) -> Array:
        """The Hs that an event exceeds with probability p."""
        u = np.zeros((*np.shape(p), len(self.variables)))
        u[..., 0] = -ndtri(p)
        return self.from_normal(u)[..., 0]

    @property
    def basis(self) -> str:
        """What a result rests on, in one line."""
        events = self.population
        return (
            f"{self.name}; {events.label}, {events.events_per_year:,.4g} a year; "
            f"{events.hours:.3g}-hour sea states"
        )


def marginal_term(of: Variable, distribution: Distribution) -> Term:
    label, equation, parameters = distribution.describe()
    return Term(f"{of.symbol}: {label}", equation, prefixed(of.key, parameters))


def prefixed(prefix: str, coefficients: Mapping[str, float]) -> dict[str, float]:
    return {f"{prefix}.{name}": value for name, value in coefficients.items()}


def under(prefix: str, coefficients: Mapping[str, float]) -> dict[str, float]:
    """The inverse of `prefixed`, for those that have the prefix."""
    start = f"{prefix}."
    return {k.removeprefix(start): v for k, v in coefficients.items() if k.startswith(start)}
