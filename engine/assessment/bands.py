"""Confidence bands, from refitting on resampled years or storms.

Neighbouring sea states are nearly copies of each other, so resampling them one by one would give
bands several times too narrow.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.contours.contour import Contour
from engine.design.points import design_point
from engine.errors import InputError, Note, caution
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.numerics import Array, Values
from engine.records.record import Record, years_of
from engine.response.base import Response, SeaStates

LEVEL = 0.9
# Chosen by judgement: fewer blocks give too few different resamples, and a month outlasts a storm.
_FEWEST_YEARS, _BLOCK_DAYS = 8, 30


@dataclass(frozen=True)
class Band:
    """A contour's confidence band, between the curves `inner` and `outer`. `top` and `design` hold
    (lower, upper) pairs for the largest Hs, and for the design point and its median response."""

    return_period: float
    inner: Array
    outer: Array
    top: Array
    design: Array | None


@dataclass(frozen=True)
class Bands:
    bands: tuple[Band, ...]
    notes: tuple[Note, ...]


def blocks_of(time: Array | None, independent: bool) -> tuple[list[Array], str]:
    """Return the blocks of rows that are resampled together, and their name for messages."""
    if time is None:
        raise InputError("A confidence band needs times, and this record has none.", about="band")
    if independent:
        return list(np.arange(len(time))[:, None]), "storms"
    label, name = years_of(time), "whole years"
    if len(np.unique(label)) < _FEWEST_YEARS:
        label = (time - time[0]) // np.timedelta64(_BLOCK_DAYS, "D")
        name = f"{_BLOCK_DAYS}-day stretches"
    blocks = np.split(np.arange(len(time)), np.flatnonzero(np.diff(label)) + 1)
    if len(blocks) < _FEWEST_YEARS:
        raise InputError("The record is too short for a confidence band.", about="band")
    return blocks, name


def _event_resamples(
    source: Events, blocks: list[Array], rng: np.random.Generator
) -> Iterator[Events]:
    # A fit ignores the order of its rows, and is quicker on those already sorted by Hs.
    order = np.argsort(source.points[:, 0], kind="stable")
    columns = source.points[order].T.copy()
    block_of = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])[order]
    while True:
        drawn = rng.integers(len(blocks), size=len(blocks))
        times_drawn = np.bincount(drawn, minlength=len(blocks))
        rows = np.repeat(np.arange(len(order)), times_drawn[block_of])
        yield replace(source, points=columns.take(rows, axis=1).T, time=None)


def _record_resamples(
    source: Record, blocks: list[Array], rng: np.random.Generator
) -> Iterator[Record]:
    """Yield resampled records, with gaps between the blocks so that storms do not merge."""
    while True:
        chosen = [blocks[k] for k in rng.integers(len(blocks), size=len(blocks))]
        drawn = source.take(np.concatenate(chosen))
        time = drawn.times("A confidence band")
        gaps = np.r_[0, np.diff(time).astype(np.int64)]
        gaps[np.cumsum([len(block) for block in chosen[:-1]])] = 10 * 86400
        yield replace(drawn, time=time[0] + np.cumsum(gaps).astype("timedelta64[s]"))


def confidence_bands(
    contours: Sequence[Contour],
    source: Events | Record,
    redraw: Callable[..., Sequence[Contour]],
    *,
    response: Response | None = None,
    search: float = 0.5,
    resamples: int = 200,
    seed: int = 0,
    progress: Callable[[float], None] = lambda _: None,
) -> Bands:
    """Return a bootstrap band per contour. `redraw` refits them to a resample of `source`."""
    blocks, name = blocks_of(source.time, isinstance(source, Events) and source.population.peaks)
    rng, drawn = np.random.default_rng(seed), []
    samples = (
        _event_resamples(source, blocks, rng)
        if isinstance(source, Events)
        else _record_resamples(source, blocks, rng)
    )
    for done in range(resamples):
        progress(done / resamples)
        try:
            again = redraw(next(samples))
        except InputError:
            continue
        drawn.append([(c.points, _design(c, response, search)) for c in again])
    if len(drawn) < resamples / 2:
        text = "The model could not be fitted to most resamples. Try a simpler one."
        raise InputError(text, about="band")
    bands = tuple(
        _band(contour, _design(contour, response, search), [row[i] for row in drawn])
        for i, contour in enumerate(contours)
    )
    basis = Note(
        f"Bands are {100 * LEVEL:.0f} % intervals from {len(drawn)} resamples of {len(blocks)} "
        f"{name} (seed {seed}). They show sampling uncertainty, not any error in the model's form."
    )
    if len(drawn) >= 0.95 * resamples:
        return Bands(bands, (basis,))
    text = (
        f"{resamples - len(drawn)} resamples could not be fitted, so the bands may be too narrow."
    )
    return Bands(bands, (basis, caution(text)))


def _design(contour: Contour, response: Response | None, search: float) -> Array | None:
    """Return the variables of the design point, followed by its median response."""
    if response is None:
        return None
    if len(contour.model.variables) > 2:
        point = design_point(contour, response, search=search)
        return np.array([*point.state.values(), point.response])
    # The contour's own points are a degree apart, far finer than the band is wide.
    states = SeaStates.of(contour.model, contour.points)
    values = response.quantile(states, np.array([[search], [0.5]]))
    best = values[0].argmax()
    return np.append(contour.points[best], values[1, best])


def _band(contour: Contour, design: Array | None, drawn: list[tuple[Array, Array | None]]) -> Band:
    others = np.array([points for points, _ in drawn])
    inner, outer = normal_moves(contour.model, contour.points, others, lambda m: _interval(m, 0))
    top = _interval(others[..., 0].max(axis=1), contour.hs.max())
    designs = None if design is None else _interval(np.array([d for _, d in drawn]), design).T
    return Band(contour.return_period, inner, outer, top, designs)


def normal_moves(
    model: JointModel, points: Array, drawn: Array, ends: Callable[[Array], Array]
) -> Array:
    """Return the inner and outer curves of a band. Each point moves along the contour's normal by
    the two limits that `ends` takes from its displacements over the draws."""
    base, size = points[:, :2], np.ptp(points[:, :2], axis=0)
    tangent = (np.roll(base, -3, axis=0) - np.roll(base, 3, axis=0)) / size
    normal = tangent[:, ::-1] * [1, -1] / np.maximum(np.hypot(*tangent.T), 1e-12)[:, None]
    normal *= np.sign(normal[base[:, 0].argmax(), 0])
    moves = ends((((drawn[..., :2] - base) / size) * normal).sum(axis=-1))
    lowest = [0 if v.positive else -np.inf for v in model.variables[:2]]
    return np.maximum(base + moves[..., None] * normal * size, lowest)


def _interval(drawn: Array, estimate: Values) -> Array:
    """Return a percentile interval whose upper side is at least as long as the lower. A resample
    can lose the worst storms but never gain a worse one, so plain percentiles are too low."""
    low, high = np.quantile(drawn, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0)
    return np.array([low, np.maximum(high, 2 * estimate - low)])
