"""Return values as JSON data. These keys are part of the public interface."""

from collections.abc import Collection
from typing import Any

import numpy as np

from components.results.extremes.tables import FURTHER
from engine.assessment.soundness import condemns, is_unsound
from engine.errors import InputError
from engine.extremes.classical.poisson import level_range
from engine.numerics import Array
from seacontour.cli.json_output import notes_json, plain
from services.analysis.analysis import Analysis


def extremes_json(analysis: Analysis, parts: Collection[str] = ()) -> dict[str, Any]:
    """Return the levels, under "hs" whatever the variable, and the `FURTHER` parts' tables."""
    stages, study = analysis.extremes, analysis.study
    content: dict[str, Any] = {"variable": stages.spec.variable, "method": "classical"}
    if stages.listing:
        content["list"] = "annual_maxima" if stages.is_of_maxima else "storm_peaks"
    try:
        content |= _maxima_json(analysis) if stages.is_of_maxima else _classical_json(analysis)
    except InputError as reason:
        if stages.storms is None:
            raise
        content |= {"levels": None, "omitted": {"classical_levels": str(reason)}}
    if storms := stages.storms:
        periods, curve = np.array(study.return_periods), storms.curve
        intervals = curve.interval(periods, study.storm_confidence)
        levels = _levels(
            periods, curve.level(periods, best_estimate=study.best_estimate), intervals
        )
        for level, best, interval in zip(
            levels, curve.level(periods, best_estimate=True), intervals, strict=True
        ):
            level |= {"best_estimate": best, "bootstrap": interval}
            level["unsound"] = condemns(stages.storm_notes, level["return_period"])
        content |= {
            "method": "recommended",
            "classical_levels": content["levels"],
            "levels": levels,
            "confidence": study.storm_confidence,
            "storms": {
                **storms.coefficients,
                "cyclones": storms.has_cyclones,
                "bayes_factor": storms.bayes_factor,
            },
        }
    tables = {each.name: each(analysis).for_export for part in parts for each in FURTHER[part]}
    content["tables"] = {
        name: {"columns": t.headings, "rows": t.rows} for name, t in tables.items()
    }
    return plain(content | notes_json(stages.notes(parts)))


def _levels(periods: Array, values: Array, intervals: Array) -> list[dict[str, Any]]:
    rows = zip(periods, values, intervals, strict=True)
    return [
        {"return_period": t, "hs": x, "lower": low, "upper": high} for t, x, (low, high) in rows
    ]


def _marked(analysis: Analysis, levels: list[dict[str, Any]]) -> list[dict[str, Any]]:
    series = analysis.extremes.series
    of, highest = series.of, series.values.max()
    return [x | {"unsound": is_unsound(of, x["hs"], x["return_period"], highest)} for x in levels]


def _annual_json(analysis: Analysis) -> dict[str, Any]:
    periods = np.array(analysis.study.return_periods)
    return {
        key: {
            **dict(zip(("location", "scale"), fit.model.gev, strict=True)),
            "shape": fit.model.shape,
            "levels": _marked(
                analysis,
                _levels(periods, fit.model.level(periods), level_range(fit.plausible, periods)),
            ),
        }
        for key, fit in analysis.extremes.annual.fits.items()
    }


def _maxima_json(analysis: Analysis) -> dict[str, Any]:
    """Return Gumbel's levels for a list of annual maxima, with null for the keys of peaks."""
    stages, annual = analysis.extremes, _annual_json(analysis)
    peak_keys = "threshold", "separation_hours", "peaks", "rate", "shape", "scale", "p_values"
    return dict.fromkeys(peak_keys) | {
        "observed_years": len(stages.annual.maxima),
        "confidence": stages.spec.confidence,
        "levels": annual["gumbel"]["levels"],
        "annual": annual,
    }


def _classical_json(analysis: Analysis) -> dict[str, Any]:
    stages, periods = analysis.extremes, np.array(analysis.study.return_periods)
    peaks = stages.peaks
    # As a cross-check, it gives no level below its threshold, rather than an error.
    reached = np.where(periods * peaks.model.rate >= 1, peaks.model.level(periods), np.nan)
    levels = _levels(
        periods, reached if stages.storms else peaks.level(periods), peaks.interval(periods)
    )
    for level, interval in zip(levels, peaks.bootstrap_interval(periods), strict=True):
        level["bootstrap"] = interval
    return {
        "threshold": peaks.model.base,
        "separation_hours": stages.spec.separation_hours,
        "observed_years": peaks.series.years,
        "peaks": len(peaks.rows),
        "rate": peaks.model.rate,
        "shape": peaks.model.shape,
        "scale": peaks.model.scale,
        "confidence": stages.spec.confidence,
        "levels": _marked(analysis, levels),
        "p_values": dict(
            zip(("anderson_darling", "kolmogorov_smirnov"), peaks.p_values, strict=True)
        ),
        "annual": _annual_json(analysis),
    }
