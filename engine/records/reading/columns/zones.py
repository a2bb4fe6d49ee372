"""The time zones that headings name, and one clock for files that are read together."""

import re

from engine.records.reading.columns.times import Times
from engine.records.reading.formats.sheet import Column, Zone

_OFFSET = re.compile(
    r"(?:(?:UTC|GMT)[ _]?|[(\[])([+−-]) ?(\d{1,2})(?::?(\d\d)|(\.\d+))?(?!\d)", re.IGNORECASE
)
_UTC = re.compile(r"(?<![a-z])(utc|gmt|zulu)(?![a-z])", re.IGNORECASE)
_NAMED = re.compile(
    r"(?<![A-Za-z])(A[ECWK][SD]T|NZ[SD]T|[CEW]ES?T|[ABCEHIJKLMNP][SD]T|MES?Z|SAST|SGT|HKT|BRT|MSK|"
    r"(?i:local))(?![A-Za-z])"
)
_IN_CELL = re.compile(r":\d\d(?:\.\d+)?\s*(?:Z|UTC|GMT|[A-Z]{0,4}\s*[+-]\d{1,2}:?(?:\d\d)?)$")
UTC = Zone("UTC", 0)


def zone_of(times: Times, columns: list[Column]) -> Zone:
    """Return the time zone that the values, the cells or the headings of the time columns state."""
    columns = list(filter(times.is_from, columns))
    cells = [next(filter(None, column.head(20)), "")[:60] for column in columns]
    if times.is_utc or any(map(_IN_CELL.search, cells)):
        return UTC
    headings = " ".join(f"{c.name} ({c.unit}) {c.description}"[:300] for c in columns)
    if (match := _OFFSET.search(headings)) and int(match[2]) <= 14:
        minutes = round(60 * (int(match[2]) + float(match[4] or 0)) + int(match[3] or 0))
        sign = 1 if match[1] == "+" else -1
        name = f"UTC{'+' if sign > 0 else '−'}{minutes // 60}:{minutes % 60:02}".removesuffix(":00")
        return Zone(name, sign * 60 * minutes) if minutes else UTC
    if match := _NAMED.search(" ".join([headings, *cells])):
        return Zone("local time" if match[1].lower() == "local" else match[1])
    return UTC if _UTC.search(headings) else Zone()
