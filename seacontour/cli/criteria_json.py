"""The design criteria as JSON data. These keys are part of the public interface."""

from collections.abc import Collection, Sequence
from typing import Any

from components.tables.criteria import TABLES
from engine.design.criteria.values import DesignValues
from seacontour.cli.json_output import model_json, notes_json, plain
from services.analysis.analysis import Analysis
from services.analysis.criteria import CriteriaStages

# The tables of each part that is printed only when it is asked for.
FURTHER = {
    "contours": ("contour-coordinates",),
    "occurrence": (
        "hs-statistics",
        "occurrence",
        "exceedance",
        "exceedance-by-month",
        "exceedance-by-sector",
        "occurrence-by-month",
        "occurrence-by-sector",
    ),
}


def criteria_json(analysis: Analysis, also: Collection[str] = ()) -> dict[str, Any]:
    """Lists of months and sectors are empty where the study has none, and `notes` says why."""
    stages = CriteriaStages(analysis)

    def levels(rows: Sequence[DesignValues]) -> list[dict[str, Any]]:
        return [plain(row) | {"unsound": analysis.is_unsound(row.return_period)} for row in rows]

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
        content[kind] = [{"name": part.name, "levels": levels(part.levels)} for part in parts]
        content[key] = plain(found.combined) if found else []
    if also:
        tables = {n: TABLES[n](analysis).for_export for part in also for n in FURTHER[part]}
        content["tables"] = {
            name: {"columns": table.headings, "rows": plain(table.rows), "basis": table.basis}
            for name, table in tables.items()
            if table.rows
        }
    return content | notes_json(stages.part_notes)
