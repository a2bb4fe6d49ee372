"""The settings of an extreme-value analysis."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.extremes.classical.pareto import ESTIMATORS
from engine.extremes.classical.poisson import TAILS
from engine.extremes.find_storms import SEPARATION_HOURS
from engine.settings import Spec, setting

YEARS = {"calendar": "Calendar year", "storm": "Storm year, from the calmest month"}


@dataclass(frozen=True, kw_only=True)
class ExtremesSpec(Spec):
    """The settings of the classical extreme-value methods of Zhang (2014), chapters 2 to 4.

    Attributes:
        variable: The key of the record's variable, such as "hs" or "wind_speed".
        threshold: The threshold, in the variable's unit; None for about five storms a year.
        separation_hours: The least time below the threshold between storms, in hours.
        tail: The distribution of the excesses: "gpd", "exponential" or "weibull".
        estimator: The fit of a Pareto tail: "mle", "mom", "pwm", "pwm-biased", "ad" or "ks".
        year: The year for annual maxima: "calendar", or "storm" to start in the calmest month.
        largest: The number of storms per year in the r-largest model.
        confidence: The confidence level of intervals, as a fraction.
        resamples: The number of bootstrap samples.
        table_sectors: The number of sectors in design tables; the first is centred on north.
        seasons: The first month of each season, where 3.5 is mid-March; empty for automatic.
        sectors: The sector boundaries, in degrees from north; empty for automatic.
        capacities: Median base shear capacities in MN, evenly clockwise from platform north.
        orientation: Platform north, in degrees clockwise from true north.
    """

    variable: str = setting("hs", "Variable", "Hs, or another variable of the record.")
    threshold: float | None = setting(
        None,
        "Threshold",
        "Storm peaks above it are fitted. In the unit of the variable.",
        limits=(-1e9, 1e9),
        automatic="About five storms per year",
    )
    separation_hours: float = setting(
        SEPARATION_HOURS,
        "Storm separation",
        "Minimum time below the threshold between independent storms.",
        unit="h",
        limits=(1, 2000),
        slider=(6, 240, 6),
    )
    tail: str = setting(
        "gpd", "Tail distribution", "Fitted to the excesses over the threshold.", choices=TAILS
    )
    estimator: str = setting(
        "mle",
        "Estimator",
        "Fitting method for the generalised Pareto distribution.",
        choices=ESTIMATORS,
        applies=lambda spec: spec.tail == "gpd",
    )
    year: str = setting(
        "calendar",
        "Year for annual maxima",
        "A storm counts in the year of its peak.",
        choices=YEARS,
    )
    largest: int = setting(
        3,
        "Largest storms per year, r",
        "For the r-largest order statistics model.",
        limits=(2, 10),
        rare=True,
    )
    confidence: float = setting(
        0.95,
        "Confidence level",
        "For the intervals of the classical fits.",
        unit="%",
        limits=(0.5, 0.999),
        rare=True,
    )
    resamples: int = setting(
        1000,
        "Bootstrap samples",
        "For the bootstrap intervals and the goodness-of-fit tests.",
        limits=(100, 10_000),
        rare=True,
    )
    table_sectors: int = setting(
        8, "Number of sectors", "The first sector is centred on north.", limits=(2, 24)
    )
    seasons: tuple[float, ...] = setting(
        (),
        "First month of each season",
        "For example 3, 6, 9, 12; 3.5 is mid-March.",
        limits=(1, 12.99),
        length=(0, 24),
        automatic="Automatic",
    )
    sectors: tuple[float, ...] = setting(
        (),
        "Sector boundaries",
        "For example 45, 135, 225, 315.",
        unit="deg",
        limits=(0, 360),
        length=(0, 24),
        automatic="Automatic",
    )
    capacities: tuple[float, ...] = setting(
        (),
        "Median capacities",
        "Base shear capacity at equally spaced headings, clockwise from platform north.",
        unit="MN",
        limits=(1e-6, 1e9),
        length=(0, 24),
        automatic="Example values",
    )
    orientation: float = setting(
        0.0,
        "Orientation",
        "Platform north, clockwise from true north.",
        unit="deg",
        limits=(0, 360),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.variable.endswith("direction"):
            problem = "Return values cannot be computed for a direction. Choose another variable."
            raise InputError(problem, about="variable")
