"""Decide which column of a sheet holds what."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from engine.numerics import Array
from engine.records.reading.columns import date_parts
from engine.records.reading.columns.names import (
    is_bare_direction,
    is_speed,
    meaning,
    qualifiers,
    words_of,
)
from engine.records.reading.columns.times import (
    Times,
    calendar_seconds,
    clock_seconds,
    is_date,
    parse_times,
    with_origin,
)
from engine.records.reading.columns.units import is_unit, stated_unit
from engine.records.reading.formats.sheet import Column, Sheet
from engine.records.reading.options import NO_COLUMN, Question, ReadOptions, listed
from engine.variables import PERIODS

_WAVE_ROLES = ("hs", *PERIODS, "fp", "period", "direction")
_PERIOD_ROLES = (*PERIODS, "fp", "period")
_OTHER_POINT = "Left out, as they seem to go with another Hs than “{}”: {}."
_CLOCK_START = re.compile(r"\d{1,2}[:h]\d\d\b")


def find_column(sheet: Sheet, wanted: str, about: str) -> Column:
    """Return the column with this name, in any letter case, or with this number from 1."""
    names = [column.name for column in sheet.columns]
    for spelled in (names, [name.lower() for name in names]):
        for text in (wanted, wanted.lower()):
            if text in spelled:
                return sheet.columns[spelled.index(text)]
    if wanted.isdecimal() and 1 <= int(wanted[:6]) <= len(names):
        return sheet.columns[int(wanted) - 1]
    problem = f"{sheet.name} has no column “{wanted}”."
    raise Question(f"{problem} It has {listed(names, 30)}.", about=about)


def ask_period(column: Column, file: str, otherwise: str = "") -> Question:
    problem = f"“{column.name}” in {file} does not say which period it is."
    return Question(f"{problem} Choose Tp, Tz, Te or Tm (--period){otherwise}.", about="period")


class Roles:
    """The columns that could play each role, the best first, with the user's choices applied."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet, self.options = sheet, options
        self.partitions: list[Column] = []
        self.cautions: list[str] = []
        self.candidates: dict[str, list[Column]] = defaultdict(list)
        chosen = {
            role: find_column(sheet, name, f"column_{role}")
            for role, name in options.columns.items()
            if name != NO_COLUMN
        }
        for column in sorted(sheet.columns, key=_rank):
            if column in chosen.values():
                continue
            holds = meaning(column.name, column.description)
            if holds.partition:
                self.partitions.append(column)
            elif holds.role not in options.columns and not _is_rain(column, sheet):
                self.candidates[holds.role].append(column)
        for role, column in chosen.items():
            self.candidates[role] = [column]
        for role in ("hs", *_PERIOD_ROLES, "direction", "wind_speed", "current", "water_level"):
            if role not in options.units:
                self.candidates[role].sort(key=partial(_has_other_unit, role=role))
        self.candidates["direction"].sort(key=lambda column: bool(self.speed_before(column)))
        self._prefer_total_sea()
        self._keep_to_one_point()
        self._find_unnamed_period()
        if options.period and not self.get(options.period) and self.get("period"):
            self.candidates[options.period] = self.candidates.pop("period")

    def get(self, role: str) -> Column | None:
        """Return the best column for a role, preferring one that has values."""
        columns = self.candidates.get(role, [])
        if len(columns) > 1 and role in _WAVE_ROLES:
            columns = [c for c in columns if _has_values(c)] or columns
        return columns[0] if columns else None

    def speed_before(self, column: Column) -> str:
        """Return the name of the speed just before a bare direction, which may own it, or ""."""
        if not is_bare_direction(column.name, column.description):
            return ""
        at = self.sheet.columns.index(column)
        return name if at and is_speed(name := self.sheet.columns[at - 1].name) else ""

    def _prefer_total_sea(self) -> None:
        """If columns repeat for total sea, wind sea and swell, keep those of the highest Hs."""
        heights = self.candidates.get("hs", [])
        twins = [c for c in heights if _base(c) == _base(heights[0]) and _has_values(c)]
        if len(twins) > 1:
            turn = int(np.argmax([np.nanmedian(c.numbers) for c in twins]))
            for role in _WAVE_ROLES:
                columns = self.candidates.get(role, [])
                same = [c for c in columns if _base(c) == _base(columns[0])]
                if len(same) == len(twins):
                    self.candidates[role] = [same[turn]]

    def _keep_to_one_point(self) -> None:
        """If there are several Hs, take the other variables from columns with the same qualifier as
        the chosen one: a point's number, a source's name or a partition."""
        hs = self.get("hs")
        if hs is None:
            return
        is_part = meaning(hs.name, hs.description).partition
        pool = [c for c in self.sheet.columns if is_part or c not in self.partitions]
        marks = [qualifiers(c.name) for c in pool if c is not hs and _role(c) == "hs"]
        if not marks:
            self._keep_to_tag(hs)
            return
        shared = qualifiers(hs.name).intersection(*marks)
        own = qualifiers(hs.name) - shared
        others = [mark - shared for mark in marks if not mark - shared <= own]

        def is_other(column: Column) -> bool:
            return any(mark <= qualifiers(column.name) for mark in others)

        def marked(role: str) -> list[Column]:
            same = [c for c in pool if own and _role(c) == role and own <= qualifiers(c.name)]
            return sorted((c for c in same if not is_other(c)), key=_rank)

        has_own_period = any(map(marked, _PERIOD_ROLES))
        lost = []
        for role in (*_PERIOD_ROLES, "direction", "wind_speed", "wind_direction", "current"):
            if role in self.options.columns:
                continue
            before = self.candidates[role]
            rest = [c for c in before if not is_other(c)]
            if role in _PERIOD_ROLES and has_own_period:
                rest = []
            if role not in _WAVE_ROLES:
                rest = rest or before
            self.candidates[role] = marked(role) or rest
            if not self.candidates[role] and (role == "direction" or not has_own_period):
                lost += [column.name for column in before]
        if lost:
            self.cautions.append(_OTHER_POINT.format(hs.name, listed(lost)))
        periods = [c for role in _PERIOD_ROLES if (c := self.get(role))]
        if is_part and periods and not has_own_period and not self._names_a_period():
            self.cautions.append(
                f"“{hs.name}” is of one part of the sea, and “{periods[0].name}” of the total sea."
            )

    def _keep_to_tag(self, hs: Column) -> None:
        """Prefer a period tagged as Hs is: beside "Hs_A", use "Tz_A" rather than "Tp_B"."""
        own = _tag(hs)
        periods = [c for role in _PERIOD_ROLES for c in self.candidates[role]]
        foreign = [c for c in periods if own and _tag(c) and own.isdisjoint(_tag(c))]
        if not foreign or self._names_a_period() or self.options.period:
            return
        names = listed([column.name for column in foreign])
        if any(own <= _tag(column) for column in periods):
            for role in _PERIOD_ROLES:
                self.candidates[role] = [c for c in self.candidates[role] if c not in foreign]
            self.cautions.append(_OTHER_POINT.format(hs.name, names))
        elif len(foreign) == len(periods):
            self.cautions.append(f"Check that {names} and “{hs.name}” are of the same point.")

    def _names_a_period(self) -> bool:
        return any(role in self.options.columns for role in _PERIOD_ROLES)

    def _find_unnamed_period(self) -> None:
        """Use a column T, which could be a time or a temperature, if no other is a period."""
        if self._names_a_period() or any(self.get(role) for role in _PERIOD_ROLES):
            return
        for column in self.candidates[""]:
            if re.match(r"t\b", column.name.replace("_", " "), re.IGNORECASE):
                fits = 2 * ((column.numbers > 1) & (column.numbers < 30)).sum() > len(column.cells)
                if fits and not _has_other_unit(column, "period") and not column.description:
                    self.candidates["period"].append(column)

    def require_waves(self) -> None:
        """Ask rather than guess, where the height or the kind of period is unclear."""
        file, heights = self.sheet.name, self.candidates.get("hs", [])
        names = [column.name for column in self.sheet.columns]
        flags = f"(--column hs=NAME{'' if self._names_a_period() else ' --column tp=NAME'})"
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
        if vague and not self._names_a_period() and not any(map(self.get, (*PERIODS, "fp"))):
            otherwise = ", or no Tp column if it is not a period (--column tp=none)"
            raise ask_period(vague, file, otherwise)

    def times(self) -> Times | None:
        if self.options.columns.get("time") == NO_COLUMN:
            return None
        named, order, file = self.candidates["time"], self.options.date_order, self.sheet.name
        automatic = "time" not in self.options.columns
        if automatic and (split := date_parts.by_pattern(self.sheet.columns) or self._split_date()):
            return split
        unnamed = [c for c in self.sheet.columns[:40] if not named and _looks_like_dates(c)]
        for column in [*named, *unnamed]:
            found = parse_times(with_origin(column, self.sheet.preamble), order, file)
            if np.isfinite(found.seconds).any():
                if (found.seconds % 86400 > 0).any():
                    return replace(found, names=(column.name,))
                clock, names = self._clock(column)
                if names:
                    seconds = found.seconds + clock
                    return replace(found, seconds=seconds, names=(column.name, *names))
                after = self.sheet.columns[self.sheet.columns.index(column) + 1 :][:3]
                after = [c for c in self._unmeasured(after) if not _role(c)]
                whole = date_parts.leading_whole_numbers(after)
                return date_parts.with_clock(found, [column], whole)
        first = self._unmeasured(self.sheet.columns[:9])
        if not named and (split := date_parts.by_position(first, order, file)):
            return split
        if named and (example := next(filter(None, named[0].head(50)), "")):
            raise Question(
                f"The times in “{named[0].name}” of {self.sheet.name}, such as “{example[:40]}”, "
                "are not dates. Choose another time column, or none (--column time=none).",
                about="column_time",
            )
        return None

    def _unmeasured(self, columns: list[Column]) -> list[Column]:
        measured = [c for role in _WAVE_ROLES for c in self.candidates.get(role, [])]
        return [column for column in columns if column not in measured]

    def _split_date(self) -> Times | None:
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
        names = (*(column.name for column in used), *clock_names)
        return Times(seconds + clock, "a column for each part", names)

    def _clock(self, date: Column | None) -> tuple[Array | float, list[str]]:
        """Return the time of day in seconds from any columns of its own, and their names."""
        columns = [c for role in ("hour", "time", "") for c in self.candidates.get(role, [])]
        for column in [c for c in columns if c is not date][:40]:
            if column.is_text and any(map(_CLOCK_START.match, column.head(20))):
                texts, index = column.distinct()
                seconds = [clock_seconds(text) if text else np.nan for text in texts]
                return np.array(seconds)[index], [column.name]
            named = meaning(column.name).role in ("hour", "time")
            if named and np.isfinite(column.numbers).any() and _is_clock(column):
                return self._numeric_clock(column)
        return 0.0, []

    def _numeric_clock(self, column: Column) -> tuple[Array, list[str]]:
        values, names = np.clip(column.numbers, -1e30, 1e30), [column.name]
        if np.nanmedian(values) > 24:
            return date_parts.packed_clock(column), names
        if np.nanmax(values) < 1:  # a spreadsheet's fraction of a day
            return values * 86400, names
        seconds = np.where(np.abs(values - 12) <= 12, values, np.nan) * 3600
        for role, seconds_each in (("minute", 60), ("second", 1)):
            if part := self.get(role):
                seconds = seconds + np.clip(part.numbers, -1e30, 1e30) * seconds_each
                names.append(part.name)
        return seconds, names


def _tag(column: Column) -> set[str]:
    """Return the suffix of a short name, such as {"a"} for "Hs_A"."""
    code = words_of(column.name).partition(" ")[0]
    is_short = len(code) <= 5 and meaning(code).role == _role(column)
    return qualifiers(re.sub(r"[(\[].*| #\d+$", "", column.name)) if is_short else set()


def _unlike_month(column: Column) -> tuple[float, bool]:
    """Sort key: a month is from 1 to 12, and NDBC calls the month MM and the minute mm."""
    return ((column.numbers < 1) | (column.numbers > 12)).mean(), column.name == "mm"


def _rank(column: Column) -> float:
    return meaning(column.name, column.description).rank


def _is_rain(column: Column, sheet: Sheet) -> bool:
    """True for ERA5's "tp", total precipitation in metres, when it is saved without its unit."""
    if column.name != "tp" or all(other.name != "swh" for other in sheet.columns):
        return False
    return not (column.numbers > 0.5).any()


def _is_clock(column: Column) -> bool:
    is_small = np.nanmedian(column.numbers) <= 2400
    return bool(is_small or np.isfinite(date_parts.packed_clock(column)).mean() > 0.98)


def _role(column: Column) -> str:
    return meaning(column.name, column.description).role


def _has_other_unit(column: Column, role: str) -> bool:
    unit = stated_unit(column.name, column.unit, role)
    return bool(unit) and not is_unit(unit, role)


def _base(column: Column) -> str:
    return re.sub(r" #\d+$|\.\d$", "", column.name).lower()


def _has_values(column: Column) -> bool:
    return bool(((column.numbers > 0) & (column.numbers < 9000)).any())


def _looks_like_dates(column: Column) -> bool:
    cells = [cell for cell in column.head(20) if cell] if column.is_text else []
    return bool(cells) and sum(map(is_date, cells)) > len(cells) / 2
