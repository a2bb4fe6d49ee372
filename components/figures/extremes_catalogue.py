"""A study's figures of extreme values, by name, for the page and the report."""

import numpy as np

from components.figures import extremes as draw
from components.figures.records import time_series
from components.figures.style import Figure
from engine.extremes.cells import combined_level
from engine.numerics import Array
from services.analysis.analysis import Analysis
from services.analysis.extremes import ExtremeStages


def _periods(stages: ExtremeStages) -> Array:
    shortest = max(1.2 / stages.peaks.model.rate, 0.2)
    return np.geomspace(shortest, max(*stages.study.return_periods, 100, 10 * shortest), 40)


def levels(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.extremes
    periods, peaks = _periods(stages), stages.peaks
    series = time_series(analysis.record, analysis.record_key, stages.spec.variable)
    return {
        "return-levels": draw.return_levels(
            peaks, stages.annual, periods, analysis.marginal_levels(periods), stages.basis
        ),
        "peaks-series": draw.marked_series(series, peaks),
    }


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
    stages = analysis.extremes
    parts = stages.parts.get("sectors")
    return (
        {"polar": draw.by_sector(parts, analysis.study.return_periods, stages.series.of)}
        if parts
        else {}
    )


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
