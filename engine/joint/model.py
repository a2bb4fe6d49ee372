"""The joint model of a site, on which contours and long-term analyses are based."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from engine.distributions.base import Distribution
from engine.errors import Note
from engine.extremes.storms.curve import ReturnCurve
from engine.joint.peak_period import PeakPeriod
from engine.joint.population import Population
from engine.joint.storm_rows import StormRows
from engine.numerics import Array
from engine.variables import Variable


@dataclass(frozen=True)
class Term:
    """One line of a model in a report. Coefficients are named as in `ModelSpec.fixed`."""

    quantity: str
    equation: str
    coefficients: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class StormBasis:
    """The extra parts of a storm-based joint model. `peaks` are the record's highest Hs peaks.
    `period_doubt` gives the second variable's standard error at any Hs, in standard deviations.
    `all_states` is the same record's model of all sea states. `rows` lie around the highest,
    steepest and longest storms, and `severe_rows` are all that could matter to a response.
    `measured` is the model at the record's own step, if this one is for another duration."""

    curve: ReturnCurve
    best_estimate: bool
    peaks: Array
    rows: StormRows
    period_doubt: Callable[[Array], Array]
    all_states: "JointModel"
    cyclones: Note  # whether cyclones are modelled, and why
    severe_rows: StormRows
    measured: "JointModel | None" = None


@dataclass(frozen=True, kw_only=True)
class JointModel(ABC):
    """A joint distribution of sea-state variables, Hs first.

    Attributes:
        name: The name of the spec that it was built from.
        variables: The variables with their units, in the order of the last axis of all points.
        population: The events that it describes, their annual rate and their duration.
        notes: Notes and warnings from the fit.
        storms: The storm model's parts if it counts each storm once, else None.
        peak_period: The record's relation of Tp to the model's period, if there is one.
        parts: A custom model's parts in words; empty for a named model.
        breaking: True if the water depth limits single waves, as in the model of storms.
    """

    name: str
    variables: tuple[Variable, ...]
    population: Population
    notes: tuple[Note, ...] = ()
    storms: StormBasis | None = field(default=None, repr=False)
    peak_period: PeakPeriod | None = None
    parts: str = ""
    breaking: bool = False

    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """Return sea states, by the inverse Rosenblatt transform unless a subclass says otherwise.

        Args:
            u: Independent standard normal scores, one per variable along the last axis.
        """

    @abstractmethod
    def to_normal(self, x: Array) -> Array:
        """Return independent standard normal scores: the inverse of `from_normal`.

        Args:
            x: Sea states, in the variables' units.
        """

    @abstractmethod
    def logpdf(self, x: Array) -> Array:
        """Return the log of the joint density.

        Args:
            x: Sea states, in the variables' units.
        """

    @abstractmethod
    def terms(self) -> tuple[Term, ...]:
        """Return the equations and every coefficient, as a report prints them."""

    def pair(self) -> "JointModel":
        """Return the model of the first two variables alone."""
        return self

    def rough_scores(self, points: Array, cells: int) -> Array:
        """Return a fast approximation of `to_normal`, with one evaluation per cell of a grid.

        Args:
            points: Sea states (rows), in the variables' units.
            cells: The number of cells per variable. A cell's rows get the scores of its first.
        """
        cell = np.zeros(len(points), dtype=np.int64)
        for column in points.T:
            place = cells * (column - column.min()) / (np.ptp(column) or 1)
            cell = cell * (cells + 1) + place.astype(int)
        if points.shape[1] > 2:  # the whole grid would be too large
            cell = np.unique(cell, return_inverse=True)[1]
        first = np.full(cell.max() + 1, len(points))
        np.minimum.at(first, cell, np.arange(len(points)))
        filled = first < len(points)
        with np.errstate(all="ignore"):
            return self.to_normal(points[first[filled]])[(np.cumsum(filled) - 1)[cell]]

    def hs_exceeded(self, p: Array) -> Array:
        """Return the Hs, in m, that an event exceeds with a given probability.

        Args:
            p: Exceedance probabilities per event.
        """
        u = np.zeros((*np.shape(p), len(self.variables)))
        u[..., 0] = -ndtri(p)
        return self.from_normal(u)[..., 0]

    def hs_score(self, hs: Array) -> Array:
        """Return the first normal score at which `from_normal` gives this Hs.

        Args:
            hs: Significant wave heights, in m.
        """
        scores = np.linspace(-9, 9, 721)
        return np.interp(hs, self.hs_exceeded(ndtr(-scores).clip(max=1 - 1e-16)), scores)

    @property
    def of_all_states(self) -> "JointModel":
        """The model of all sea states, which is the one to compare with a record's rows."""
        return self.storms.all_states if self.storms else self

    @property
    def as_measured(self) -> "JointModel":
        """The model for long-term levels. A stated duration changes the Hs of a storm's peak but
        not its waves, so a storm model takes those from the record at its own step."""
        return (self.storms and self.storms.measured) or self

    def hs_levels(self, return_periods: Array) -> Array:
        """Return the return values of Hs, in m; NaN where events are too rare to have one.

        Args:
            return_periods: The return periods, in years.
        """
        p = 1 / (self.population.events_per_year * return_periods)
        return np.where(p < 1, self.hs_exceeded(np.minimum(p, 0.999)), np.nan)

    @property
    def description(self) -> str:
        """The name of a preset, or the parts that a custom model was built from."""
        return self.parts or self.name

    @property
    def basis(self) -> str:
        """The model, its events and their duration, in one line for a caption."""
        events = self.population
        rate = "" if self.storms else f", {rate_text(events.events_per_year)} a year"
        return f"{self.description}; {events.label}{rate}; {events.hours:.3g}-hour sea states"


def marginal_term(of: Variable, distribution: Distribution) -> Term:
    label, equation, parameters = distribution.describe()
    return Term(f"{of.symbol}: {label}", equation, prefixed(of.key, parameters))


def prefixed(prefix: str, coefficients: Mapping[str, float]) -> dict[str, float]:
    return {f"{prefix}.{name}": value for name, value in coefficients.items()}


def under(prefix: str, coefficients: Mapping[str, float]) -> dict[str, float]:
    """The inverse of `prefixed`, for those that have the prefix."""
    start = f"{prefix}."
    return {k.removeprefix(start): v for k, v in coefficients.items() if k.startswith(start)}


def rate_text(per_year: float) -> str:
    return f"{per_year:,.0f}" if per_year >= 1000 else f"{per_year:.4g}"
