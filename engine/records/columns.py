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


def find_column(sheet: Sheet, wanted: str, about: str) -> Column:
    """By name, in any letter case, or by number from 1."""
    names = [column.name for column in sheet.columns]
    for spelled in (names, [name.lower() for name in names]):
        for text in (wanted, wanted.lower()):
            if text in spelled:
                return sheet.columns[spelled.index(text)]
    if wanted.isdecimal() and 1 <= int(wanted[:6]) <= len(names):
        return sheet.columns[int(wanted) - 1]
    raise Question(
        f"{sheet.name} has no column “{wanted}”. It has {listed(names, 30)}.", about=about
    )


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
            found = meaning(column.name, column.description)
            if any(column is taken for taken in chosen.values()):
                continue
            if found.partition:
                self.partitions.append(column)
            elif found.role not in options.columns:
                self.candidates[found.role].append(column)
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
        """Where HS, TP and the rest repeat for total sea, wind sea and swell, the total is the
        highest."""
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
        sheet, heights = self.sheet, self.candidates.get("hs", [])
        names = [column.name for column in sheet.columns]
        choose = "Choose its columns (--column hs=NAME --column tp=NAME)."
        if not heights:
            if not sheet.has_header:
                problem = (
                    f"{sheet.name} has no header that matches its {len(names)} columns, so they "
                    "go by number."
                )
            elif self.partitions:
                parts = listed([column.name for column in self.partitions])
                problem = (
                    f"{sheet.name} has no Hs of the total sea, only swell or wind sea: {parts}."
                )
                choose = (
                    "If those are what you want, choose them (--column hs=NAME --column tp=NAME)."
                )
            else:
                problem = f"{sheet.name} has no Hs column (wave height) among {listed(names, 30)}."
            raise Question(f"{problem} {choose}", about="column_hs")
        rivals = [
            c for c in heights if _rank(c) == _rank(heights[0]) and _base(c) != _base(heights[0])
        ]
        if rivals:
            several = listed([column.name for column in (heights[0], *rivals)])
            raise Question(
                f"{sheet.name} has several Hs columns: {several}. {choose}",
                about="column_hs",
            )
        vague = self.get("period")
        if vague and not any(self.get(role) for role in (*PERIODS, "fp")):
            raise Question(
                f"“{vague.name}” in {sheet.name} does not say which period it is. Choose Tp, Tz, "
                "Te or Tm (--period).",
                about="period",
            )

    def times(self) -> tuple[Array, str, str] | None:
        """Seconds since 1970, the columns they came from and how they were read; None if there are
        no times."""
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
            # NDBC calls the month MM and the minute mm. Failing that, a month is never 0 or over
            # 12.
            months = sorted(
                months, key=lambda c: (((c.numbers < 1) | (c.numbers > 12)).mean(), c.name == "mm")
            )
            self.candidates["minute"] += [c for c in months[1:] if _base(c) == "mm"]
            seconds = calendar_seconds(year.numbers, months[0].numbers, day.numbers)
            used.insert(1, months[0])
        else:
            seconds = (
                calendar_seconds(year.numbers, np.ones(1), np.ones(1)) + (day.numbers - 1) * 86400
            )
        clock, names = self._clock(None)
        return (
            seconds + clock,
            " + ".join([*(c.name for c in used), *names]),
            "a column for each part",
        )

    def _clock(self, date: Column | None) -> tuple[Array | float, list[str]]:
        """The time of day, where it has columns of its own."""
        others = [
            c
            for role in ("hour", "time", "")
            for c in self.candidates.get(role, [])
            if c is not date
        ]
        for column in others[:40]:
            named = meaning(column.name).role in ("hour", "time")
            if column.is_text and any(
                re.match(r"\d{1,2}[:h]\d\d\b", cell) for cell in column.head(20)
            ):
                texts, index = column.distinct()
                seconds = [clock_seconds(text) if text else np.nan for text in texts]
                return np.array(seconds)[index], [column.name]
            if (
                named
                and np.isfinite(values := column.numbers).any()
                and np.nanmedian(values) <= 2400
            ):
                if np.nanmedian(values) > 24:
                    return values // 100 * 3600 + values % 100 * 60, [column.name]
                if np.nanmax(values) < 1:  # a spreadsheet's share of a day
                    return values * 86400, [column.name]
                total, names = (
                    np.where(np.abs(values - 12) <= 12, values, np.nan) * 3600,
                    [column.name],
                )
                for role, seconds_each in (("minute", 60), ("second", 1)):
                    if part := self.get(role):
                        total, names = total + part.numbers * seconds_each, [*names, part.name]
                return total, names
        return 0.0, []


def _rank(column: Column) -> float:
    return meaning(column.name, column.description).rank


def _base(column: Column) -> str:
    return re.sub(r" #\d+$|\.\d$", "", column.name).lower()


def _has_values(column: Column) -> bool:
    return bool(((column.numbers > 0) & (column.numbers < 9000)).any())


def _looks_like_dates(column: Column) -> bool:
    cells = [cell for cell in column.head(20) if cell] if column.is_text else []
    return bool(cells) and sum(map(is_date, cells)) > len(cells) / 2
