"""Results as JSON data. These keys are part of the public interface."""

from dataclasses import asdict
from typing import Any

from engine.records.record import iso
from services.analysis import Analysis


def record_json(analysis: Analysis) -> dict[str, Any]:
    record = analysis.record
    return {
        "rows": len(record),
        "start": iso(record.time[0]),
        "end": iso(record.time[-1]),
        "period_kind": record.period_kind,
        "hs_max": float(record.hs.max()),
        "hs_mean": float(record.hs.mean()),
        "step_hours": record.hours,
        "observed_years": record.observed_years,
        "notes": [str(note) for note in record.notes],
    }


def model_json(analysis: Analysis) -> dict[str, Any]:
    model = analysis.model
    return {
        "name": model.name,
        "variables": [v.key for v in model.variables],
        "population": model.population.label,
        "events_per_year": model.population.events_per_year,
        "sea_state_hours": model.population.hours,
        "terms": [asdict(term) for term in model.terms()],
    }


def contours_json(analysis: Analysis) -> dict[str, Any]:
    contours: list[dict[str, Any]] = [
        {
            "return_period": contour.return_period,
            "beta": contour.beta,
            "hs": contour.hs.tolist(),
            "period": contour.period.tolist(),
        }
        for contour in analysis.contours
    ]
    for entry, point in zip(contours, analysis.design_points, strict=False):
        entry["design_point"] = {
            "hs": point.hs,
            "period": point.period,
            "response": point.response,
            "fractile": point.fractile,
            "response_at_fractile": point.response_at_fractile,
        }
    return {
        "model": model_json(analysis),
        "method": analysis.study.method,
        "contours": contours,
        "notes": [str(note) for note in analysis.notes],
    }
