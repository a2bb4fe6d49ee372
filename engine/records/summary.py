"""Summaries of a record for figures, whose size does not grow with the record's length."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array
from engine.records.record import Record, months_of


@dataclass(frozen=True)
class Cloud:
    """A record in the plane of Hs and a second variable.

    `counts[i, j]` sea states lie between `hs_edges[i : i + 2]` and `edges[j : j + 2]`. `highest`
    holds the (hs, second) rows of the highest sea states, and `times` their times. A scatter
    table has no such rows. Unless `counted`, the counts are only relative, and must not be shown.
    """

    hs_edges: Array
    edges: Array
    counts: Array
    highest: Array
    times: Array | None
    counted: bool = True


def cloud(record: Record, key: str, *, measured: Record | None = None, cells: int = 70) -> Cloud:
    """Return a 2D histogram of Hs and `key`, and the highest sea states of `measured` if given."""
    rows = np.flatnonzero(np.isfinite(record[key]))
    hs, second = record.hs[rows], record[key][rows]
    edges = _edges(hs, cells), _edges(second, cells)
    counts = np.histogram2d(hs, second, edges)[0]
    return Cloud(
        *edges, counts, *_highest(measured or record, key), counted=record.count == len(record)
    )


def _highest(record: Record, key: str, count: int = 100) -> tuple[Array, Array | None]:
    hs = np.where(np.isfinite(record[key]), record.hs, -np.inf)
    top = np.argpartition(-hs, min(count, len(hs) - 1))[: 0 if record.scatter_table else count]
    top = top[np.argsort(-hs[top])]
    top = top[np.isfinite(hs[top])]
    times = None if record.time is None else record.time[top]
    return np.column_stack([hs[top], record[key][top]]), times


def means(record: Record) -> dict[str, float]:
    """Return the mean of each variable that has values. A direction gets its circular mean."""
    found = {}
    for key, column in record.columns.items():
        if len(values := column[np.isfinite(column)]) and key in ("direction", "wind_direction"):
            found[key] = float(np.angle(np.exp(1j * np.radians(values)).mean(), deg=True) % 360)
        elif len(values):
            found[key] = float(values.mean())
    return found


def round_step(rough: float) -> float:
    """Round up to 1, 2 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(rough))
    return float(next(m * power for m in (1, 2, 5, 10) if m * power >= rough * (1 - 1e-9)))


def _edges(values: Array, cells: int) -> Array:
    # Round steps hold equally many rounded values each, so rounding draws no stripes.
    step = round_step(max(float(np.ptp(values)), 1e-3) / cells / 1.5)
    first, last = np.floor(values.min() / step) - 1, np.floor(values.max() / step) + 2
    return (np.arange(first, last + 1) - 1e-6) * step


@dataclass(frozen=True)
class Occurrence:
    """A scatter table of Hs and the period `kind`."""

    kind: str
    hs_edges: Array
    edges: Array
    counts: Array  # `counts[i, j]` lie between `hs_edges[i : i + 2]` and `edges[j : j + 2]`
    counted: bool = True  # False if the counts are percentages of the time


def occurrence(record: Record) -> Occurrence:
    """Return the scatter table in round classes, or in its own if the source is such a table."""
    if table := record.scatter_table:
        hs, period = (np.append(side[:, 0], side[-1, 1]) for side in (table.hs, table.period))
        cells = table.cells.astype(int) if table.count else 100 * table.cells / table.cells.sum()
        return Occurrence(record.period_kind or "", hs, period, cells, bool(table.count))

    def classes(values: Array, most: int) -> Array:
        step = round_step(max(float(np.ptp(values)), 0.1) / most)
        first, last = np.floor(values.min() / step), np.floor(values.max() / step + 1e-6)
        return np.arange(first, last + 2) * step

    edges = classes(record.hs, 20), classes(record.period, 26)
    # A value on an edge belongs to the class above it, whatever its last binary digit.
    counts = np.histogram2d(record.hs + 1e-9, record.period + 1e-9, edges)[0]
    return Occurrence(record.period_kind or "", *edges, counts.astype(int))


def envelope(record: Record, key: str = "hs", *, buckets: int = 1200) -> tuple[Array, Array]:
    """Return times and values to plot: the lowest and highest row of each stretch of time, so that
    no peak is lost, with NaN in the gaps."""
    time, values = record.times("A time series"), record[key]
    time, values = time[np.isfinite(values)], values[np.isfinite(values)]
    seconds = (time - time[0]).astype(float)
    width = max(seconds[-1] / buckets, 1.0)
    bucket = (seconds // width).astype(int)
    starts = np.flatnonzero(np.r_[True, np.diff(bucket) != 0])
    sizes = np.diff(np.r_[starts, len(values)])
    extremes = []
    for reduce in (np.minimum, np.maximum):
        hits = np.flatnonzero(values == np.repeat(reduce.reduceat(values, starts), sizes))
        extremes.append(hits[np.searchsorted(hits, starts)])
    rows = np.union1d(*extremes)
    long = np.flatnonzero(np.diff(seconds) > max(width, 2.5 * 3600 * (record.hours or 0)))
    after = np.unique(np.searchsorted(rows, long, side="right"))
    time, values = time[rows], values[rows]
    return np.insert(time, after, time[after - 1]), np.insert(values, after, np.nan)


def coverage(record: Record) -> tuple[Array, Array]:
    """Return the years, and the share of each of their months that has data."""
    month = record.times("Coverage").astype("datetime64[M]").astype(int)
    first, last = month[0] // 12, month[-1] // 12
    starts = np.arange(12 * first, 12 * last + 13).astype("datetime64[M]").astype("datetime64[h]")
    counts = np.bincount(month - 12 * first, minlength=len(starts) - 1)
    shares = counts * (record.hours or 0) / np.diff(starts).astype(float)
    return np.arange(first, last + 1) + 1970, np.minimum(shares, 1).reshape(-1, 12)


def monthly_quantiles(record: Record) -> dict[int, Array]:
    """Return each month's 1, 25, 50, 75 and 99 % quantiles of Hs, and its maximum."""
    month = months_of(record.times("A monthly summary"))
    points = [0.01, 0.25, 0.5, 0.75, 0.99, 1]
    return {int(m): np.quantile(record.hs[month == m], points) for m in np.unique(month)}


def rose(record: Record, sectors: int = 16) -> tuple[Array, Array]:
    """Return the Hs class edges, and the share of sea states by class and sector from north."""
    known = np.isfinite(record["direction"])
    hs, width = record.hs[known], 360 / sectors
    step = round_step(float(np.quantile(hs, 0.99)) / 6)
    edges = np.append(np.arange(0, np.quantile(hs, 0.99), step), np.inf)
    turned = (record["direction"][known] + width / 2) % 360
    return edges, np.histogram2d(hs, turned, (edges, np.arange(sectors + 1) * width))[0] / len(hs)
