"""Scatter and exceedance tables, for the year and by month and sector."""

from collections.abc import Sequence
from typing import Any

from components.tables.records import class_names
from components.tables.table import SHARE, Table, percent
from engine.records.climate import FRACTILES, Climate, Share
from engine.variables import variable

_OF_WHAT = {
    "": "Percentages are of the time.",
    "month": "Percentages are of the time in that month.",
    "sector": "Percentages are of all the time with a direction, so the sectors add up. Directions "
    "are those that the waves come from.",
}


def _shares(climate: Climate, by: str) -> Sequence[Share]:
    return {"": [climate.whole], "month": climate.months, "sector": climate.sectors}[by]


def _with_whole(climate: Climate, by: str) -> list[Share]:
    whole = climate.omnidirectional if by == "sector" else climate.whole
    parts = list(_shares(climate, by))
    return [*parts, whole] if by and parts and whole else parts


def _title(title: str, by: str) -> str:
    return f"{title} by {by}" if by else title


def _cells(values: Sequence[float]) -> list[float | None]:
    """A class that never occurred is left empty, and so differs from one that rounds to zero."""
    return [value or None for value in values]


def scatter_table(climate: Climate, by: str, basis: str) -> Table:
    """`by` is "month", "sector", or empty for the whole record."""
    if climate.kind is None:
        return Table(_title("Scatter table", by), [], [])
    period, names = variable(climate.kind), class_names(climate.hs_edges)
    rows: list[list[Any]] = []
    for share in _shares(climate, by):
        lead = [share.name] if by else []
        for name, cells in zip(names, share.cells, strict=True):
            if cells.any() or not by:
                rows.append([*lead, name, *_cells(cells.tolist()), float(cells.sum())])
        sums = share.cells.sum(axis=0)
        rows.append([*lead, "Sum", *_cells(sums.tolist()), float(sums.sum())])
    columns = [(by.capitalize(), "")] if by else []
    columns.append((f"Hs (m) / {period.label}", ""))
    columns += [(name, SHARE) for name in (*class_names(climate.edges), "Sum")]
    title = _title(f"Scatter table of Hs and {period.symbol} (%)", by)
    return Table(title, columns, rows, f"{basis} {_OF_WHAT[by]} A class includes its lower edge.")


def exceedance_table(climate: Climate, by: str, basis: str) -> Table:
    shares = _with_whole(climate, by)
    rows = [
        [level, *_cells([float(share.exceeded[i]) for share in shares])]
        for i, level in enumerate(climate.levels.tolist() if shares else ())
    ]
    columns = [("Hs at least (m)", ".4g"), *((f"{share.name} (%)", SHARE) for share in shares)]
    return Table(_title("Exceedance of Hs", by), columns, rows, f"{basis} {_OF_WHAT[by]}")


def statistics_table(climate: Climate, basis: str) -> Table:
    shares = [*climate.months, climate.whole, *_with_whole(climate, "sector")]
    rows = [[share.name, share.count, *share.statistics] for share in shares if share.statistics]
    names = "Mean", *map(percent, FRACTILES), "Max"
    columns = [("Month or sector", ""), ("Sea states", ",")]
    columns += [(f"{name} Hs (m)", ".2f") for name in names]
    return Table("Statistics of Hs", columns, rows, basis)
