"""Decide which column of a sheet holds what."""

import re
from collections import defaultdict

import numpy as np

from engine.numerics import Array
from engine.records.formats.sheet import Column, Sheet
from engine.records.names import meaning
from engine.records.options import NO_COLUMN, Question, ReadOptions, listed
from engine.records.times import calendar_seconds, clock_seconds, is_date, parse_times
from engine.variables import PERIODS

_WAVE_ROLES = ("hs", *PERIODS, "fp", "period", "direction")
_CLOCK_START = re.compile(r"\d{1,2}[:h]\d\d\b")


def find_column(sheet: Sheet, wanted: str, about: str) -> Column:
    """The column with this name, in any letter case, or with this number from 1."""
    names = [column.name for column in sheet.columns]
    for spelled in (names, [name.lower() for name in names]):
        for text in (wanted, wanted.lower()):
            if text in spelled:
                return sheet.columns[spelled.index(text)]
    if wanted.isdecimal() and 1 <= int(wanted[:6]) <= len(names):
        return sheet.columns[int(wanted) - 1]
    problem = f"{sheet.name} has no column “{wanted}”."
    raise Question(f"{problem} It has {listed(names, 30)}.", about=about)


class Roles:
    """The columns that could play each role, the best first, with the user's choices applied."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet, self.options = sheet, options
        self.partitions: list[Column] = []
        self.candidates: dict[str, list[Column]] = defaultdict(list)
        chosen = {
            role: find_column(sheet, name, f"column_{role}")
            for role, name in options.columns.items()
            if name != NO_COLUMN
        }
        for column in sorted(sheet.columns, key=_rank):
            if any(column is taken for taken in chosen.values()):
                continue
            holds = meaning(column.name, column.description)
            if holds.partition:
                self.partitions.append(column)
            elif holds.role not in options.columns:
                self.candidates[holds.role].append(column)
        for role, column in chosen.items():
            self.candidates[role] = [column]
        if options.period and not self.get(options.period) and self.get("period"):
            self.candidates[options.period] = self.candidates.pop("period")
        self._prefer_total_sea()

    def get(self, role: str) -> Column | None:
        """The best column for the role that has any values."""
        columns = self.candidates.get(role, [])
        if len(columns) > 1 and role in _WAVE_ROLES:
            columns = [c for c in columns if _has_values(c)] or columns
        return columns[0] if columns else None

    def _prefer_total_sea(self) -> None:
        """Where columns repeat for total sea, wind sea and swell, keep those of the highest Hs."""
        heights = self.candidates.get("hs", [])
        twins = [c for c in heights if _base(c) == _base(heights[0]) and _has_values(c)]
        if len(twins) > 1:
            turn = int(np.argmax([np.nanmedian(c.numbers) for c in twins]))
            for role in _WAVE_ROLES:
                columns = self.candidates.get(role, [])
                same = [c for c in columns if _base(c) == _base(columns[0])]
                if len(same) == len(twins):
                    self.candidates[role] = [same[turn]]

    def require_waves(self) -> None:
        """Ask rather than guess, where the height or the kind of period is unclear."""
        file, heights = self.sheet.name, self.candidates.get("hs", [])
        names = [column.name for column in self.sheet.columns]
        flags = "(--column hs=NAME --column tp=NAME)"
        choose = f"Choose its columns {flags}."
        if not heights:
            if not self.sheet.has_header:
                lack = f"no header that matches its {len(names)} columns, so they are numbered"
            elif self.partitions:
                parts = listed([column.name for column in self.partitions])
                lack = f"no Hs of the total sea, only swell or wind sea: {parts}"
                choose = f"If those are what you want, choose them {flags}."
            else:
                lack = f"no Hs column (wave height) among {listed(names, 30)}"
            raise Question(f"{file} has {lack}. {choose}", about="column_hs")
        best = heights[0]
        if rivals := [c for c in heights if _rank(c) == _rank(best) and _base(c) != _base(best)]:
            several = listed([column.name for column in (best, *rivals)])
            raise Question(f"{file} has several Hs columns: {several}. {choose}", about="column_hs")
        vague = self.get("period")
        if vague and not any(self.get(role) for role in (*PERIODS, "fp")):
            raise Question(
                f"“{vague.name}” in {file} does not say which period it is. Choose Tp, Tz, "
                "Te or Tm (--period).",
                about="period",
            )

    def times(self) -> tuple[Array, str, str] | None:
        """Seconds since 1970, the columns they came from and how they were read; or None."""
        if self.options.columns.get("time") == NO_COLUMN:
            return None
        named = self.candidates.get("time", [])
        if "time" not in self.options.columns and (split := self._split_date()):
            return split
        unnamed = [c for c in self.sheet.columns[:40] if not named and _looks_like_dates(c)]
        for column in [*named, *unnamed]:
            seconds, spelling = parse_times(column, self.options.date_order, self.sheet.name)
            if np.isfinite(seconds).any():
                clock, names = self._clock(column) if not (seconds % 86400 > 0).any() else (0.0, [])
                return seconds + clock, " + ".join([column.name, *names]), spelling
        if named and (example := next(filter(None, named[0].head(50)), "")):
            raise Question(
                f"The times in “{named[0].name}” of {self.sheet.name}, such as “{example[:40]}”, "
                "are not dates. Choose another time column, or none (--column time=none).",
                about="column_time",
            )
        return None

    def _split_date(self) -> tuple[Array, str, str] | None:
        year, months = self.get("year"), self.candidates.get("month", [])
        day = self.get("day") or self.get("day_of_year")
        if year is None or day is None or not (months or self.get("day_of_year")):
            return None
        used = [year, day]
        if self.get("day") and months:
            months = sorted(months, key=_unlike_month)
            self.candidates["minute"] += [c for c in months[1:] if _base(c) == "mm"]
            seconds = calendar_seconds(year.numbers, months[0].numbers, day.numbers)
            used.insert(1, months[0])
        else:
            new_year = calendar_seconds(year.numbers, np.ones(1), np.ones(1))
            seconds = new_year + (day.numbers - 1) * 86400
        clock, clock_names = self._clock(None)
        names = [column.name for column in used] + clock_names
        return seconds + clock, " + ".join(names), "a column for each part"

    def _clock(self, date: Column | None) -> tuple[Array | float, list[str]]:
        """The time of day in seconds, where it has columns of its own, and their names."""
        columns = [c for role in ("hour", "time", "") for c in self.candidates.get(role, [])]
        for column in [c for c in columns if c is not date][:40]:
            if column.is_text and any(map(_CLOCK_START.match, column.head(20))):
                texts, index = column.distinct()
                seconds = [clock_seconds(text) if text else np.nan for text in texts]
                return np.array(seconds)[index], [column.name]
            named = meaning(column.name).role in ("hour", "time")
            if named and np.isfinite(column.numbers).any() and np.nanmedian(column.numbers) <= 2400:
                return self._numeric_clock(column)
        return 0.0, []

    def _numeric_clock(self, column: Column) -> tuple[Array, list[str]]:
        values, names = column.numbers, [column.name]
        if np.nanmedian(values) > 24:  # hhmm
            return values // 100 * 3600 + values % 100 * 60, names
        if np.nanmax(values) < 1:  # a spreadsheet's share of a day
            return values * 86400, names
        seconds = np.where(np.abs(values - 12) <= 12, values, np.nan) * 3600
        for role, seconds_each in (("minute", 60), ("second", 1)):
            if part := self.get(role):
                seconds = seconds + part.numbers * seconds_each
                names.append(part.name)
        return seconds, names


def _unlike_month(column: Column) -> tuple[float, bool]:
    """Sort key: a month is from 1 to 12, and NDBC calls the month MM and the minute mm."""
    return ((column.numbers < 1) | (column.numbers > 12)).mean(), column.name == "mm"


def _rank(column: Column) -> float:
    return meaning(column.name, column.description).rank


def _base(column: Column) -> str:
    return re.sub(r" #\d+$|\.\d$", "", column.name).lower()


def _has_values(column: Column) -> bool:
    return bool(((column.numbers > 0) & (column.numbers < 9000)).any())


def _looks_like_dates(column: Column) -> bool:
    cells = [cell for cell in column.head(20) if cell] if column.is_text else []
    return bool(cells) and sum(map(is_date, cells)) > len(cells) / 2
