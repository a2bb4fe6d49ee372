"""The changes to a study that are offered as fixes for a caution."""

from collections.abc import Mapping
from typing import Any

from engine.errors import Note, Remedy
from services.study.study import Study

# Each remedy maps its buttons' labels to the settings that they change.
_CHANGES: dict[Remedy, dict[str, dict[str, Any]]] = {
    "recommended": {
        "Use the recommended model": {"model": "recommended", "population.kind": "all"}
    },
    "cut": {"Cut at the steepness limit": {"cut": True}},
    "cyclones": {
        "No cyclones": {"site.cyclones": "no"},
        "Occasional cyclones": {"site.cyclones": "occasional"},
        "Cyclones in most years": {"site.cyclones": "yes"},
    },
    "peak-period": {"Use the record's Tp": {"reading.period": "tp", "variables": ()}},
    "worst-heading": {
        "Use the worst heading": {"response.heading": None, "response.head_seas": False}
    },
    "storm-extremes": {"Use the model of storms": {"extremes_method": "recommended"}},
}


def remedies(note: Note, study: Study) -> Mapping[str, Mapping[str, Any]]:
    """Return the note's remedies that apply to this study and would change it, keyed by label."""
    return {
        label: changes
        for label, changes in (_CHANGES[note.remedy] if note.remedy else {}).items()
        if study.applies(next(iter(changes)))
        and any(study.get(path) != value for path, value in changes.items())
    }
