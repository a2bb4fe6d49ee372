"""Scatter and exceedance tables for the whole record, by month and by direction sector."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError, Note, caution
from engine.numerics import Array
from engine.records.filters import in_sector
from engine.records.record import LONGEST_STEP, MONTH_SHARES, MONTHS, Record, months_of
from engine.records.summary import occurrence, round_step

_LEAST_COVER = 0.25  # of the mean coverage; below it, a few days would stand for a whole month
_ON_EDGE = 1e-9  # a value on an edge belongs to the class above it, whatever its last binary digit
FRACTILES = (0.5, 0.9, 0.99)


@dataclass(frozen=True)
class Share:
    """The tables of the record, a month or a sector. `cells` (by Hs and period class) and
    `exceeded` (by Hs level) are percentages of time. `statistics` are the mean, `FRACTILES` and
    maximum of Hs. A scatter table has no statistics, and may have no `count`."""

    name: str
    count: int | None
    cells: Array
    exceeded: Array
    statistics: tuple[float, ...] = ()


@dataclass(frozen=True)
class Climate:
    """The wave climate. A month's percentages are of that month; sectors' add up to
    `omnidirectional`, all time with a direction. With no period, `kind` is None: one class."""

    kind: str | None
    hs_edges: Array
    edges: Array
    levels: Array
    whole: Share
    months: list[Share]
    sectors: list[Share]
    omnidirectional: Share | None
    notes: tuple[Note, ...]


def month_weights(time: Array, observed: Array) -> Array | None:
    """Return a weight for each of `time` that makes each calendar month count by its length,
    whatever its coverage in `observed`. Return None if a month has too little data."""
    cover = np.bincount(months_of(observed) - 1, minlength=12) / len(observed) / MONTH_SHARES
    return None if cover.min() < _LEAST_COVER else 1 / cover[months_of(time) - 1]


def climate(record: Record, sectors: int) -> Climate:
    if record.listing or (record.hours or 0) > LONGEST_STEP:
        raise InputError(
            "Scatter and exceedance tables need every sea state, and this record is a list of "
            "separate events.",
            about="source",
        )
    if record.scatter_table:
        return _from_scatter_table(record)
    step = round_step(max(float(record.hs.max()), 0.1) / 30)
    levels = np.arange(np.floor(record.hs.max() / step + 1e-6) + 1) * step
    if record.period_kind:
        classes = occurrence(record)
        edges, period = (classes.hs_edges, classes.edges), record.period
    else:
        edges, period = (np.append(levels, np.inf), np.array([0.0, 1.0])), np.zeros(len(record))
    hs_class, period_class, level_class = (
        (np.searchsorted(bounds, values + _ON_EDGE, side="right") - 1).clip(0, len(bounds) - 2)
        for bounds, values in (
            (edges[0], record.hs),
            (edges[1], period),
            (np.append(levels, np.inf), record.hs),
        )
    )
    shape = len(edges[0]) - 1, len(edges[1]) - 1
    cell, order = hs_class * shape[1] + period_class, np.argsort(record.hs)

    def share(name: str, within: Array, weights: Array, total: float) -> Share:
        rows = order[within[order]]
        hs, percent = record.hs[rows], 100 * weights[rows] / total
        cells = np.bincount(cell[rows], percent, shape[0] * shape[1]).reshape(shape)
        exceeded = np.bincount(level_class[rows], percent, len(levels))[::-1].cumsum()[::-1]
        return Share(name, len(rows), cells, exceeded, _statistics(hs, percent))

    everything = np.ones(len(record), bool)
    weights, note = _weights(record, with_direction=bool(record.sectors))
    whole = share(record.selection or "All year", everything, weights, weights.sum())
    months, by_sector, omnidirectional, notes = [], [], None, [note]
    if record.time is not None:
        month = months_of(record.time)
        for number in np.unique(month):
            within = month == number
            months.append(share(MONTHS[number - 1], within, weights, weights[within].sum()))
    direction = record.directions_of("hs")
    if (known := np.isfinite(direction)).any():
        weights, own_note = _weights(record, with_direction=True)
        total = weights[known].sum()
        by_sector = [share(*sector, weights, total) for sector in _sectors(direction, sectors)]
        omnidirectional = share("Omnidirectional", known, weights, total)
        if known.mean() < 0.995:
            text = f"The tables by sector rest on the {100 * known.mean():.0f} % of the sea states"
            notes.append(Note(f"{text} that have a direction."))
        if own_note.level == "warning" and note.level != "warning":
            notes.append(caution(f"Of the sea states that have a direction: {own_note.text}"))
    return Climate(
        record.period_kind, *edges, levels, whole, months, by_sector, omnidirectional, tuple(notes)
    )


def _statistics(rising: Array, weights: Array) -> tuple[float, ...]:
    if not len(rising):
        return ()
    below = np.cumsum(weights) / weights.sum()
    fractiles = rising[np.searchsorted(below, FRACTILES)].tolist()
    return float(np.average(rising, weights=weights)), *fractiles, float(rising[-1])


def _sectors(direction: Array, count: int) -> Iterator[tuple[str, Array]]:
    width = 360 / count
    for start in (np.arange(count) - 0.5) * width:
        name = f"{start % 360:.4g}° to {start + width:.4g}°"
        yield name, in_sector(direction, start, start + width)


def _weights(record: Record, *, with_direction: bool) -> tuple[Array, Note]:
    """Return row weights, from the coverage before any month or sector filter, and a note."""
    whole, equal = record.whole or record, np.ones(len(record))
    if record.time is None or whole.time is None:
        return equal, Note("The record has no times, so every sea state has the same weight.")
    observed = whole.time[np.isfinite(whole.directions_of("hs"))] if with_direction else whole.time
    weights = month_weights(record.time, observed)
    if weights is None:
        return equal, caution(
            "Some months have too little data to be weighted by their length, so the percentages "
            "are of the observed time and may not stand for a whole year."
        )
    return weights, Note(
        "Each calendar month is weighted by its length, to allow for uneven coverage. The weights "
        f"are {weights.min():.2f} to {weights.max():.2f}."
    )


def _from_scatter_table(record: Record) -> Climate:
    table = occurrence(record)
    cells = 100 * table.counts / table.counts.sum()
    whole = Share("All year", record.count, cells, cells.sum(axis=1)[::-1].cumsum()[::-1])
    note = Note("The source is a scatter table, which keeps its classes and has no months.")
    levels = table.hs_edges[:-1]
    return Climate(table.kind, table.hs_edges, table.edges, levels, whole, [], [], None, (note,))
