"""Correct two things that bias statistics: a changing time step, and a binned period."""

from dataclasses import replace

import numpy as np

from engine.errors import Note
from engine.numerics import Array
from engine.records.record import LONGEST_STEP, Record
from engine.variables import variable

_BLOCK = 48
_LEAST_SHARE = 0.05  # a step that holds for less of the time than this does not set the record's
_FEWEST_BINNED = 200
_NARROWEST_BIN = 0.02


def local_steps(time: Array) -> Array:
    """Return the time step in seconds around each row: a block's lower quartile, to ignore gaps."""
    gaps = np.diff(time.astype(np.int64)).astype(float)
    size = min(_BLOCK, len(gaps))
    blocks = np.append(gaps[: len(gaps) // size * size], gaps[-size:]).reshape(-1, size)
    # A repeated time, if it is kept, does not count as a step.
    blocks = np.sort(np.where(blocks > 0, blocks, np.inf), axis=1)
    steps = blocks[np.arange(len(blocks)), np.isfinite(blocks).sum(axis=1) // 4]
    return np.repeat(np.where(np.isfinite(steps), steps, 0), size)[: len(time)]


def common_step(time: Array) -> float | None:
    """Return the longest time step, in hours, that covers a fair share of the record. For a list of
    separate events, such as storm peaks, return their mean spacing."""
    if time[0] == time[-1]:
        return None
    steps = np.sort(local_steps(time))
    if np.median(steps) > LONGEST_STEP * 3600:
        return float((time[-1] - time[0]).astype(float) / 3600 / (len(time) - 1))
    steps = steps[steps <= LONGEST_STEP * 3600]
    step = steps[np.searchsorted(np.cumsum(steps), (1 - _LEAST_SHARE) * steps.sum())]
    # A buoy's clock drifts by a minute or two around a round step.
    round_steps = [60 * minutes for minutes in (10, 20, 30, 60, 120, 180, 360)]
    nominal = next((seconds for seconds in round_steps if abs(step / seconds - 1) < 0.07), step)
    return float(nominal / 3600) or None


def to_one_step(record: Record) -> Record:
    """Thin the stretches that were sampled faster. Rows are picked, not averaged: averaging would
    lower the peaks of those years alone."""
    if record.time is None or record.hours is None or record.hours > LONGEST_STEP:
        return record
    step = record.hours * 3600
    fast = local_steps(record.time) < 0.75 * step
    slot = record.time.astype(np.int64) // round(step)
    extra = np.r_[False, np.diff(slot) == 0] & fast
    if not extra.any():
        return record
    note = Note(
        f"The time step varies, so the record is thinned to {record.hours:.3g} h, which "
        f"leaves out {extra.sum():,} rows. Otherwise some years would weigh more than others. "
        "Storm peaks are still taken from every row."
    )
    kept = np.flatnonzero(~extra)
    highest = np.maximum.reduceat(record.hs, kept)
    ratio = np.divide(highest, record.hs[kept], out=np.ones(len(kept)), where=record.hs[kept] > 0)
    return replace(record.take(kept), peak_ratio=ratio).noted(note)


def spread_bins(record: Record, seed: int) -> Record:
    """Spread a period that takes only a few values at random within its bins.

    Bins are found year by year, since instruments get replaced.
    """
    if record.period_kind is None:
        return record
    period, rng = record.period.copy(), np.random.default_rng(seed)
    starts = [0]
    if record.time is not None:
        for start in np.flatnonzero(np.diff(record.time.astype("datetime64[Y]").astype(int))) + 1:
            if min(start - starts[-1], len(period) - start) >= 5 * _FEWEST_BINNED:
                starts.append(int(start))
    moved = 0
    for block in np.split(period, starts[1:]):
        if (bins := _bins(block)) is not None:
            block *= np.exp(rng.uniform(*bins))
            moved += len(block)
    if not moved:
        return record
    note = Note(
        f"{variable(record.period_kind).symbol} is stored on discrete bins in "
        f"{100 * moved / len(period):.0f} % of the rows, and is spread at random within them "
        f"(seed {seed})."
    )
    ratio = np.divide(record.period, period, out=np.ones(len(period)), where=period > 0)
    columns = {**record.columns, record.period_kind: period}
    return replace(record, columns=columns, bin_ratio=ratio).noted(note)


def _bins(period: Array) -> tuple[Array, Array] | None:
    """Return how far each row's bin reaches below and above it, in logs, or None if unbinned."""
    levels, counts = np.unique(period[period > 0], return_counts=True)
    if len(period) < _FEWEST_BINNED or not 3 <= len(levels) <= len(period) / 5:
        return None
    # A rare value between common ones is a stray from another instrument, not a bin.
    padded = np.pad(counts, 2)
    beside = np.minimum(np.maximum(padded[:-4], padded[1:-3]), np.maximum(padded[3:-1], padded[4:]))
    logs = np.log(levels[counts > 0.1 * beside])
    gaps = np.diff(logs)
    below, above = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
    # A bin that never occurs, out in a tail, must not double its neighbour's width.
    below, above = np.minimum(below, 1.5 * above), np.minimum(above, 1.5 * below)
    below[0], above[-1] = min(below[0], above[1] * 1.5), min(above[-1], below[-2] * 1.5)
    own = np.searchsorted((logs[1:] + logs[:-1]) / 2, np.log(np.maximum(period, 1e-9)))
    if np.median((below + above)[own]) / 2 < _NARROWEST_BIN:
        return None
    return -below[own] / 2, above[own] / 2
