"""Failure probability of a directional structure by season and sector: Zhang (2014), 4.5."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.design.long_term.reliability import ReliabilitySpec, failure
from engine.extremes.classical.cells import Cells
from engine.numerics import Array
from engine.response.short_term import Transformed
from engine.response.waves import JacketShear

WAVE_RATIO = 1.9  # the largest wave of a storm over its Hs, as in the thesis
ORIENTATIONS = np.arange(0, 361, 10.0)
_CAPACITIES = 4
_SAMPLES = 8000


@dataclass(frozen=True)
class ByHeading:
    """Annual failure probabilities by season and sector, and totals at each of `ORIENTATIONS`."""

    capacities: tuple[float, ...]
    form: Array
    sampled: Array
    total_form: Array
    total_sampled: Array


def example_capacities(hundred_year_hs: float, jacket: JacketShear) -> tuple[float, ...]:
    """Return capacities with a reserve strength ratio of 1.85 end-on, and 20 % less broadside."""
    end_on = 1.85 * float(jacket.shear(WAVE_RATIO * hundred_year_hs, jacket.current))
    return tuple(float(f"{share * end_on:.3g}") for share in (1, 0.8, 1, 0.8))


def failure_by_heading(
    cells: Cells,
    jacket: JacketShear,
    capacities: Sequence[float],
    orientation: float,
    spec: ReliabilitySpec,
    *,
    seed: int = 0,
) -> ByHeading:
    """Return annual failure probabilities. Each cell is solved at a few capacities, and each storm
    then meets the capacity of its own heading, so that wide sectors do not blur the orientation."""
    headings = np.arange(len(capacities)) * 360 / len(capacities)
    medians = np.geomspace(min(capacities), 1.0001 * max(capacities), _CAPACITIES)
    turns = np.r_[orientation, ORIENTATIONS][:, None]
    chances = np.zeros((2, len(turns), *cells.counts.shape))
    for i, j in np.argwhere(cells.counts > 0):
        load = Transformed(
            cells.cell(i, j),
            lambda hs: jacket.shear(WAVE_RATIO * hs, jacket.current),
            lambda shear: jacket.height(shear, jacket.current) / WAVE_RATIO,
        )
        resistances = map(spec.resistance, medians)
        solved = [failure(load, each, seed=seed, samples=_SAMPLES) for each in resistances]
        directions = cells.direction[(cells.season == i) & (cells.sector == j)]
        met = np.interp(directions - turns, headings, capacities, period=360)
        for k, values in enumerate(([f.form for f in solved], [f.sampled for f in solved])):
            logs = np.interp(np.log(met), np.log(medians), np.log(np.maximum(values, 1e-300)))
            chances[k, :, i, j] = np.exp(logs).mean(axis=1)
    totals = -np.expm1(np.log1p(-np.minimum(chances[:, 1:], 1 - 1e-12)).sum(axis=(2, 3)))
    return ByHeading(tuple(capacities), chances[0, 0], chances[1, 0], totals[0], totals[1])
