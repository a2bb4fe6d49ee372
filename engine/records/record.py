"""The canonical form of wave data, whatever file it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from engine.errors import InputError, Note
from engine.numerics import HOURS_PER_YEAR, Array
from engine.variables import variable

if TYPE_CHECKING:
    from pandas import DataFrame

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MONTH_SHARES = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) / 365.25
LONGEST_STEP = 24.0  # hours; rows further apart are separate events, not a time series


@dataclass(frozen=True)
class ScatterTable:
    """`cells[i, j]` is for the classes `hs[i]` and `period[j]`, which are rising (low, high) pairs
    in SI units. `count` is the number of sea states, and None for a table of shares."""

    hs: Array
    period: Array
    cells: Array
    count: int | None

    @property
    def highest_class(self) -> tuple[float, float]:
        """Of Hs, among those that are not empty."""
        low, high = self.hs[self.cells.any(axis=1)][-1]
        return float(low), float(high)

    def years(self, hours: float | None) -> float | None:
        """The length of a table of counts, if each sea state lasts so many hours."""
        return self.count * hours / HOURS_PER_YEAR if self.count and hours else None


@dataclass(frozen=True)
class Listing:
    """What a list of separate events holds. Unless it is `dated`, only the years of its times are
    real. Its years start in `first_month`."""

    kind: Literal["annual", "peaks"]
    dated: bool = True
    first_month: int = 1

    def years_of(self, time: Array) -> Array:
        return (time.astype("datetime64[M]").astype(int) - (self.first_month - 1)) // 12 + 1970


@dataclass(frozen=True, kw_only=True)
class Record:
    """Sea states in time order, in SI units; each row stands for `hours` of observed time.

    `columns` is keyed as in `engine.variables`. Hs and the period named by `period_kind` are in
    every row, and other columns are NaN where they are missing. A record cut down to a season or a
    sector stands for only a `share` of each year, `selection` says which, and `whole` is the record
    that it was cut from. Its rows are then in one of the `months` and in all of the `sectors`.
    Where rows were left out to reach one step, `peak_ratio` is the highest Hs of each row's step
    over its own.

    A record with a `scatter_table` has no `time` and no `hours`, and its rows are not sea states:
    they are points drawn in the table's proportions, for fits to work on. Neither their number nor
    any one of them may be shown as data. `count` and `highest_hs` allow for that.
    """

    time: Array | None
    columns: Mapping[str, Array]
    period_kind: str | None
    hours: float | None
    share: float = 1.0
    selection: str = ""
    notes: tuple[Note, ...] = ()
    peak_ratio: Array | None = None
    whole: "Record | None" = field(default=None, repr=False)
    months: tuple[int, ...] = ()
    sectors: tuple[tuple[float, float], ...] = ()
    scatter_table: ScatterTable | None = field(default=None, repr=False)
    listing: Listing | None = None

    def __len__(self) -> int:
        return len(self.hs)

    def __getitem__(self, key: str) -> Array:
        if key not in self.columns:
            raise InputError(
                f"The record has no {variable(key).name}. If the file has it, choose its column "
                "on the Data page.",
                about="variables",
            )
        return self.columns[key]

    @property
    def hs(self) -> Array:
        return self.columns["hs"]

    @property
    def period(self) -> Array:
        return self[self.period_kind or "wave period"]

    @property
    def count(self) -> int | None:
        """The number of sea states, which a table of shares does not give."""
        return self.scatter_table.count if self.scatter_table else len(self)

    @property
    def highest_hs(self) -> tuple[float, np.datetime64 | None] | None:
        """The highest Hs, even if its row was left out to reach one step, and the time of that
        step. A scatter table has none."""
        if self.scatter_table:
            return None
        peaks = self.hs if self.peak_ratio is None else self.hs * self.peak_ratio
        return float(peaks.max()), None if self.time is None else self.time[peaks.argmax()]

    @property
    def observed_years(self) -> float | None:
        """Time with data; gaps do not count."""
        return self.hours and len(self) * self.hours / HOURS_PER_YEAR / self.share

    def times(self, purpose: str, about: str = "source") -> Array:
        """The times, or an error that says what needs them."""
        if self.time is None:
            raise InputError(f"{purpose} needs times, and this record has none.", about=about)
        if about == "months" and self.listing and not self.listing.dated:
            raise InputError(f"{purpose} needs dates, and this list has only years.", about=about)
        return self.time

    def to_frame(self) -> "DataFrame":
        """One column per variable, in SI units, indexed by time where the record has times."""
        import pandas as pd

        index = None if self.time is None else pd.DatetimeIndex(self.time, name="time")
        return pd.DataFrame(dict(self.columns), index=index)

    def take(self, rows: Array) -> Self:
        columns = {key: values[rows] for key, values in self.columns.items()}
        time, ratio = (None if x is None else x[rows] for x in (self.time, self.peak_ratio))
        return replace(self, time=time, columns=columns, peak_ratio=ratio)

    def unthinned(self, key: str) -> Array:
        """The highest value of each row's step, as it was before any thinning to one step."""
        if key == "hs" and self.peak_ratio is not None:
            return np.round(self.hs * self.peak_ratio, 9)
        return self[key]

    def directions_of(self, key: str) -> Array:
        """The wind's own for wind speed, and else the waves'; NaN where there is none."""
        column = "wind_direction" if self.goes_by_wind(key) else "direction"
        return self.columns.get(column, np.full(len(self), np.nan))

    def goes_by_wind(self, key: str) -> bool:
        """Whether this variable's directions are the wind's."""
        return key == "wind_speed" and "wind_direction" in self.columns

    def noted(self, *notes: Note) -> Self:
        return replace(self, notes=(*self.notes, *notes))


def iso(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="s"))


def minute(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="m")).replace("T", " ")


def months_of(time: Array) -> Array:
    """1 for January."""
    return time.astype("datetime64[M]").astype(int) % 12 + 1


def years_of(time: Array) -> Array:
    return time.astype("datetime64[Y]").astype(int) + 1970
