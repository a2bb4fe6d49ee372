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
    """A scatter table as it was read. `cells[i, j]` is for `hs[i]` and `period[j]`, which are
    rising (low, high) pairs in SI units. `count` is its total, or None for a table of shares."""

    hs: Array
    period: Array
    cells: Array
    count: int | None

    @property
    def highest_class(self) -> tuple[float, float]:
        """The bounds of the highest Hs class that is not empty, in metres."""
        low, high = self.hs[self.cells.any(axis=1)][-1]
        return float(low), float(high)

    def years(self, hours: float | None) -> float | None:
        """Return the record length in years, for a table of counts of sea states of `hours`."""
        return self.count * hours / HOURS_PER_YEAR if self.count and hours else None


@dataclass(frozen=True)
class Listing:
    """The kind of a list of separate events."""

    kind: Literal["annual", "peaks"]
    dated: bool = True  # False if only the years of its times are real
    first_month: int = 1  # the month in which its years start

    def years_of(self, time: Array) -> Array:
        return (time.astype("datetime64[M]").astype(int) - (self.first_month - 1)) // 12 + 1970


@dataclass(frozen=True, kw_only=True)
class Record:
    """Sea states in time order, in SI units. `record[key]` gives one variable.

    Attributes:
        time: Each row's time as datetime64, or None if the data have no times.
        columns: Arrays keyed as in `engine.variables`. Hs and the period are in every row; other
            columns are NaN where they are missing.
        period_kind: The key of the wave period ("tp", "tz", "te" or "tm"), or None.
        hours: The observed time that each row stands for, in hours, or None if unknown.
        share: The fraction of each year that a record filtered by month or sector stands for.
        selection: The filters and corrections that were applied, in words.
        notes: Facts and cautions about the data.
        peak_ratio: If rows were thinned to one time step, each step's highest Hs over its row's.
        bin_ratio: If binned periods were spread, each row's period as recorded over its new one.
        whole: The record before it was filtered by month or sector.
        months: The months kept, with 1 for January; empty for all year.
        sectors: The sectors that every row lies in, as (from, to) in degrees.
        scatter_table: The table that was read, if any. There is then no `time` or `hours`, and the
            rows are points drawn from it for fitting, which must not be counted or shown as data.
        listing: The kind of list, if the rows are annual maxima or storm peaks.
        position: The latitude and the longitude (-180 to 180) that the files state, or None.
    """

    time: Array | None
    columns: Mapping[str, Array]
    period_kind: str | None
    hours: float | None
    share: float = 1.0
    selection: str = ""
    notes: tuple[Note, ...] = ()
    peak_ratio: Array | None = None
    bin_ratio: Array | None = None
    whole: "Record | None" = field(default=None, repr=False)
    months: tuple[int, ...] = ()
    sectors: tuple[tuple[float, float], ...] = ()
    scatter_table: ScatterTable | None = field(default=None, repr=False)
    listing: Listing | None = None
    position: tuple[float, float] | None = None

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
        """The significant wave height of each row, in metres."""
        return self.columns["hs"]

    @property
    def period(self) -> Array:
        """The wave period of each row in seconds, of the kind `period_kind`."""
        return self[self.period_kind or "wave period"]

    @property
    def count(self) -> int | None:
        """The number of sea states, or None for a scatter table of shares."""
        return self.scatter_table.count if self.scatter_table else len(self)

    @property
    def highest_hs(self) -> tuple[float, np.datetime64 | None] | None:
        """The highest Hs in metres, even if its row was thinned out, and the time of its step. It
        is None for a scatter table."""
        if self.scatter_table:
            return None
        peaks = self.hs if self.peak_ratio is None else self.hs * self.peak_ratio
        return float(peaks.max()), None if self.time is None else self.time[peaks.argmax()]

    @property
    def observed_years(self) -> float | None:
        """The years of data without gaps, or None if `hours` is unknown."""
        return self.hours and len(self) * self.hours / HOURS_PER_YEAR / self.share

    def times(self, purpose: str, about: str = "source") -> Array:
        """Return `time`, for a calculation that needs it.

        Args:
            purpose: The calculation, as the subject of the error message.
            about: The setting that the error is about. "months" also needs real dates.

        Raises:
            InputError: If the record has no such times.
        """
        if self.time is None:
            raise InputError(f"{purpose} needs times, and this record has none.", about=about)
        if about == "months" and self.listing and not self.listing.dated:
            raise InputError(f"{purpose} needs dates, and this list has only years.", about=about)
        return self.time

    def to_frame(self) -> "DataFrame":
        """Return a DataFrame with a column per variable in SI units, indexed by any times."""
        import pandas as pd

        index = None if self.time is None else pd.DatetimeIndex(self.time, name="time")
        return pd.DataFrame(dict(self.columns), index=index)

    def take(self, rows: Array) -> Self:
        """Return a record of some of the rows.

        Args:
            rows: Row indices, or a boolean mask.
        """
        columns = {key: values[rows] for key, values in self.columns.items()}
        by_row = self.time, self.peak_ratio, self.bin_ratio
        time, peaks, bins = (None if x is None else x[rows] for x in by_row)
        return replace(self, time=time, columns=columns, peak_ratio=peaks, bin_ratio=bins)

    def unthinned(self, key: str) -> Array:
        """Return a variable. Hs is the highest in each row's step before any thinning.

        Args:
            key: A key of `columns`, such as "hs".
        """
        if key == "hs" and self.peak_ratio is not None:
            return np.round(self.hs * self.peak_ratio, 9)
        return self[key]

    def directions_of(self, key: str) -> Array:
        """Return the directions that go with a variable, in degrees coming from; NaN if missing.

        Args:
            key: A key of `columns`. "wind_speed" gets the wind's directions, if there are any.
        """
        column = "wind_direction" if self.goes_by_wind(key) else "direction"
        return self.columns.get(column, np.full(len(self), np.nan))

    def goes_by_wind(self, key: str) -> bool:
        """True if a variable goes with the wind's direction, and not the waves'.

        Args:
            key: A key of `columns`.
        """
        return key == "wind_speed" and "wind_direction" in self.columns

    def noted(self, *notes: Note) -> Self:
        """Return the record with more notes.

        Args:
            *notes: The facts or cautions to append.
        """
        return replace(self, notes=(*self.notes, *notes))


def iso(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="s"))


def minute(time: np.datetime64) -> str:
    return str(np.datetime_as_string(time, unit="m")).replace("T", " ")


def months_of(time: Array) -> Array:
    """Return the month of each time, with 1 for January."""
    return time.astype("datetime64[M]").astype(int) % 12 + 1


def years_of(time: Array) -> Array:
    return time.astype("datetime64[Y]").astype(int) + 1970
