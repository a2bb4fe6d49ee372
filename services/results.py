"""Results as JSON data. These keys are part of the public interface."""

from dataclasses import asdict
from typing import Any

from engine.records.filters import apply_filters
from engine.records.record import iso
from services.analysis import Analysis


def record_json(analysis: Analysis) -> dict[str, Any]:
    reading, prepared = analysis.reading, analysis.record
    record = apply_filters(reading.record, analysis.study.filters)
    times = [None, None] if record.time is None else [iso(record.time[i]) for i in (0, -1)]
    content: dict[str, Any] = {
        "rows": len(record),
        "start": times[0],
        "end": times[1],
        "period_kind": record.period_kind,
        "hs_max": float(record.hs.max()),
        "hs_mean": float(record.hs.mean()),
        "period_mean": float(record.period.mean()) if record.period_kind else None,
        "step_hours": record.hours,
        "observed_years": prepared.observed_years,
        "variables": list(record.columns),
        "columns": {m.role: {"column": m.column, "unit": m.unit} for m in reading.mapping},
        "dropped": reading.dropped.counts if reading.dropped else {},
        "notes": [str(note) for note in prepared.notes],
    }
    if reading.scatter:
        cells = reading.scatter.cells
        content["scatter"] = {
            "shape": cells.shape,
            "cell_sum": cells.sum(),
            "max_cell": cells.max(),
        }
    return content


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
