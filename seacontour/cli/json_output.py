"""Results as JSON data. These keys are part of the public interface."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from engine.assessment.ranking import Ranking, Standing
from engine.assessment.storm_bands import largest_hs
from engine.contours.contour import Contour
from engine.contours.iform import inflated_return_period
from engine.design.long_term.rao_headings import BEARINGS
from engine.errors import InputError, Note
from engine.records.filters import apply_filters
from engine.records.reading.extract import Mapped
from engine.records.record import iso
from engine.records.summary import means
from engine.response.rao import RaoResponse
from services.analysis.analysis import Analysis


def record_json(analysis: Analysis) -> dict[str, Any]:
    reading, prepared = analysis.reading, analysis.record
    record = apply_filters(reading.record, analysis.study.filters)
    times = [None, None] if record.time is None else [iso(record.time[i]) for i in (0, -1)]
    content: dict[str, Any] = {
        "rows": record.count,
        "start": times[0],
        "end": times[1],
        "position": record.position and list(record.position),
        "period_kind": record.period_kind,
        "hs_max": float(record.hs.max()),
        "hs_mean": float(record.hs.mean()),
        "period_mean": float(record.period.mean()) if record.period_kind else None,
        "means": means(record),
        "step_hours": record.hours,
        "observed_years": prepared.observed_years,
        "variables": list(record.columns),
        "columns": {m.role: _column_json(m) for m in reading.mapping},
        "dropped": reading.dropped.counts if reading.dropped else {},
        "notes": [str(note) for note in prepared.notes],
    }
    if table := record.scatter_table:
        # Counts bound the highest Hs by its class; in shares it may be rounded away.
        content["hs_max"] = table.highest_class[1] if table.count else None
        content["observed_years"] = table.years(analysis.study.hours)
    if reading.scatter:
        cells = reading.scatter.cells
        content["scatter"] = {
            "shape": cells.shape,
            "cell_sum": cells.sum(),
            "max_cell": cells.max(),
        }
    return content


def _column_json(mapped: Mapped) -> dict[str, str]:
    convention = {"convention": str(mapped.convention)} if mapped.convention else {}
    return {"column": mapped.column, "unit": mapped.unit, **convention}


def model_json(analysis: Analysis) -> dict[str, Any]:
    model = analysis.model
    return {
        "name": model.name,
        "description": model.description,
        "variables": [v.key for v in model.variables],
        "population": model.population.label,
        "events_per_year": model.population.events_per_year,
        "sea_state_hours": model.population.hours,
        "terms": plain(model.terms()),
    }


def contours_json(analysis: Analysis) -> dict[str, Any]:
    study, contours = analysis.study, [_curve(contour) for contour in analysis.contours]
    for entry, point in zip(contours, analysis.design_points, strict=False):
        entry["design_point"] = {
            "hs": point.hs,
            "period": point.period,
            "state": dict(point.state),
            "response": point.response,
            "fractile": point.fractile,
            "response_at_fractile": point.response_at_fractile,
            "unsound": analysis.is_unsound(point.return_period, response=True),
        }
    for entry, contour in zip(contours, analysis.contours, strict=True):
        entry["unsound"] = analysis.is_unsound(contour.return_period)
        if top := largest_hs(contour):
            entry["largest_hs"] = top
        if len(contour.model.variables) > 2:
            entry["points"] = contour.points.tolist()
        if study.method == "inflated":
            entry["inflated_return_period"] = inflated_return_period(
                contour.model, contour.return_period, study.omission
            )
        if study.sea_states:
            entry["sea_states"] = contour.sea_states(study.sea_states).tolist()
    for entry, band in zip(contours, analysis.bands.bands if analysis.bands else (), strict=False):
        entry["band"] = plain(band)
    content = {
        "model": model_json(analysis),
        "method": study.method,
        "contours": contours,
        **notes_json(analysis.notes),
    }
    if study.compare:
        content["overlays"] = {label: _curve(c) for label, c in analysis.overlays.items()}
    if analysis.ranking:
        content["ranking"] = _ranking(analysis.ranking)
    return content


def _ranking(ranking: Ranking) -> dict[str, Any]:
    def scores(standing: Standing) -> dict[str, Any]:
        score = standing.score
        return {
            "hs_100": standing.hs_100,
            "loss": score and score.loss,
            "losses": score and score.losses,
            "exceedances": score and score.exceeded,
            "failure": standing.failure,
        }

    own = "key", "name", "parameters", "aic", "tail_error", "held_out_error"
    chosen = ranking.chosen.score
    assert chosen
    content = {
        "standings": [
            {name: getattr(standing, name) for name in own}
            | scores(standing)
            | {"noise": standing.score and standing.score.lead(chosen)[1]}
            for standing in ranking.standings
        ],
        "choice": ranking.choice,
        "verdict": ranking.verdict,
        "return_periods": chosen.return_periods,
        "years": chosen.years,
        "parts": [asdict(parts) | scores(standing) for parts, standing in ranking.parts.items()],
    }
    return plain(content)


def response_json(analysis: Analysis) -> dict[str, Any]:
    stages = analysis.long_term
    content = {
        "model": model_json(analysis),
        "response": {"label": stages.response.label, "unit": stages.response.unit},
        "unit": stages.response.unit,
        "responses": [_one_response(name, one) for name, one in analysis.by_response.items()],
        "fractile": analysis.study.fractile,
        "levels": [
            plain(row) | {"unsound": analysis.is_unsound(row.return_period, response=True)}
            for row in stages.comparison.levels
        ],
        "summary": analysis.verdicts,
        **notes_json(analysis.long_term_notes),
    }
    if found := stages.as_a_load:  # the first release gave these keys for any response
        keys = ("loads", "load_factor", "resistance_factor", "capacity", "failure")
        content["reliability"] = {key: plain(getattr(found, key)) for key in keys}
    if analysis.study.campaign:
        content["campaign"] = plain(stages.campaign)
    return content


def _one_response(name: str, one: Analysis | InputError) -> dict[str, Any]:
    if isinstance(one, InputError):
        raise InputError(f"{name}: {one}", about=one.about)
    response, headings = one.long_term.response, one.all_headings
    levels = [
        plain(point)
        | {"long_term": level, "unsound": one.is_unsound(point.return_period, response=True)}
        for point, level in zip(one.design_points, one.long_term.levels, strict=True)
    ]
    content: dict[str, Any] = {
        "name": name,
        "label": response.label,
        "unit": response.unit,
        "levels": levels,
    }
    if isinstance(response, RaoResponse):
        content["heading"] = response.heading
        if headings:
            content["by_heading"] = {
                "headings": response.every.headings,
                "levels": headings.by_heading,
            }
        if headings and headings.by_bearing is not None:
            content["by_bearing"] = {"bearings": BEARINGS, "levels": headings.by_bearing}
    return plain(content)


def notes_json(notes: Sequence[Note]) -> dict[str, Any]:
    checks = [
        {"text": n.text, "level": n.level, "severity": n.severity}
        for n in notes
        if n.level != "info"
    ]
    return {"notes": [str(note) for note in notes if note.level != "pass"], "checks": checks}


def _curve(contour: Contour) -> dict[str, Any]:
    return {
        "return_period": contour.return_period,
        "beta": plain(contour.beta),  # a pasted contour has none
        "hs": contour.hs.tolist(),
        "period": contour.period.tolist(),
    }


def plain(value: Any) -> Any:
    """Return dataclasses and arrays as dicts and lists, with null for what has no value."""
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        value = value.astype(str).tolist() if value.dtype.kind == "M" else value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value
