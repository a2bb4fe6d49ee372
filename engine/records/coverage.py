"""Cautions about a record's coverage: too few years, thin seasons, and gaps during storms."""

from dataclasses import replace

import numpy as np

from engine.errors import Note, caution
from engine.numerics import Array
from engine.records.homogeneity import changes
from engine.records.reading.lists import list_notes
from engine.records.record import LONGEST_STEP, MONTH_SHARES, MONTHS, Record, minute, months_of

_CAUSE = "coverage"
_SHORT_YEARS = 10
_THIN_MONTH = 0.75
_SILENCE_HOURS = 6
_STORM_QUANTILE = 0.999


def with_coverage_notes(record: Record) -> Record:
    """Return the record with new coverage notes, in place of any from before it was shortened."""
    kept = [note for note in record.notes if not note.cause.startswith(_CAUSE)]
    own = [replace(note, cause=f"{_CAUSE} {i}") for i, note in enumerate(_coverage_notes(record))]
    return replace(record, notes=(*kept, *own))


def _coverage_notes(record: Record) -> list[Note]:
    """Check the coverage of a record that has not been filtered by month or sector."""
    if record.time is None:
        text = (
            "The data have no timestamps, so the sea-state duration must be given (--duration). "
            "Storm peaks, seasons and confidence bands need a time series and are not available."
        )
        return [Note(text)]
    if record.hours is None or record.observed_years is None:
        return []
    if record.listing:
        return list_notes(record)
    if record.hours > LONGEST_STEP:
        text = (
            f"The rows are {record.hours / 24:.3g} days apart on average, so they are taken as "
            "separate events, such as storm peaks, over the whole span of the record."
        )
        return [caution(text)]
    notes = []
    if record.observed_years < _SHORT_YEARS:
        years = f"{record.observed_years:.2g}"
        text = (
            f"The record holds only {years} {'year' if years == '1' else 'years'} of data. That is "
            f"short: design conditions usually rest on {_SHORT_YEARS} years or more."
        )
        notes.append(caution(text))
    gaps = _thin_months(record.time) + _gaps_in_storms(
        record.time, record.unthinned("hs"), record.hours
    )
    return notes + gaps + changes(record)


def _thin_months(time: Array) -> list[Note]:
    cover = np.bincount(months_of(time) - 1, minlength=12) / len(time) / MONTH_SHARES
    thin = [f"{MONTHS[m]} ({100 * cover[m]:.0f} %)" for m in np.flatnonzero(cover < _THIN_MONTH)]
    if not thin:
        return []
    text = (
        f"Data coverage is low in some months, relative to the mean: {', '.join(thin)}. If those "
        "are the stormy months, all-year results are too low."
    )
    return [caution(text)]


def _gaps_in_storms(time: Array, hs: Array, hours: float) -> list[Note]:
    """Warn of gaps that start during a storm, whose peak may have gone unmeasured."""
    gaps = np.diff(time).astype(float) / 3600
    storm = np.quantile(hs, _STORM_QUANTILE)
    silences = []
    for row in np.flatnonzero((gaps >= max(_SILENCE_HOURS, 3 * hours)) & (hs[:-1] >= 0.7 * storm)):
        recent = hs[np.searchsorted(time, time[row] - np.timedelta64(6, "h")) : row + 1]
        if recent.max() >= storm:
            silences.append((float(recent.max()), int(row)))
    if not silences:
        return []
    cases = [
        f"{minute(time[row])}, after {height:.4g} m, for "
        + (f"{gaps[row]:.0f} hours" if gaps[row] < 72 else f"{gaps[row] / 24:.0f} days")
        for height, row in sorted(silences, reverse=True)[:3]
    ]
    more = f"; and {len(silences) - 3} more" if len(silences) > 3 else ""
    text = (
        f"The record has a gap during a storm: {'; '.join(cases)}{more}. The peak may be "
        "missing, which makes extremes too low."
    )
    return [caution(text)]
