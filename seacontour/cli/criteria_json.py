"""The design criteria as JSON data. These keys are part of the public interface."""

from collections.abc import Collection, Sequence
from typing import Any

from components.results.criteria.tables import coordinates
from components.results.occurrence import tables as occurrence
from engine.design.criteria.parts import PartValues
from engine.design.criteria.values import DesignValues
from seacontour.cli.json_output import model_json, notes_json, plain
from services.analysis.analysis import Analysis

# The tables of each part that is printed only when it is asked for.
FURTHER = {"contours": (coordinates,), "occurrence": occurrence.ALL}


def criteria_json(analysis: Analysis, also: Collection[str] = ()) -> dict[str, Any]:
    """Return the criteria. If there are no months or sectors, `notes` says why."""
    stages = analysis.criteria

    def levels(rows: Sequence[DesignValues]) -> list[dict[str, Any]]:
        return [plain(row) | {"unsound": analysis.is_unsound(row.return_period)} for row in rows]

    def part_json(own: PartValues) -> dict[str, Any]:
        marks = [
            {"rests_on_assumed_cyclones": hs is not None, "hs_without_assumed_cyclones": hs}
            for hs in plain(own.without_assumed)
        ]
        return {
            "name": own.name,
            "highest_recorded": plain(own.part.highest),
            "levels": [row | mark for row, mark in zip(levels(own.levels), marks, strict=True)],
        }

    content = {
        "model": model_json(analysis),
        "period_kind": stages.period.key if stages.period else None,
        "depth": analysis.study.site.depth,
        "rule": analysis.study.criteria.part_rule,
        "levels": levels(stages.values),
    }
    combined = {"months": "combined_return_periods_of_months", "sectors": "combined_return_periods"}
    for kind, key in combined.items():
        found = stages.parts.get(kind)
        parts = found.parts if found else []
        content[kind] = list(map(part_json, parts))
        content[key] = plain(found.combined) if found else []
    if also:
        tables = {each.name: each(analysis).for_export for part in also for each in FURTHER[part]}
        content["tables"] = {
            name: {"columns": table.headings, "rows": plain(table.rows), "basis": table.basis}
            for name, table in tables.items()
            if table.rows
        }
    return content | notes_json(stages.part_notes)
