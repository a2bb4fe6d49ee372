"""The quantities a record can hold, with the one label and unit each has everywhere."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Variable:
    key: str
    symbol: str
    name: str
    unit: str
    positive: bool = True

    @property
    def label(self) -> str:
        return f"{self.symbol} ({self.unit})" if self.unit else self.symbol


VARIABLES = {
    v.key: v
    for v in (
        Variable("hs", "Hs", "significant wave height", "m"),
        Variable("tp", "Tp", "peak period", "s"),
        Variable("tz", "Tz", "zero-crossing period", "s"),
        Variable("te", "Te", "energy period", "s"),
        Variable("tm", "Tm", "mean period", "s"),
        Variable("direction", "Wave direction", "wave direction", "deg"),
        Variable("wind_speed", "Wind speed", "wind speed", "m/s"),
        Variable("wind_direction", "Wind direction", "wind direction", "deg"),
        Variable("current", "Current", "current speed", "m/s"),
        Variable("water_level", "Water level", "water level", "m", positive=False),
    )
}
# The kinds of period, in order of preference for a record that has several.
PERIODS = ("tp", "tz", "te", "tm")
PERIOD_NAMES = {kind: f"{VARIABLES[kind].symbol}, {VARIABLES[kind].name}" for kind in PERIODS}


def variable(key: str) -> Variable:
    """The known variable, or one named after a column of the user's own."""
    return VARIABLES.get(key) or Variable(key, key, key, "", positive=False)
