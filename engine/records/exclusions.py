"""Stretches of time that the user excludes from a record as bad data."""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError, Note, caution, counted
from engine.numerics import Array
from engine.records.record import Record
from engine.records.sampling import common_step
from engine.settings import Spec, setting

_TIME = re.compile(r"\d{4}(-\d\d(-\d\d([ T]\d\d(:\d\d){0,2})?)?)?", re.ASCII)
_SPELLINGS = "2004, 2004-09, 2004-09-15 or 2004-09-15T06:30"


@dataclass(frozen=True)
class Exclusion(Spec):
    """A stretch of time whose rows are bad data.

    Attributes:
        start: Its first time, such as "2004", "2004-09", "2004-09-15" or "2004-09-15T06:30".
        end: Its last time, inclusive and written in the same way: a date includes that whole day.
        reason: Why it is excluded, in the user's words; it may be empty.
    """

    start: str = setting("", "From", f"Inclusive: {_SPELLINGS}.")
    end: str = setting("", "To", f"Inclusive: {_SPELLINGS}.")
    reason: str = setting("", "Reason", "It is stated in the report.", length=(0, 200))

    def __post_init__(self) -> None:
        super().__post_init__()
        for text in (self.start, self.end):
            if not _is_time(text):
                given = f", not “{text[:30]}”" if text else ""
                raise InputError(
                    f"Write each end of an excluded stretch as {_SPELLINGS}{given}.",
                    about="exclude",
                )
        start, stop = self.bounds
        if stop <= start:
            raise InputError(f"The stretch {self.span} ends before it starts.", about="exclude")

    def __str__(self) -> str:
        return f"{self.span} ({self.reason.strip()})" if self.reason.strip() else self.span

    @property
    def span(self) -> str:
        """The stretch in words, without its reason."""
        return " to ".join(dict.fromkeys(x.replace("T", " ") for x in (self.start, self.end)))

    @property
    def bounds(self) -> tuple[np.datetime64, np.datetime64]:
        """The first second of the stretch, and the first one after it."""
        start, stop = np.datetime64(self.start), np.datetime64(self.end) + 1
        return start.astype("datetime64[s]"), stop.astype("datetime64[s]")


def _is_time(text: str) -> bool:
    try:
        return bool(_TIME.fullmatch(text)) and not np.isnat(np.datetime64(text))
    except ValueError:
        return False


def without(record: Record, exclusions: tuple[Exclusion, ...]) -> Record:
    """Return the record without the excluded rows, and with a note on each stretch.

    Before it is thinned, the result is the record of files that lack those rows. A thinned row
    carries the highest Hs of its step, so it goes too if that may have come from a stretch.
    """
    if not exclusions:
        return record
    time = record.times("Excluding a stretch of time", "exclude")
    until = _last_times(record, time)
    stretches = [(until >= start) & (time < stop) for start, stop in (x.bounds for x in exclusions)]
    gone = np.logical_or.reduce(stretches)
    if gone.all():
        raise InputError("Every sea state is excluded. Shorten the stretch.", about="exclude")
    kept = record.take(~gone)
    notes = [
        _note(exclusion, record.hs[rows], float(kept.hs.max()))
        for exclusion, rows in zip(exclusions, stretches, strict=True)
    ]
    if gone.any() and record.share == 1:
        columns = {key: x for key, x in kept.columns.items() if np.isfinite(x).any()}
        hours = common_step(time[~gone]) if record.peak_ratio is None else record.hours
        kept = replace(kept, columns=columns, hours=hours)
    return kept.noted(*notes)


def _last_times(record: Record, time: Array) -> Array:
    """Return the last time from which each row may have its peak."""
    if record.peak_ratio is None or not record.hours:
        return time
    step = round(record.hours * 3600)
    ends = ((time.astype(np.int64) // step + 1) * step - 1).astype("datetime64[s]")
    return np.where(record.peak_ratio > 1, ends, time)


def _note(exclusion: Exclusion, hs: Array, highest_kept: float) -> Note:
    """Taking out the record's highest sea is a caution, since no later check can see it."""
    if not len(hs):
        return caution(f"The excluded stretch {exclusion} holds no rows. Check its dates.")
    reason = exclusion.reason.strip().rstrip(".")
    why = f"Reason: {reason}." if reason else "No reason is given."
    rows = f"{counted(len(hs), 'row')} with Hs up to {hs.max():.3g} m"
    text = f"Excluded as bad data: {exclusion.span}, {rows}. {why}"
    if hs.max() <= highest_kept:
        return Note(text)
    return caution(
        f"{text} The rest of the record reaches only {highest_kept:.3g} m, so if that sea was "
        "real, the return values are too low."
    )
