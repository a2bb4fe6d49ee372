"""The joint model: all that a contour method or a long-term analysis knows of a site."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.errors import InputError, Note
from engine.numerics import HOURS_PER_YEAR, Array
from engine.variables import Variable


@dataclass(frozen=True)
class Population:
    """The events a model describes, how many come in a year, and how long each sea state lasts."""

    label: str
    events_per_year: float
    hours: float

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
    """One line of a model as a report prints it."""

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

    @property
    def basis(self) -> str:
        """What a result rests on, in one line."""
        events = self.population
        return (
            f"{self.name}; {events.label}, {events.events_per_year:,.4g} a year; "
            f"{events.hours:.3g}-hour sea states"
        )
