"""Parse times in any common format to float seconds since 1970, with NaN where there is none."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.numerics import Array
from engine.records.reading.formats.sheet import Column, Zone, distinct, to_numpy
from engine.records.reading.options import DATE_ORDERS, Question

DAY = 86400.0
REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian", "utc", "tai")
_JULIAN_1970 = 2_440_588  # the Julian day number of 1 January 1970
_CENTURY_PIVOT = 40  # two-digit years from here on are 19xx; the longest reanalyses start in 1940
_ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_MONTHS = (
    "jan ene",
    "feb fev",
    "mar mrz maer",
    "apr avr abr",
    "may mai",
    "jun juin",
    "jul juil",
    "aug aou ago",
    "sep set",
    "oct okt",
    "nov",
    "dec dez dic",
)
_WORD = r"[A-Za-zÀ-ÿ]{3,10}\.?"
_DATE = "|".join(
    [
        r"\d{1,4}[-/. 年]\d{1,2}[-/. 月]\d{1,4}日?",
        r"(?:19|20)\d{6}",
        rf"\d{{4}}[-/ ]{_WORD}[-/ ]\d{{1,2}}",
        rf"\d{{1,2}}[-/. ]{{0,2}}{_WORD}[-/, ]{{0,2}}\d{{2,4}}",
        rf"{_WORD}[- ]\d{{1,2}}[-, ]{{1,2}}\d{{4}}",
    ]
)
_STAMP = rf"^(?P<before>(?:\d{{1,2}}:[\d:]+ +)?)(?:{_WORD},? +)??(?P<date>{_DATE})(?P<after>.*)$"
CLOCK = (
    r"[Tt\s_,.:-]*(?:(\d\d)(\d\d)(\d\d)?|(\d{1,2})(?:[:.h\s-](\d{1,2})(?:[:.\s-](\d{1,2}(?:[.,]\d+)?))?|h)?)?"
    r"\s*(?:([AaPp])(?:\.? ?[Mm]\.?)?(?![A-Za-z])|m)?"  # AEST and PST are zones
    r"\s*(?:[Zz]|\(?[A-Z]{2,4}\)?)?\s*(?:([+-])(\d{1,2}):?(\d\d)?)?"
)
_STAMP_RE, _CLOCK_RE = re.compile(_STAMP), re.compile(CLOCK)
_ORIGIN = re.compile(
    r"\b(?:(?:milli|micro|nano)?sec(?:ond)?s?|min(?:ute)?s?|h(?:ou)?rs?|days?) [Ss]ince "
    r"\d[\d/.-]*\d(?:[T ]\d\d?:[\d:.]*\d(?: ?[+-]\d\d?:?\d*)?)?",
    re.IGNORECASE,
)
_SPANS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": DAY, "mil": 1e-3, "mic": 1e-6, "nan": 1e-9}
_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_ZONE_OFFSET = re.compile(
    r"(?:(?:UTC|GMT)[ _]?|[(\[])([+−-]) ?(\d{1,2})(?::?(\d\d)|(\.\d+))?(?!\d)", re.IGNORECASE
)
_UTC_NAME = re.compile(r"(?<![a-z])(utc|gmt|zulu)(?![a-z])", re.IGNORECASE)
_ZONE_NAME = re.compile(
    r"(?<![A-Za-z])(A[ECWK][SD]T|NZ[SD]T|[CEW]ES?T|[ABCEHIJKLMNP][SD]T|MES?Z|SAST|SGT|HKT|BRT|MSK|"
    r"(?i:local))(?![A-Za-z])"
)
_ZONE_IN_CELL = re.compile(r":\d\d(?:\.\d+)?\s*(?:Z|UTC|GMT|[A-Z]{0,4}\s*[+-]\d{1,2}:?(?:\d\d)?)$")
UTC = Zone("UTC", 0)


@dataclass(frozen=True)
class Times:
    """Seconds since 1970, read from the columns `names` in the way that `spelling` describes."""

    seconds: Array
    spelling: str
    names: tuple[str, ...] = ()
    form: Literal["", "digits", "model calendar", "mixed orders"] = ""
    is_utc: bool = False  # the values themselves fix the zone

    @property
    def source(self) -> str:
        return " + ".join(self.names)

    def is_from(self, column: Column) -> bool:
        return column.name in self.names


def is_date(text: str) -> bool:
    match = _STAMP_RE.match(text)
    return bool(match and _CLOCK_RE.fullmatch(match["after"]))


def clock_seconds(text: str) -> float:
    """Return seconds after midnight UTC, from "14:30", "1430", "2:30 PM" or "14:30:00+01:00"."""
    match = _CLOCK_RE.fullmatch(text[:60])
    if not match:
        return np.nan
    parts = match.groups()[:3] if match[1] else match.groups()[3:6]
    hour, minute, second = (float((part or "0").replace(",", ".")) for part in parts)
    if match[7]:
        hour = hour % 12 + (12 if match[7] in "Pp" else 0)
    if hour > 24 or minute > 59 or second > 60:
        return np.nan
    offset = int(match[9] or 0) * 3600 + int(match[10] or 0) * 60
    return hour * 3600 + minute * 60 + second - (-offset if match[8] == "-" else offset)


def calendar_seconds(year: Array, month: Array, day: Array) -> Array:
    """Return midnight of each date in seconds since 1970, or NaN if there is no such date."""
    year = np.where(year < 100, year + np.where(year >= _CENTURY_PIVOT, 1900, 2000), year)
    valid = (year >= 1700) & (year <= 2300) & (month >= 1) & (month <= 12) & (day >= 1)
    first = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int).astype("datetime64[M]")
    start, end = ((first + k).astype("datetime64[D]").astype(float) for k in (0, 1))
    return np.where(valid & (day <= end - start), (start + day - 1) * DAY, np.nan)


def parse_times(column: Column, order: str, file: str) -> Times:
    if since := re.search(r"(\w+) since (.+?)[)\]]?$", f"{column.name} {column.unit}".strip()):
        return _parse_cf_times(column, since[1].lower(), since[2].strip(), file)
    if column.is_text:
        try:
            pc.cast(column.cells[:10], pa.timestamp("ms"))  # a whole column is slow to fail
            stamps = pc.cast(column.cells, pa.timestamp("ms"))
            return Times(to_numpy(stamps, np.int64) / 1e3, "ISO 8601")
        except pa.ArrowInvalid:
            sample = [cell for cell in column.head(2000) if cell]
            if sum(is_date(cell) and not cell.isdigit() for cell in sample) > len(sample) / 2:
                return _parse_texts(column.cells, order, file)
    return _numeric(column.numbers)


def with_origin(column: Column, preamble: str) -> Column:
    """Give a numeric column any unit such as "seconds since 2000-01-01" that the file mentions."""
    if " since " in f"{column.name} {column.unit}":
        return column
    own = _ORIGIN.findall(f"{column.description} {column.comment}")
    origins = set(own or _ORIGIN.findall(preamble))
    if len(origins) != 1 or not np.isfinite(column.numbers).any():
        return column
    if not own and _numeric(column.numbers).form == "digits":
        return column
    return replace(column, name="", unit=origins.pop().strip().replace("Since", "since"))


def _parse_cf_times(column: Column, unit: str, origin: str, file: str) -> Times:
    # cftime.num2date takes 1.1 s for 250,000 rows against 0.2 ms here, and refuses nanoseconds.
    span = next((seconds for start, seconds in _SPANS.items() if unit.startswith(start)), None)
    match = re.match(r"(\d{1,4})-(\d{1,2})-(\d{1,2})(.*)", origin)
    spelling = f"{unit} since {origin[:40]}"
    has_offset = bool(re.search(r":\d\d.*[+-]\d", origin[:40]))
    if is_model := column.calendar not in REAL_CALENDARS:
        spelling += f", {column.calendar[:30]} calendar"
    if span and match:
        with suppress(ValueError):
            year, month, day = map(int, match.groups()[:3])
            elapsed = np.nan_to_num(clock_seconds(match[4])) + column.numbers * span
            seconds = _in_calendar(elapsed, (year, month, day), column.calendar)
            return Times(seconds, spelling, (), "model calendar" if is_model else "", has_offset)
    raise Question(
        f"The times of {file} are in “{spelling}”, which is not understood. Choose "
        "another time column, or none (--column time=none).",
        about="column_time",
    )


def _in_calendar(elapsed: Array, origin: tuple[int, int, int], calendar: str) -> Array:
    """Convert seconds since `origin` to seconds since 1970. A model calendar's date becomes the
    real date of the same name, so that seasons stay in place; 30 February becomes NaN."""
    is_real = calendar in REAL_CALENDARS
    if is_real and (origin[0] > 1582 or calendar in ("", "proleptic_gregorian")):
        return (date(*origin).toordinal() - date(1970, 1, 1).toordinal()) * DAY + elapsed
    import cftime

    if is_real:  # CF's standard calendar is the Julian one before 1582
        start = cftime.datetime(*origin, calendar="standard").toordinal() - _JULIAN_1970
        return start * DAY + elapsed
    elapsed = np.round(elapsed)
    near = np.abs(elapsed / (365 * DAY) + origin[0] - 2000) < 350
    days, index = np.unique(elapsed[near] // DAY, return_inverse=True)
    dates = cftime.num2date(days, "days since {:04}-{}-{}".format(*origin), calendar)
    parts = np.array([(d.year, d.month, d.day) for d in dates], float).reshape(-1, 3)
    seconds = np.full(len(elapsed), np.nan)
    seconds[near] = calendar_seconds(*parts.T)[index] + elapsed[near] % DAY
    return seconds


def _numeric(values: Array) -> Times:
    known = values[np.isfinite(values)]
    if not len(known):
        return Times(values, "unreadable")
    middle = float(np.median(known))
    digits = len(f"{abs(middle):.0f}")
    if digits in (8, 10, 12, 14):
        padded = np.where(np.abs(values) < 1e14, np.floor(values), np.nan) * 10.0 ** (14 - digits)
        month, day, hour, minute, second = (padded // 10**k % 100 for k in (8, 6, 4, 2, 0))
        midnight = calendar_seconds(padded // 10**10, month, day)
        seconds = midnight + hour * 3600 + minute * 60 + second
        seconds[(hour > 24) | (minute > 59) | (padded < 1.8e13)] = np.nan
        if np.isfinite(seconds).sum() > 0.98 * len(known):
            if digits == 8:  # WAVEWATCH and SWAN write the clock as decimals
                clock = np.round(values % 1 * 1e6)
                seconds += clock // 10**4 * 3600 + clock // 100 % 100 * 60 + clock % 100
            return Times(seconds, "YYYYMMDDhhmmss"[:digits], form="digits")
    if np.quantile(known, 0.01) > 10_000 and middle < 80_000:
        return Times(_snapped((values - 25569) * DAY), "spreadsheet day numbers")
    if 690_000 < middle < 770_000 and (known % 1).any():
        return Times(_snapped((values - 719529) * DAY), "MATLAB day numbers")
    if known.min() > 1700 and known.max() < 2300 and (known % 1).any():
        start, end = (calendar_seconds(values // 1 + k, np.ones(1), np.ones(1)) for k in (0, 1))
        return Times(np.round((start + values % 1 * (end - start)) / 60) * 60, "decimal years")
    for unit, per_second in _PER_SECOND.items():
        if 1e8 < abs(middle) / per_second < 4.2e9:
            return Times(values / per_second, f"{unit} since 1970", is_utc=True)
    return Times(np.full(len(values), np.nan), "unreadable")


def _snapped(seconds: Array) -> Array:
    """Round to the minute if all are within 5 s of one, as day numbers with few decimals are."""
    minutes = np.round(seconds / 60) * 60
    return seconds if (np.abs(seconds - minutes) > 5).any() else minutes


def _parse_texts(cells: Any, order: str, file: str) -> Times:
    """Parse times from text. A record has few distinct dates and clocks, so each is parsed once."""
    parts = pc.extract_regex(cells, _STAMP)
    matched = to_numpy(pc.is_valid(parts), np.int8).astype(bool)
    parts = pc.drop_null(parts)
    clocks = np.zeros(len(parts))
    for side in ("before", "after"):
        texts, index = distinct(pc.struct_field(parts, side))
        clocks += np.array([clock_seconds(text) for text in texts])[index]
    texts, index = distinct(pc.struct_field(parts, "date"))
    days = _dates(texts, index, order, file)
    seconds = np.full(len(cells), np.nan)
    seconds[matched] = days.seconds + clocks
    return replace(days, seconds=seconds)


def _fields(text: str) -> tuple[float, float, float, str]:
    """Return the three numbers of a date, and the orders that its spelling allows."""
    if text.isdigit():
        return int(text[:4]), int(text[4:6]), int(text[6:]), "ymd"
    if iso := _ISO_DATE.fullmatch(text):
        return int(iso[1]), int(iso[2]), int(iso[3]), "ymd"
    plain = unicodedata.normalize("NFKD", text.lower()).encode("ascii", "replace").decode()
    tokens = re.findall(r"\d+|[a-z][a-z?]+", plain)
    if len(tokens) != 3:
        return np.nan, np.nan, np.nan, ""
    numbers = [int(token) if token.isdigit() else _month(token) for token in tokens]
    if not tokens[0].isdigit():
        orders = "mdy"
    elif len(tokens[0]) == 4:
        orders = "ymd"
    elif not tokens[1].isdigit():
        orders = "dmy"
    else:
        orders = "dmy mdy" if len(tokens[2]) == 4 else "dmy mdy ymd"
    return numbers[0], numbers[1], numbers[2], orders


def _month(word: str) -> float:
    for number, names in enumerate(_MONTHS, 1):
        if word.replace("?", "").startswith(tuple(names.split())):  # "?" was an accent
            return number
    return np.nan


def _dates(texts: list[str], index: Array, order: str, file: str) -> Times:
    fields = [_fields(text) for text in texts]
    numbers = np.array([f[:3] for f in fields], dtype=float).reshape(-1, 3)
    free = np.array([" " in f[3] for f in fields], dtype=bool)
    readings = {}
    for candidate in DATE_ORDERS:
        year, month, day = (numbers[:, candidate.index(part)] for part in "ymd")
        allowed = np.array([candidate in f[3] for f in fields], dtype=bool)
        readings[candidate] = np.where(allowed, calendar_seconds(year, month, day), np.nan)
    any_reading = np.fmin.reduce(list(readings.values()))
    # A date that spells out its own order is the same in every reading.
    readings = {name: np.where(free, days, any_reading) for name, days in readings.items()}
    if not free.any():
        return Times(any_reading[index], "dates that spell out their order")
    if order:
        return Times(readings[order][index], DATE_ORDERS[order])

    readable = np.isfinite(any_reading)
    whole = {name: days for name, days in readings.items() if np.isfinite(days[readable]).all()}
    if len(whole) > 1 and readable.sum() > 12:
        # With two-digit years several orders can fit; the true one has days that follow each other.
        runs = {name: int((np.diff(np.unique(days)) == DAY).sum()) for name, days in whole.items()}
        whole = {name: days for name, days in whole.items() if 3 * runs[name] >= max(runs.values())}
    name = next(iter(whole), "")
    if whole and all(np.array_equal(days, whole[name], equal_nan=True) for days in whole.values()):
        return Times(whole[name][index], DATE_ORDERS[name])
    if not whole and (mixed := _by_continuity(readings["dmy"], readings["mdy"], index)) is not None:
        spelling = "day-first and month-first dates mixed, told apart by the order of the rows"
        return Times(mixed, spelling, form="mixed orders")
    unclear = free & np.isfinite(readings["dmy"]) & (readings["dmy"] != readings["mdy"])
    example = texts[int(np.argmax(unclear))]
    cause = "could have the day or the month first" if whole else "mix day-first and month-first"
    raise Question(
        f"The dates of {file}, such as “{example}”, {cause}. Choose the date order "
        "(--date-order dmy, mdy or ymd).",
        about="date_order",
    )


def _by_continuity(first: Array, second: Array, index: Array) -> Array | None:
    """Choose between two readings of each date so that the path through time is shortest. Return
    None unless that path is monotonic, since only rows in time order can tell."""
    starts = np.flatnonzero(np.r_[True, np.diff(index) != 0])
    options = np.column_stack([first, second])[index[starts]]
    known = np.flatnonzero(np.isfinite(options).any(axis=1))
    if not 1 < len(known) < 200_000:
        return None
    steps = np.abs(options[known][1:, :, None] - options[known][:-1, None, :])
    cost, back = np.zeros(2), []
    for step in np.nan_to_num(steps, nan=1e18):
        total = step + cost
        back.append(total.argmin(axis=1))
        cost = total.min(axis=1)
    path = [int(cost.argmin())]
    for choice in reversed(back):
        path.append(int(choice[path[-1]]))
    days = np.full(len(starts), np.nan)
    days[known] = options[known, path[::-1]]
    moves = np.diff(days[known])
    if min((moves < 0).mean(), (moves > 0).mean()) > 0.002:
        return None
    return np.repeat(days, np.diff(np.r_[starts, len(index)]))


def zone_of(times: Times, columns: list[Column]) -> Zone:
    """Return the time zone that the values, the cells or the headings of the time columns state."""
    columns = list(filter(times.is_from, columns))
    cells = [next(filter(None, column.head(20)), "")[:60] for column in columns]
    if times.is_utc or any(map(_ZONE_IN_CELL.search, cells)):
        return UTC
    headings = " ".join(f"{c.name} ({c.unit}) {c.description}"[:300] for c in columns)
    if (match := _ZONE_OFFSET.search(headings)) and int(match[2]) <= 14:
        minutes = round(60 * (int(match[2]) + float(match[4] or 0)) + int(match[3] or 0))
        sign = 1 if match[1] == "+" else -1
        name = f"UTC{'+' if sign > 0 else '−'}{minutes // 60}:{minutes % 60:02}".removesuffix(":00")
        return Zone(name, sign * 60 * minutes) if minutes else UTC
    if match := _ZONE_NAME.search(" ".join([headings, *cells])):
        return Zone("local time" if match[1].lower() == "local" else match[1])
    return UTC if _UTC_NAME.search(headings) else Zone()
