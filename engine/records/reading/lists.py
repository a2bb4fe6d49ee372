"""Recognise lists of annual maxima or storm peaks, which are not time series."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from engine.errors import Note, caution
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.reading.columns.names import meaning, words_of
from engine.records.reading.columns.roles import Roles
from engine.records.reading.columns.times import calendar_seconds
from engine.records.reading.formats.sheet import NUMBER, Column, Sheet
from engine.records.reading.long_tables import times_as_text
from engine.records.reading.options import NO_COLUMN, Question, ReadOptions, source_error
from engine.records.record import LONGEST_STEP, MONTHS, Listing, Record
from engine.records.sampling import common_step

_LONGEST_LIST = 5000
_MOST_A_YEAR = 30
_YEAR = re.compile(r"(1[7-9]\d\d|2[0-2]\d\d)(?:\.0|[-/–](\d\d|\d{4}))?")
_EXTREME = re.compile(r"(?<![a-z])(annual|yearly|max(imum|ima)?|peak|storm|highest)(?![a-z])")
_MEAN = re.compile(r"(\b|hs|hm0)(mean|average|avg|ave|median|p50|moyenne?|media|mittel\w*)\b")


def with_years_as_times(sheet: Sheet, options: ReadOptions) -> Sheet:
    """Give nominal times, spread evenly over each year, to a short table that has only years."""
    roles = [meaning(column.name).role for column in sheet.columns]
    chosen = options.columns.get("time", "")
    if chosen == NO_COLUMN or {"month", "day", "day_of_year", "hour"} & set(roles):
        return sheet
    named = [
        column
        for column, role in zip(sheet.columns, roles, strict=True)
        if role in ("year", "time") or re.fullmatch(r"season|winter|jaar|år", column.name.lower())
    ]
    if not sheet.has_header and len(sheet.columns) <= 3:
        named = sheet.columns[:1]
    named = [column for column in sheet.columns if column.name == chosen] or named
    if len(named) != 1 or not 2 < len(named[0].cells) <= _LONGEST_LIST:
        return sheet
    years = np.array([_year(cell) for cell in named[0].head(_LONGEST_LIST)])
    known = np.flatnonzero(np.isfinite(years))
    labels, index, counts = np.unique(years[known], return_inverse=True, return_counts=True)
    if len(known) < 0.8 * len(years) or len(labels) < 3 or counts.mean() > _MOST_A_YEAR:
        return sheet
    if "year" in roles and Roles(sheet, replace(options, columns={})).times():
        return sheet
    share = np.zeros(len(years))
    for i, count in enumerate(counts):
        share[known[index == i]] = (np.arange(count) + 0.5) / count
    if "station" in roles:  # each station has its own list
        places = sheet.columns[roles.index("station")].distinct()[1][known]
        if len(set(zip(places, index, strict=True))) == len(known):
            share[:] = 0.5
    seconds = calendar_seconds(years, np.ones(1), np.ones(1)) + np.floor(share * 365) * 86400
    time = Column(chosen or "time", partial(times_as_text, seconds))
    columns = [time if c is named[0] else c for c in sheet.columns]
    return replace(sheet, columns=columns, dated=False)


def _year(cell: str) -> float:
    """Return the year of "1975" or of the winter "1975/76", or else NaN."""
    match = _YEAR.fullmatch(cell)
    if not match or (match[2] and (int(match[1]) + 1) % 100 != int(match[2]) % 100):
        return np.nan
    return float(match[1])


def peak_column(sheet: Sheet, options: ReadOptions) -> str:
    """Return the name of a column such as "Annual max Hs" in a list of events, or "". In a time
    series such a column would not be the sea state's Hs."""
    names = [
        column.name
        for column in sheet.columns
        if (bare := _EXTREME.sub(" ", re.sub("hsmax|maxhs", "hs max", column.name.lower())))
        != column.name.lower()
        and not _MEAN.search(words_of(column.name))
        and (holds := meaning(bare.strip(" _-"))).role == "hs"
        and not holds.partition
        and re.search(r"hs|hm0|swh|signi", bare)  # "max wave height" is a single wave's
    ]
    if len(names) > 1:  # "annual" alone says less than "max"
        names = [name for name in names if re.search("max|peak|highest", name.lower())]
    if len(names) != 1 or not (times := Roles(sheet, replace(options, columns={})).times()):
        return ""
    return names[0] if _is_list(times.seconds) else ""


def _is_list(seconds: Array) -> bool:
    time = np.unique(seconds[np.abs(seconds) < 1e11]).astype(np.int64)
    return len(time) > 2 and (common_step(time) or 0) > LONGEST_STEP


def require_peaks(file: str, hs: Column, seconds: Array | None) -> None:
    """Refuse a column of means whose rows are days apart, since they would be read as peaks."""
    is_mean = _MEAN.search(words_of(hs.name)) or re.search(
        r"(annual|yearly|monthly|seasonal) (mean|average|median)", words_of(hs.description)
    )
    if is_mean and seconds is not None and _is_list(seconds):
        raise Question(
            f"“{hs.name}” in {file} seems to hold means, and rows so far apart are read as annual "
            "maxima or storm peaks. Means would give return values far too low. Choose a column "
            "of maxima (--column hs=NAME), or give the sea states themselves.",
            about="column_hs",
        )


def require_more_than_heights(name: str, lines: list[str]) -> None:
    filled = [line.strip(' \t",;') for line in lines if line.strip()]
    numbers = sum(bool(re.fullmatch(NUMBER, line[:60])) for line in filled)
    if numbers >= max(3, 0.7 * len(filled)):
        raise source_error(
            f"{name} is one column of numbers, which does not say how often they occur. For annual "
            "maxima, add a column of years, under the headings “year” and “Hs”. For storm peaks or "
            "sea states, add their dates, under “time” and “Hs”."
        )


def as_list(record: Record, *, dated: bool) -> Record:
    """Mark a record whose rows are days apart as a list. It is of annual maxima if, counting years
    from some month, no year has two rows and most have one. Otherwise it is of storm peaks."""
    if record.time is None or (record.hours or 0) <= LONGEST_STEP:
        return record
    for first in (1, 7, 8, 6, 9, 5, 10, 4, 11, 3, 12, 2) if dated else (1,):
        years = Listing("annual", dated, first).years_of(record.time)
        if np.diff(years).all() and (not dated or len(years) > 0.5 * np.ptp(years)):
            return replace(record, listing=Listing("annual", dated, first))
    return replace(record, listing=Listing("peaks", dated))


def list_notes(record: Record) -> list[Note]:
    listing, time = record.listing, record.time
    assert listing and time is not None and record.hours
    years = listing.years_of(time)
    taken = "The record is taken as a list of {:,} {}, from {} to {}, and not as a time series"
    if listing.kind == "annual":
        start = f" from 1 {MONTHS[listing.first_month - 1]}" * (listing.first_month > 1)
        text = taken.format(len(years), "annual maxima", years[0], years[-1])
        notes = [Note(f"{text}, since it has one row per year{start}.")]
        if missing := int(np.ptp(years) + 1 - len(years)):
            text = (
                f"The list has no row for {missing} of its years, which count as unobserved. If "
                "they were left out for being mild, return values are too high."
            )
            notes.append(caution(text))
    else:
        text = taken.format(len(years), "storm peaks", years[0], years[-1])
        notes = [
            caution(
                f"{text}: separate events, {HOURS_PER_YEAR / record.hours:.3g} a year. That holds "
                "only if it has every storm above its lowest value over that whole span."
            )
        ]
        if listing.dated and _is_regular(time):
            text = (
                "The rows are evenly spaced, which storms are not. If they are weekly or monthly "
                "means or samples, return values are far too low."
            )
            notes.append(caution(text))
    if not listing.dated:
        notes.append(Note("The list gives years only, so any day or month shown is nominal."))
    return notes


def _is_regular(time: Array) -> bool:
    gaps = np.diff(time).astype(float)
    return len(gaps) > 5 and bool((np.abs(gaps / np.median(gaps) - 1) < 0.11).mean() > 0.8)
