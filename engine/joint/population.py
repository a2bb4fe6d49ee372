"""The events that a model describes: every sea state, or only storms."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.extremes.find_storms import SEPARATION_HOURS
from engine.numerics import HOURS_PER_YEAR
from engine.registry import Registry
from engine.settings import RECORD, TYPED, Spec, setting

POPULATIONS = Registry(
    "population",
    {
        "all": "All sea states",
        "above": "Sea states above a threshold",
        "storms": "Storm peaks",
        "annual": "Annual maxima",
    },
)


@dataclass(frozen=True, kw_only=True)
class PopulationSpec(Spec):
    """The choice of events that a joint model is fitted to and counts.

    Attributes:
        kind: "all" sea states, those "above" a threshold, peaks of "storms", or "annual" maxima.
        threshold: The threshold of Hs for "above" and "storms", in m; None for automatic.
        separation_hours: The calm time that ends a storm, in hours.
        events_per_year: The storms per year of a typed-in model; None for all sea states.
    """

    kind: str = setting(
        "all",
        "Population",
        "The events that are fitted and counted.",
        choices=POPULATIONS,
        sources=(RECORD,),
        name="population",
    )
    threshold: float | None = setting(
        None,
        "Threshold Hs",
        "Only events above it count.",
        unit="m",
        limits=(0, 30),
        automatic="Automatic",
        applies=lambda spec: spec.kind in ("above", "storms"),
        sources=(RECORD,),
    )
    separation_hours: float = setting(
        SEPARATION_HOURS,
        "Storm separation",
        "Calm time that ends a storm.",
        unit="h",
        limits=(1, 2000),
        applies=lambda spec: spec.kind != "above",
        sources=(RECORD,),
    )
    events_per_year: float | None = setting(
        None,
        "Storms per year",
        "If the typed-in model is of storm peaks.",
        limits=(1e-4, 1e6),
        automatic="Of all sea states",
        sources=(TYPED,),
        flag="storms-per-year",
    )


@dataclass(frozen=True)
class Population:
    """The events a model describes, how many come in a year, and how long each sea state lasts.

    `peaks` marks events that are each the top of a storm, rather than one of its sea states.
    `picked_by` says how the events were picked from a record, if they were.
    """

    label: str
    events_per_year: float
    hours: float
    peaks: bool = False
    picked_by: PopulationSpec | None = None

    @classmethod
    def all_states(cls, hours: float) -> "Population":
        return cls("all sea states", HOURS_PER_YEAR / hours, hours)

    def exceedance(self, return_period: float) -> float:
        """Return the probability per event, 1 / (T n), for a return period T in years."""
        shortest = 2 / self.events_per_year
        if not return_period > shortest * (1 + 1e-12):
            raise InputError(
                f"With {self.events_per_year:.4g} events a year, no contour exists at "
                f"{return_period:g} years. Use a return period longer than {shortest:.4g} years.",
                about="return_periods",
            )
        return 1 / (return_period * self.events_per_year)
