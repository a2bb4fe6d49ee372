"""What the figures show of a record: summaries whose size does not grow with its length."""

from dataclasses import dataclass

import numpy as np

from engine.numerics import Array
from engine.records.record import Record


@dataclass(frozen=True)
class Cloud:
    """A record in the plane of Hs and a second variable.

    `counts[i, j]` sea states lie between `hs_edges[i : i + 2]` and `edges[j : j + 2]`. `highest`
    holds the (hs, second) rows of the highest sea states, and `times` their times.
    """

    hs_edges: Array
    edges: Array
    counts: Array
    highest: Array
    times: Array | None


def cloud(record: Record, key: str, *, cells: int = 70, highest: int = 150) -> Cloud:
    rows = np.flatnonzero(np.isfinite(record[key]))
    hs, second = record.hs[rows], record[key][rows]
    edges = _edges(hs, cells), _edges(second, cells)
    counts = np.histogram2d(hs, second, edges)[0]
    top = np.argsort(hs)[::-1][:highest]
    times = None if record.time is None else record.time[rows[top]]
    return Cloud(*edges, counts, np.column_stack([hs[top], second[top]]), times)


def round_step(rough: float) -> float:
    """The next of 1, 2, 5, 10, ... times a power of ten."""
    power = 10.0 ** np.floor(np.log10(rough))
    return float(next(m * power for m in (1, 2, 5, 10) if m * power >= rough * (1 - 1e-9)))


def _edges(values: Array, cells: int) -> Array:
    # Round steps hold equally many rounded values each, so rounding draws no stripes.
    step = round_step(max(float(np.ptp(values)), 1e-3) / cells / 1.5)
    first, last = np.floor(values.min() / step) - 1, np.floor(values.max() / step) + 2
    return (np.arange(first, last + 1) - 1e-6) * step
