"""Cut a record down to dates, months or a direction sector."""

from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError
from engine.numerics import Array
from engine.records.coverage import with_coverage_notes
from engine.records.exclusions import Exclusion, without
from engine.records.record import MONTH_SHARES, MONTHS, Record, months_of
from engine.settings import Spec, setting

SEASONS = ((12, 1, 2), (3, 4, 5), (6, 7, 8), (9, 10, 11))


@dataclass(frozen=True, kw_only=True)
class Filters(Spec):
    """The dates, months and direction sector that `apply_filters` keeps.

    Attributes:
        start: First date, inclusive, such as "2004", "2004-09" or "2004-09-15"; "" for no limit.
        end: Last date, inclusive, written in the same way.
        months: Months to keep, with 1 for January; empty for all year.
        sector: Wave directions to keep, in degrees coming from, clockwise from the first
            (inclusive) to the second; None for all.
        exclude: Stretches of time to leave out as bad data, as if the files lacked them.
    """

    start: str = setting(
        "", "Start date", "Inclusive: 2004, 2004-09 or 2004-09-15.", metavar="DATE"
    )
    end: str = setting("", "End date", "Inclusive: 2004, 2004-09 or 2004-09-15.", metavar="DATE")
    months: tuple[int, ...] = setting(
        (),
        "Months",
        "Events per year are adjusted to match.",
        choices=dict(enumerate(MONTHS, 1)),
        automatic="All year",
    )
    sector: tuple[float, float] | None = setting(
        None,
        "Direction sector",
        "Coming from, clockwise: 315 to 45.",
        unit="deg",
        limits=(0, 360),
        length=(2, 2),
        automatic="All directions",
        metavar=("FROM", "TO"),
    )
    exclude: tuple[Exclusion, ...] = setting(
        (),
        "Excluded as bad data",
        "Both ends are inclusive: 2004-09-15, or 2004-09-15T06:30.",
        length=(0, 50),
        metavar=("START", "END"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, text in (("start", self.start), ("end", self.end)):
            if text and not _is_date(text):
                raise InputError("Write the date as 2004, 2004-09 or 2004-09-15.", about=name)


def _is_date(text: str) -> bool:
    try:
        np.datetime64(text)
    except ValueError:
        return False
    return 4 <= len(text) <= 10 and text[:4].isdigit()


def in_sector(direction: Array, start: float, end: float) -> Array:
    """Mark directions from `start` (inclusive) clockwise to `end`. Equal ends mean all of them."""
    return (direction - start) % 360 < ((end - start) % 360 or 360)


def month_names(months: tuple[int, ...]) -> str:
    """Name the months: as a range such as "Nov–Feb" if they are consecutive, or else as a list."""
    chosen = set(months)
    firsts = [m for m in sorted(chosen) if (m - 2) % 12 + 1 not in chosen]
    if len(firsts) == 1 and len(chosen) > 1:
        return f"{MONTHS[firsts[0] - 1]}–{MONTHS[(firsts[0] + len(chosen) - 2) % 12]}"
    return ", ".join(MONTHS[m - 1] for m in sorted(chosen))


def apply_filters(record: Record, filters: Filters) -> Record:
    """Keep the sea states that pass the filters.

    Args:
        record: The record to filter.
        filters: The dates, months and sector to keep, and the stretches to exclude.

    Returns:
        A new record. Months and sectors lower its `share` of the year, and with it the number of
        events per year; dates and exclusions only shorten it.

    Raises:
        InputError: If nothing passes, or the record lacks the times or directions needed.
    """
    share, words = record.share, [record.selection]

    def keep(rows: Array, about: str) -> Record:
        if not rows.any():
            raise InputError("No sea state passes this filter. Widen or clear it.", about=about)
        return record.take(rows)

    record = without(record, filters.exclude)
    if filters.start:
        time = record.times("A date filter", "start")
        record = keep(time >= np.datetime64(filters.start), "start")
        words.append(f"from {filters.start}")
    if filters.end:
        record = keep(record.times("A date filter", "end") < np.datetime64(filters.end) + 1, "end")
        words.append(f"to {filters.end}")
    is_shortened = bool(filters.start or filters.end or filters.exclude)
    if is_shortened and not record.whole:
        record = with_coverage_notes(record)
    if record.whole and is_shortened:
        dates = replace(filters, months=(), sector=None)
        record = replace(record, whole=apply_filters(record.whole, dates))
    whole = record.whole or record
    if 0 < len(set(filters.months)) < 12:
        month = months_of(record.times("A month filter", "months"))
        record = keep(np.isin(month, filters.months), "months")
        share *= float(MONTH_SHARES[np.unique(filters.months) - 1].sum())
        words.append(month_names(filters.months))
        chosen = set(filters.months) & set(record.months or filters.months)
        record = replace(record, months=tuple(sorted(chosen)))
    if filters.sector:
        if "direction" not in record.columns:
            raise InputError(
                "A sector needs wave directions, and this record has none.", about="sector"
            )
        known = np.isfinite(record["direction"]).sum()
        record = keep(in_sector(record["direction"], *filters.sector), "sector")
        share *= len(record) / known
        words.append("waves from {:g}° to {:g}°".format(*filters.sector))
    return replace(
        record,
        share=float(share),
        selection=", ".join(filter(None, words)),
        whole=whole if share < 1 else None,
        sectors=(*record.sectors, filters.sector) if filters.sector else record.sectors,
    )
