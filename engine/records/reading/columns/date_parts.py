"""Find times that are split over several numeric columns with no recognised names."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from engine.numerics import Array
from engine.records.reading.columns.times import Times, calendar_seconds, parse_times
from engine.records.reading.formats.sheet import Column
from engine.records.reading.options import DATE_ORDERS, Question

_PATTERN = re.compile(r"(cc|yy|mm|dd|hh|mi|mn|nn|ss)+")
_MOST = 0.98  # share of the rows that must fit, which allows for a footer or a typing error


def by_pattern(columns: Sequence[Column]) -> Times | None:
    """Read times from columns whose headings spell out the digits, as "CCYYMM" and "DDHHmm" do."""
    spelled = [(c, re.sub(r" #\d+$|[#_ ]", "", c.name.lower())) for c in columns[:40]]
    spelled = [(c, name) for c, name in spelled if len(name) <= 14 and _PATTERN.fullmatch(name)]
    if not any(len(name) > 4 for _, name in spelled):
        return None
    parts: dict[str, Array] = {}
    used = []
    for column, name in spelled:
        pairs = re.findall("..", name.replace("yyyy", "ccyy"))
        for place, pair in enumerate(pairs):
            is_minute = pair in ("mn", "nn") or (pair == "mm" and ("hh" in parts or "mm" in parts))
            if (key := "mi" if is_minute else pair) not in parts:
                digits = column.numbers // 100 ** (len(pairs) - 1 - place)
                parts[key] = digits % 100 if place else digits
                used.append(column.name)
    if not {"yy", "mm", "dd", "hh"} <= parts.keys():
        return None
    days = calendar_seconds(parts.get("cc", 0) * 100 + parts["yy"], parts["mm"], parts["dd"])
    seconds = days + _clock(parts["hh"], parts.get("mi", 0), parts.get("ss", 0))
    if not np.isfinite(seconds).any():
        return None
    return Times(seconds, "digits as the headings spell them", tuple(dict.fromkeys(used)))


def by_position(columns: Sequence[Column], order: str, file: str) -> Times | None:
    """Read times from the first columns of whole numbers, if they make dates in time order."""
    for first in range(min(3, len(columns))):
        whole = leading_whole_numbers(columns[first : first + 6])
        if found := _compact(columns[first], whole[1:], file) or _split(whole, order, file):
            return found
    return None


def leading_whole_numbers(columns: Sequence[Column]) -> list[Column]:
    return list(takewhile(lambda c: _mostly((c.numbers % 1 == 0) & (c.numbers >= 0)), columns))


def packed_clock(column: Column) -> Array:
    """Return seconds after midnight from hhmmss, hhmm or hours, whichever the values fit."""
    values = column.numbers
    top = np.nanquantile(values, _MOST)
    if top > 2400:
        return _clock(values // 10**4, values // 100 % 100, values % 100)
    return _clock(values // 100, values % 100, 0) if top > 24 else _clock(values, 0, 0)


def _clock(hour: Array, minute: Array | int, second: Array | int) -> Array:
    valid = (hour >= 0) & (hour <= 24) & (minute < 60) & (second <= 60)
    return np.where(valid, hour * 3600 + minute * 60 + second, np.nan)


def _mostly(rows: Array) -> bool:
    return bool(len(rows) and rows.mean() >= _MOST)


def _is_in_time_order(seconds: Array) -> bool:
    steps = np.diff(seconds[np.isfinite(seconds)])
    return _mostly(np.isfinite(seconds)) and (_mostly(steps >= 0) or _mostly(steps <= 0))


def _compact(column: Column, after: list[Column], file: str) -> Times | None:
    values = column.numbers
    if after and _mostly((values > 180000) & (values < 230000)):  # YYYYMM, then DDhhmm
        rest = after[0].numbers
        days = calendar_seconds(values // 100, values % 100, rest // 10**4)
        seconds = days + _clock(rest // 100 % 100, rest % 100, 0)
        found = Times(seconds, "YYYYMM DDhhmm", (column.name, after[0].name))
        return found if _is_in_time_order(seconds) else None
    if not _mostly(values > 1.8e7):
        return None
    dates = parse_times(column, "", file)
    is_date = dates.form == "digits" and _is_in_time_order(dates.seconds)
    return with_clock(dates, [column], after) if is_date else None


def _split(whole: list[Column], order: str, file: str) -> Times | None:
    """Read year, month and day columns in any usual order. Ask if the year has two digits."""
    readings = {}
    if len(whole) < 3:
        return None
    for name in [order] if order else DATE_ORDERS:
        year, month, day = (whole[name.index(part)].numbers for part in "ymd")
        days = calendar_seconds(year, month, day)
        if _is_in_time_order(days) and (order or _mostly(year > 1000) or len(whole) > 3):
            readings[name] = days
    if not readings:
        return None
    name, days = next(iter(readings.items()))
    agree = all(np.array_equal(days, other, equal_nan=True) for other in readings.values())
    if not order and not (agree and _mostly(whole[name.index("y")].numbers > 1000)):
        example = " ".join(column.head(1)[0] for column in whole[:3])
        raise Question(
            f"{file} seems to have dates such as “{example}”, whose order is not certain. Choose "
            "the date order (--date-order dmy, mdy or ymd), or no time column (--column "
            "time=none).",
            about="date_order",
        )
    return with_clock(Times(days, DATE_ORDERS[name]), whole[:3], whole[3:])


def with_clock(dates: Times, used: list[Column], after: list[Column]) -> Times:
    """Add the hour, minute and second from the next columns, if the dates alone repeat. A count or
    a direction may stand there too, so minutes and seconds must tell rows apart or be constant."""
    seconds = dates.seconds

    def repeats() -> bool:
        return bool((np.diff(seconds) == 0).mean() > 0.1) if len(seconds) > 1 else False

    if after and repeats() and _is_in_time_order(timed := seconds + packed_clock(after[0])):
        seconds, used = timed, [*used, after[0]]
        hours_only = np.nanmedian(after[0].numbers) <= 24
        for part, each in zip(after[1:] if hours_only else [], (60, 1), strict=False):
            values = part.numbers
            if not (_mostly(values < 60) and (repeats() or _mostly(values == values[0]))):
                break
            seconds, used = seconds + values * each, [*used, part]
    return replace(dates, seconds=seconds, names=tuple(column.name for column in used))
