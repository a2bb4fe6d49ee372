"""The JSON of associated values, and of the sea states for wind turbines."""

from dataclasses import asdict
from typing import Any

from seacontour.cli.json_output import notes_json, plain
from services.analysis.analysis import Analysis
from services.analysis.associated import AssociatedStages, TurbineStages


def _associated(stages: AssociatedStages) -> dict[str, Any]:
    variables = {
        key: {
            "unit": found.of.unit,
            "storms": len(found.chosen.fit.residuals),
            "a": found.chosen.fit.a,
            "a_interval": found.chosen.intervals[0].tolist(),
            "b": found.chosen.fit.b,
            "b_interval": found.chosen.intervals[1].tolist(),
            "in_cyclones": asdict(found.in_cyclones.law) if found.in_cyclones else None,
            "levels": [
                asdict(level) | {"unsound": stages.is_unsound(key, level.return_period)}
                for level in stages.levels[key]
            ],
        }
        for key, found in stages.fits.items()
    }
    about = {"definition": stages.definition, "basis": stages.basis}
    return {**about, "variables": variables, **notes_json(stages.notes)}


def _turbines(stages: TurbineStages) -> dict[str, Any]:
    return {
        "basis": stages.basis,
        "duration": stages.hours,
        "wind_height": stages.spec.wind_height,
        "hub_height": stages.spec.hub_height,
        "shear_exponent": stages.spec.shear_exponent,
        "bins": list(map(asdict, stages.bins)),
        "extreme": list(map(asdict, stages.extremes)),
        "unsound": stages.is_unsound,
        **notes_json(stages.notes),
    }


def associated_json(analysis: Analysis) -> dict[str, Any]:
    """Return both parts. One that the record cannot have is null, and `omitted` says why."""
    associated, turbines = analysis.associated, analysis.turbines
    lacks = {"associated": associated.unavailable_reason, "turbines": turbines.unavailable_reason}
    content = {
        "associated": None if lacks["associated"] else _associated(associated),
        "turbines": None if lacks["turbines"] else _turbines(turbines),
        "omitted": {name: str(lack) for name, lack in lacks.items() if lack},
    }
    return plain(content)
