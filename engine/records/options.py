"""What a user may say about how files are read. Anything left empty is detected."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.registry import Registry
from engine.variables import PERIODS, VARIABLES

ALL_STATIONS = "all"
NO_COLUMN = "none"
ROLES = Registry(
    "column role",
    {"time": "time"} | {k: v.name for k, v in VARIABLES.items()} | {"fp": "peak frequency"},
    about="columns",
)
DATE_ORDERS = Registry(
    "date order",
    {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"},
    about="date_order",
)
RULES = Registry(
    "rule",
    {
        "codes": "Treat 99, −999 and the like as missing",
        "flags": "Drop rows flagged by the provider",
        "impossible": "Drop physically impossible rows",
        "duplicates": "Drop repeated times",
        "spikes": "Drop isolated spikes",
        "step": "Bring the record to one step",
        "bins": "Spread a binned period",
    },
    about="skip",
)


class Question(InputError):
    """The file can be read, but only once the user has made the choice that `about` names."""


def listed(choices: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(f"“{choice[:50]}”" for choice in choices[:most])
    return shown + (f" and {len(choices) - most} more" if len(choices) > most else "")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`columns` maps a role (see `ROLES`) to a column's name or number, counted from 1, or to
    "none". `units` maps a role to a unit. `period` picks among the record's kinds of period.

    `point` is a latitude and longitude in a grid. `extra` names further numeric columns to keep.
    `skip` names the `RULES` to switch off.
    """

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    period: str = ""
    date_order: str = ""
    sheet: str = ""
    station: str = ""
    point: tuple[float, float] | None = None
    extra: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        ROLES.require(*self.columns, *self.units)
        RULES.require(*self.skip)
        DATE_ORDERS.require(*filter(None, [self.date_order]))
        if self.period not in ("", *PERIODS):
            raise InputError(f"The period must be one of {', '.join(PERIODS)}.", about="period")

    def applies(self, rule: str) -> bool:
        return rule not in self.skip
