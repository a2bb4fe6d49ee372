"""The user's choices on how files are read. Anything left empty is detected."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from engine.registry import Registry
from engine.settings import Spec, setting
from engine.variables import PERIOD_NAMES, VARIABLES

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
CONVENTIONS = Registry(
    "direction convention",
    {"from": "Coming from", "to": "Going to", "cartesian": "Going to, anticlockwise from east"},
    about="wave_convention",
)
RULES = Registry(
    "rule",
    {
        "codes": "Treat 99, −999 and similar codes as missing",
        "flags": "Drop rows flagged by the provider",
        "impossible": "Drop physically impossible rows",
        "duplicates": "Drop duplicate timestamps",
        "spikes": "Drop isolated spikes",
        "step": "Thin to a uniform time step",
        "bins": "Spread binned periods within their bins",
    },
    about="skip",
)


class Question(InputError):
    """Raised when a file can be read only after the user makes the choice that `about` names."""


def source_error(message: str) -> InputError:
    """Return the error for a fault in the files themselves, which no read option can mend."""
    return InputError(message, about="source")


def listed(choices: Sequence[str], most: int = 12) -> str:
    shown = ", ".join(f"“{choice[:50]}”" for choice in choices[:most])
    return shown + (f" and {len(choices) - most} more" if len(choices) > most else "")


def _convention(label: str) -> Any:
    help = "They are turned to coming from, clockwise from north."
    return setting("", label, help, choices=CONVENTIONS, automatic="Automatic")


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Spec):
    """Choices that override what `read_record` detects. Anything left empty is detected.

    Attributes:
        columns: The column for a role such as "time", "hs" or "tp": a name, a number from 1, or
            "none".
        units: The file's unit for a role, such as {"hs": "cm"}.
        period: The wave period to use: "tp", "tz", "te" or "tm".
        date_order: The order of ambiguous dates: "dmy", "mdy" or "ymd".
        wave_convention: The file's wave directions: "from", "to" (both clockwise from north) or
            "cartesian" (going to, anticlockwise from east).
        wind_convention: The file's wind directions, likewise.
        sheet: The name of the workbook sheet to read.
        station: The station to read, or "all" to pool them.
        point: Degrees north and east. The nearest grid point or station is read.
        extra: The names of other numeric columns to keep.
        skip: Cleaning rules to switch off, among "codes", "flags", "impossible", "duplicates",
            "spikes", "step" and "bins".
    """

    columns: dict[str, str] = setting(
        {},
        "Columns",
        f"A name, a number from 1, or none, for each of {', '.join(ROLES)}.",
        choices=ROLES,
        flag="column",
        metavar="ROLE=NAME",
    )
    units: dict[str, str] = setting(
        {}, "Units", "Such as hs=cm.", choices=ROLES, flag="unit", metavar="ROLE=UNIT"
    )
    period: str = setting(
        "",
        "Wave period",
        "By default Tp, if the file has it.",
        choices=PERIOD_NAMES,
        automatic="Automatic",
    )
    date_order: str = setting(
        "",
        "Date order",
        "For ambiguous dates such as 01/02/2020.",
        choices=DATE_ORDERS,
        automatic="Automatic",
    )
    wave_convention: str = _convention("Wave directions in the file")
    wind_convention: str = _convention("Wind directions in the file")
    sheet: str = setting("", "Sheet", "The sheet of the workbook to read.", automatic="Automatic")
    station: str = setting(
        "", "Station", "One station, or all of them pooled.", automatic="Automatic"
    )
    point: tuple[float, float] | None = setting(
        None,
        "Grid point",
        "Degrees north and east. The nearest grid point is read.",
        unit="lat, lon",
        length=(2, 2),
        metavar=("LAT", "LON"),
    )
    extra: tuple[str, ...] = setting(
        (), "Additional variables", "Other numeric columns to keep.", rare=True
    )
    skip: tuple[str, ...] = setting((), "Rules switched off", choices=RULES)

    def applies(self, rule: str) -> bool:
        """True unless a cleaning rule is switched off.

        Args:
            rule: One of the names that `skip` takes.
        """
        return rule not in self.skip
