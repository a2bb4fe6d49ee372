"""Annual maxima, and the r largest storms of each year: Zhang (2014), section 2.4."""

from dataclasses import dataclass

import numpy as np

from engine.errors import Note, caution
from engine.extremes.classical.poisson import Observed, Storms
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import Series
from engine.extremes.find_storms import LEAST_COVERAGE, Years, largest_by_year
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import MONTHS, months_of

# Both are chosen by judgement, since a handful of maxima can give almost any shape.
FEWEST_YEARS = 8
_SOUND_SHAPES = (-0.5, 0.4)


@dataclass(frozen=True)
class AnnualFit:
    label: str
    model: Storms
    plausible: Storms


@dataclass(frozen=True)
class Annual:
    """Annual maxima and their fits. With too few years, `fits` is empty and a note says so."""

    years: Array
    maxima: Array
    fits: dict[str, AnnualFit]
    notes: tuple[Note, ...]


def fit_annual(series: Series, spec: ExtremesSpec) -> Annual:
    first, notes = 1, []
    if spec.year == "storm":
        month = months_of(series.time)
        rough = {m: np.quantile(series.values[month == m], 0.99) for m in np.unique(month).tolist()}
        first = min(rough, key=lambda m: rough[m])
        notes.append(Note(f"Storm years start on 1 {MONTHS[first - 1]}, the calmest month."))
    years = Years.from_times(series.time, series.years * HOURS_PER_YEAR / len(series.time), first)
    rows = largest_by_year(series.time, series.values, years, spec.largest, spec.separation_hours)
    usable = rows[:, 0] >= 0
    by_year = np.where(rows >= 0, series.values[rows], np.nan)[usable]
    if len(years.thin):
        text = (
            f"Years with under {100 * LEAST_COVERAGE:.0f} % data coverage are left out of the "
            f"annual maxima: {', '.join(map(str, years.thin))}."
        )
        in_thin = years.of_row[series.values.argmax()] in years.thin
        with_highest = f"{text} They include the record's highest value."
        notes.append(caution(with_highest) if in_thin else Note(text))
    maxima = by_year[:, 0]
    if len(maxima) < FEWEST_YEARS or len(np.unique(maxima)) < 4:
        text = (
            f"Annual maxima need {FEWEST_YEARS} years of sufficient coverage, with at least four "
            f"distinct values. The record has {len(maxima)} such years and "
            f"{len(np.unique(maxima))} distinct values, so only peaks over threshold are fitted."
        )
        return Annual(years.usable[usable], maxima, {}, (*notes, Note(text)))
    fits, doubts = fit_maxima(by_year, spec)
    return Annual(years.usable[usable], maxima, fits, (*notes, *doubts))


def fit_maxima(by_year: Array, spec: ExtremesSpec) -> tuple[dict[str, AnnualFit], list[Note]]:
    """Fit Gumbel and GEV, and the r largest if `by_year` has several storms (columns) a year."""
    fits, notes = {}, []
    for key, label, tail, data in (
        ("gumbel", "Annual maxima, Gumbel", "exponential", by_year[:, :1]),
        ("gev", "Annual maxima, GEV", "gpd", by_year[:, :1]),
        ("r_largest", f"{spec.largest} largest per year, GEV", "gpd", by_year),
    )[: 2 if by_year.shape[1] == 1 else 3]:
        observed = Observed.largest(tail, data)
        fits[key] = AnnualFit(label, observed.fit(), observed.plausible(spec.confidence))
        if not _SOUND_SHAPES[0] < (shape := fits[key].model.shape) < _SOUND_SHAPES[1]:
            text = (
                f"{label}: the shape parameter, {shape:.2f}, is not physically plausible. "
                f"{len(by_year)} years are too few to estimate it; prefer the other fits."
            )
            notes.append(caution(text))
    return fits, notes
