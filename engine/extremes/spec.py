"""The settings of an extreme-value analysis."""

from dataclasses import dataclass

from engine.errors import InputError, require_between
from engine.extremes.events import SEPARATION_HOURS
from engine.registry import Registry

YEARS = Registry(
    "kind of year",
    {"calendar": "Calendar year", "storm": "Storm year, from the calmest month"},
    about="year",
)


@dataclass(frozen=True, kw_only=True)
class ExtremesSpec:
    """`threshold` is in the variable's unit, or None for an automatic one. `largest` is the r of
    the r-largest model, and `table_sectors` the number of sectors in the design table.

    `seasons` (starts, in months from 1.0) and `sectors` (edges, in degrees) override the automatic
    segmentation. `capacities` are median base shears in MN for waves from evenly spaced headings,
    clockwise from the structure's own north, which points to `orientation`.
    """

    variable: str = "hs"
    threshold: float | None = None
    separation_hours: float = SEPARATION_HOURS
    tail: str = "gpd"
    estimator: str = "mle"
    year: str = "calendar"
    largest: int = 3
    confidence: float = 0.95
    resamples: int = 1000
    table_sectors: int = 8
    seasons: tuple[float, ...] = ()
    sectors: tuple[float, ...] = ()
    capacities: tuple[float, ...] = ()
    orientation: float = 0.0

    def __post_init__(self) -> None:
        YEARS.require(self.year)
        if self.variable.endswith("direction"):
            raise InputError(
                "A direction has no extremes. Choose another variable.", about="variable"
            )
        require_between(self.threshold, -1e9, 1e9, "The threshold", "threshold")
        require_between(
            self.separation_hours, 1, 2000, "The separation in hours", "separation_hours"
        )
        require_between(self.largest, 2, 10, "The number of storms a year", "largest")
        require_between(100 * self.confidence, 50, 99.9, "The confidence in percent", "confidence")
        require_between(self.resamples, 100, 10_000, "The number of resamples", "resamples")
        require_between(self.table_sectors, 2, 24, "The number of sectors", "table_sectors")
        require_between(self.orientation, 0, 360, "The orientation", "orientation")
        limits = {
            "seasons": (1, 12.99, "A season's first month"),
            "sectors": (0, 360, "A sector's edge"),
        }
        for name, (low, high, what) in (limits | {"capacities": (1e-6, 1e9, "A capacity")}).items():
            require_between(len(getattr(self, name)), 0, 24, f"The number of {name}", name)
            for value in getattr(self, name):
                require_between(value, low, high, what, name)
