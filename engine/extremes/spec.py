"""The settings of an extreme-value analysis."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.extremes.events import SEPARATION_HOURS
from engine.extremes.pareto import ESTIMATORS
from engine.extremes.poisson import TAILS
from engine.settings import Spec, setting

YEARS = {"calendar": "Calendar year", "storm": "Storm year, from the calmest month"}


@dataclass(frozen=True, kw_only=True)
class ExtremesSpec(Spec):
    variable: str = setting("hs", "Variable", "Hs, or any other in the record.")
    threshold: float | None = setting(
        None,
        "Threshold",
        "In the variable's unit.",
        limits=(-1e9, 1e9),
        automatic="About five storms a year",
    )
    separation_hours: float = setting(
        SEPARATION_HOURS,
        "Separation",
        "Time below the threshold that ends a storm.",
        unit="h",
        limits=(1, 2000),
        slider=(6, 240, 6),
    )
    tail: str = setting("gpd", "Tail", "Of the excesses over the threshold.", choices=TAILS)
    estimator: str = setting(
        "mle",
        "Estimator",
        "For the Pareto tail.",
        choices=ESTIMATORS,
        applies=lambda spec: spec.tail == "gpd",
    )
    year: str = setting(
        "calendar", "Annual maxima by", "A storm counts in the year of its peak.", choices=YEARS
    )
    largest: int = setting(
        3, "Storms a year", "For the r-largest model.", limits=(2, 10), rare=True
    )
    confidence: float = setting(
        0.95, "Confidence", "Of every interval.", unit="%", limits=(0.5, 0.999), rare=True
    )
    resamples: int = setting(
        1000, "Resamples", "For the bootstrap and the fit tests.", limits=(100, 10_000), rare=True
    )
    table_sectors: int = setting(
        8, "Number of sectors", "The first is centred on north.", limits=(2, 24)
    )
    seasons: tuple[float, ...] = setting(
        (),
        "Each season's first month",
        "Such as 3, 6, 9, 12; 3.5 is mid-March.",
        limits=(1, 12.99),
        length=(0, 24),
        automatic="Automatic",
    )
    sectors: tuple[float, ...] = setting(
        (),
        "Sector edges",
        "Such as 45, 135, 225, 315.",
        unit="deg",
        limits=(0, 360),
        length=(0, 24),
        automatic="Automatic",
    )
    capacities: tuple[float, ...] = setting(
        (),
        "Median capacities",
        "In base shear, for even headings clockwise from the structure's north.",
        unit="MN",
        limits=(1e-6, 1e9),
        length=(0, 24),
        automatic="An example",
    )
    orientation: float = setting(
        0.0, "Orientation", "Where the structure's north points.", unit="deg", limits=(0, 360)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.variable.endswith("direction"):
            problem = "A direction has no extremes. Choose another variable."
            raise InputError(problem, about="variable")
