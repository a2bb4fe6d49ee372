"""Names of studies and datasets: those that users give, and those made from file names."""

import os
import re

from engine.errors import InputError

LONGEST_NAME = 120
# A year, alone or leading a date such as 200409 or 20040916.
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:(?:0[1-9]|1[0-2])(?:[0-3]\d)?)?(?!\d)")
_NDBC_STATION = re.compile(r"(\d{5}|[a-z]{4}\d)h")  # "h" marks its historical files
_SEPARATORS = " _-.,()"


def printable(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def clean_name(name: object, of: str = "study") -> str:
    if not 0 < len(text := printable(name if isinstance(name, str) else "")) <= LONGEST_NAME:
        raise InputError(f"Give the {of} a name of 1 to {LONGEST_NAME} characters.")
    return text


def label_of(names: list[str]) -> str:
    """Return one name for a set of files, such as "44014, 1990 to 2023"."""
    if len(names) == 1:
        return names[0][:80]
    return _by_years(names) or f"{_shared(names) or names[0][:60]}… ({len(names)} files)"


def _shared(texts: list[str]) -> str:
    return os.path.commonprefix(texts).strip(_SEPARATORS)[:60]  # noqa: RUF071 (names, not paths)


def _by_years(names: list[str]) -> str:
    """Return a label with the span of years if the names differ only in their dates, else ""."""
    if len({re.sub(r"\d", "", name.partition(".")[0]) for name in names}) > 1:
        return ""
    dates = [list(_YEAR.finditer(name)) for name in names]
    for place in reversed(range(min(map(len, dates)))):
        before = {found[place].string[: found[place].start()] for found in dates}
        if len(before) > 1:
            continue
        years = sorted(date[1] for found in dates for date in found[place:])
        after = {found[-1].string[found[-1].end() :].partition(".")[0] for found in dates}
        stem = before.pop().strip(_SEPARATORS) or (after.pop() if len(after) == 1 else "")
        if station := _NDBC_STATION.fullmatch(stem):
            stem = station[1]
        span = years[0] if years[0] == years[-1] else f"{years[0]} to {years[-1]}"
        return ", ".join(filter(None, [stem.strip(_SEPARATORS)[:60], span]))
    return ""
