"""A study's figures of extreme values, by name, for the page and the report."""

from contextlib import suppress

import numpy as np

from components.figures import extremes as draw
from components.figures import lists, storms
from components.figures.records import time_series
from components.figures.style import Figure
from components.tables.catalogue import TABLES
from engine.errors import InputError
from engine.extremes.classical.cells import combined_level
from engine.numerics import Array
from services.analysis.analysis import Analysis
from services.analysis.extremes import ExtremeStages


def _periods(stages: ExtremeStages) -> Array:
    shortest = max(1.2 / stages.peaks.model.rate, 0.2)
    return np.geomspace(shortest, max(*stages.study.return_periods, 100, 10 * shortest), 40)


def levels(analysis: Analysis) -> dict[str, Figure]:
    stages, study = analysis.extremes, analysis.study
    if stages.is_of_maxima:
        curves = lists.maxima_levels(stages)
        return {"return-levels": curves, "peaks-series": lists.listed_values(stages)}
    series = time_series(analysis.record, analysis.record_key, stages.spec.variable)
    if model := stages.storms:
        periods = np.geomspace(0.2, max(*study.return_periods, 100), 50)
        others = _cross_checks(analysis, periods)
        curves = storms.return_values(model, periods, study.storm_confidence, others, stages.basis)
        return {"return-levels": curves, "peaks-series": storms.marked_series(series, model)}
    periods, peaks = _periods(stages), stages.peaks
    marginal = analysis.marginal_levels(periods)
    curves = draw.return_levels(peaks, stages.annual, periods, marginal, stages.basis)
    return {"return-levels": curves, "peaks-series": draw.marked_series(series, peaks)}


def _cross_checks(analysis: Analysis, periods: Array) -> dict[str, Array]:
    curves = {}
    with suppress(InputError):
        curves["Peaks over threshold"] = analysis.extremes.peaks.model.level(periods)
        curves |= {
            fit.label: fit.model.level(periods) for fit in analysis.extremes.annual.fits.values()
        }
    if (marginal := analysis.marginal_levels(periods)) is not None:
        curves["Marginal of the joint model"] = marginal
    return curves


def threshold(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    return {
        "probability-plot": draw.quantiles(stages.peaks),
        **draw.stability(stages.stability, stages.peaks),
        "autocorrelation": draw.autocorrelation(
            *stages.autocorrelation, stages.spec.separation_hours
        ),
    }


def random_set(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    sweep, of = stages.sweep, stages.series.of
    box = {"probability-box": draw.probability_box(sweep, of)} if len(sweep.levels) else {}
    return (
        {"passing-pairs": draw.passing_pairs(sweep, of)} if np.isfinite(sweep.pareto).any() else {}
    ) | box


def sectors(analysis: Analysis) -> dict[str, Figure]:
    stages, table = analysis.extremes, TABLES["by-sector"](analysis)
    if not table.rows:
        return {}
    # From the table, which leaves out the same values for either method.
    columns = [j for j, heading in enumerate(table.headings) if " year" in heading]
    rows = range(len(table.rows) - 1)
    levels = [
        [None if (i, j) in table.unsound else table.rows[i][j] for j in columns] for i in rows
    ]
    centres, periods = [360 * i / len(rows) for i in rows], analysis.study.return_periods
    return {"polar": draw.by_sector(centres, np.array(levels, float), periods, stages.series.of)}


def cells(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    periods, found = _periods(stages), stages.cells
    curves = {
        "Stationary": stages.peaks.level(periods),
        "All cells combined": combined_level(found.model, periods),
        "Fourier-smoothed cells": combined_level(found.smooth_model, periods),
    }
    return {
        **draw.smoothed_maps(found, stages.series.of),
        "combined": draw.combined(stages.peaks, periods, curves),
    }


def failure(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    return {"orientation": draw.by_orientation(stages.by_heading, stages.spec.orientation)}
