"""The settings of associated values, and of the sea states for wind turbines."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.settings import Spec, setting

TIMINGS = {"peak": "The value at the peak of Hs", "largest": "The storm's largest value"}


@dataclass(frozen=True, kw_only=True)
class AssociatedSpec(Spec):
    associated_as: str = setting(
        "peak",
        "Associated value",
        "The largest is sought within half the storm separation of the peak of Hs.",
        choices=TIMINGS,
    )
    dependence_threshold: float = setting(
        0.8,
        "Threshold of dependence",
        "The dependence is fitted to the storm peaks above this percentile of Hs.",
        unit="%",
        limits=(0.6, 0.95),
        rare=True,
    )
    wind_height: float | None = setting(
        None,
        "Height of the record's wind",
        "Above the sea. Hindcasts mostly give 10 m, and buoys measure at 3 to 5 m.",
        unit="m",
        limits=(1, 400),
        automatic="Not given",
    )
    hub_height: float = setting(150.0, "Hub height", "Above the sea.", unit="m", limits=(10, 400))
    shear_exponent: float = setting(
        0.14, "Wind shear exponent", "Of the power law up to the hub.", limits=(0, 0.5)
    )
    cut_in: float = setting(
        3.0, "Cut-in wind speed", "The centre of the first bin.", unit="m/s", limits=(1, 20)
    )
    cut_out: float = setting(
        25.0, "Cut-out wind speed", "The centre of the last bin.", unit="m/s", limits=(5, 50)
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cut_out <= self.cut_in:
            problem = "The cut-out wind speed must be above the cut-in wind speed."
            raise InputError(problem, about="cut_out")

    @property
    def hub_factor(self) -> float:
        """The ratio of the wind at hub height to the record's wind, by the power law."""
        if self.wind_height is None:
            raise InputError(
                "Give the height of the record's wind above the sea (--wind-height). Files seldom "
                "state it, and the wind at the hub depends on it.",
                about="wind_height",
            )
        return float((self.hub_height / self.wind_height) ** self.shear_exponent)
