"""Scatter and exceedance tables, for the year and by month and sector."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from components.results.record.tables import class_names
from components.tables.column import SHARE, Column
from components.tables.named import NamedTable, named
from components.tables.table import Table, percent
from engine.records.climate import FRACTILES, Climate, Share
from engine.variables import variable
from services.analysis.analysis import Analysis

_PERCENTAGES = {
    "": "Percentages are of the time.",
    "month": "Percentages are of the time in that month.",
    "sector": "Percentages are of all the time with a direction, so the sectors add up. Directions "
    "are those that the waves come from.",
}


def climate_basis(analysis: Analysis) -> str:
    notes, record = analysis.criteria.climate.notes, analysis.record
    hours = f"the record's own {record.hours:.3g}-hour sea states" if record.hours else ""
    source = "; ".join(filter(None, [analysis.source_label, record.selection, hours]))
    return " ".join([f"{source}.", *(note.text for note in notes)])


def _shares(climate: Climate, by: str) -> Sequence[Share]:
    return {"": [climate.whole], "month": climate.months, "sector": climate.sectors}[by]


def _with_whole(climate: Climate, by: str) -> list[Share]:
    whole = climate.omnidirectional if by == "sector" else climate.whole
    parts = list(_shares(climate, by))
    return [*parts, whole] if by and parts and whole else parts


def _title(title: str, by: str) -> str:
    return f"{title} by {by}" if by else title


def _cells(values: Sequence[float]) -> list[float | None]:
    """Leave a class that never occurred empty, so that it differs from one that rounds to zero."""
    return [value or None for value in values]


def _scatter(by: str, analysis: Analysis) -> Table:
    """Return the scatter table by "month" or by "sector", or else of the whole record."""
    climate, basis = analysis.criteria.climate, climate_basis(analysis)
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
    columns = [Column("part", by.capitalize())] if by else []
    columns.append(Column("hs_class", f"Hs (m) / {period.label}"))
    columns += [Column("share", name, None, SHARE) for name in (*class_names(climate.edges), "Sum")]
    title = _title(f"Scatter table of Hs and {period.symbol} (%)", by)
    basis += f" {_PERCENTAGES[by]} A class includes its lower edge."
    return Table(title, columns, rows, basis)


def _exceedance(by: str, analysis: Analysis) -> Table:
    climate, basis = analysis.criteria.climate, climate_basis(analysis)
    shares = _with_whole(climate, by)
    rows = [
        [level, *_cells([float(share.exceeded[i]) for share in shares])]
        for i, level in enumerate(climate.levels.tolist() if shares else ())
    ]
    columns = [Column("hs", "Hs at least", "m", ".4g")]
    columns += [Column("share", share.name, "%", SHARE) for share in shares]
    return Table(_title("Exceedance of Hs", by), columns, rows, f"{basis} {_PERCENTAGES[by]}")


@named("hs-statistics")
def statistics(analysis: Analysis) -> Table:
    climate = analysis.criteria.climate
    shares = [*climate.months, climate.whole, *_with_whole(climate, "sector")]
    rows = [[share.name, share.count, *share.statistics] for share in shares if share.statistics]
    names = "Mean", *map(percent, FRACTILES), "Max"
    columns = [Column("part", "Month or sector"), Column("count", "Sea states", None, ",")]
    columns += [Column("statistic", f"{name} Hs", "m", ".2f") for name in names]
    return Table("Statistics of Hs", columns, rows, climate_basis(analysis))


scatter = NamedTable("occurrence", partial(_scatter, ""))
exceedance = NamedTable("exceedance", partial(_exceedance, ""))
exceedance_by_month = NamedTable("exceedance-by-month", partial(_exceedance, "month"))
exceedance_by_sector = NamedTable("exceedance-by-sector", partial(_exceedance, "sector"))
scatter_by_month = NamedTable("occurrence-by-month", partial(_scatter, "month"))
scatter_by_sector = NamedTable("occurrence-by-sector", partial(_scatter, "sector"))
EXCEEDANCE_BY = exceedance_by_month, exceedance_by_sector
SCATTER_BY = scatter_by_month, scatter_by_sector
ALL = statistics, scatter, exceedance, *EXCEEDANCE_BY, *SCATTER_BY
