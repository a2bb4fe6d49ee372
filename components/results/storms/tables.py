"""Tables of the record's storms, and of the cyclones that passed the site."""

from dataclasses import replace

from components.tables.column import Column, number_columns, text_columns, variable_column
from components.tables.named import named
from components.tables.table import Table
from engine.assessment.storm_list import YEARS
from engine.records.record import minute
from engine.records.tracks import NEAR_KM
from engine.variables import variable
from services.analysis.analysis import Analysis


@named("storms", lists_rows=True)
def storms(analysis: Analysis) -> Table:
    found, passages = analysis.extremes.storm_list, analysis.tracks.passages
    near = passages.at(found.time) if passages else [None] * len(found.time)
    period = variable(analysis.record.period_kind or "tp")
    rarity = [float(f"{t:.2g}") for t in found.return_period]
    cyclone = (100 * found.cyclone_chance).tolist()
    columns, values = zip(
        (Column("time", "Time", "UTC"), list(map(minute, found.time))),
        (Column("name", "Name"), [passage.name if passage else "" for passage in near]),
        (Column("hs", "Peak Hs", "m", ".1f"), found.peak.tolist()),
        (variable_column(period, "", ".1f"), found.period.tolist()),
        (Column("direction", "Direction", "deg", ".0f"), found.direction.tolist()),
        (Column("rarity", "Return period", "years", ",g"), rarity),
        (Column("cyclone", "Fitted chance of a cyclone", "%", ".0f"), cyclone),
        (Column("without", f"{YEARS}-year Hs without it", "m", ".1f"), found.without.tolist()),
        strict=True,
    )
    basis = (
        f"With all {len(found.time)} storms, of every month and direction, the {YEARS}-year Hs is "
        f"{found.level:.1f} m. The period and the direction are those at the peak; a missing or "
        "stray direction is taken from the neighbouring hours."
    )
    return Table("Storms", list(columns), list(zip(*values, strict=True)), basis)


def highest_storms(analysis: Analysis, count: int) -> Table:
    """Return the first storms for reading, without empty columns or the chance of a cyclone."""
    table = storms(analysis)
    rows = table.rows[:count]
    told = [j for j in range(len(table.columns)) if any(r[j] and r[j] == r[j] for r in rows)]
    kept = [j for j in told if j not in table.find("cyclone")]
    columns, rows = [table.columns[j] for j in kept], [[row[j] for j in kept] for row in rows]
    return replace(table, title=f"The {len(rows)} highest storms", columns=columns, rows=rows)


@named("cyclones-in-gaps")
def cyclones_in_gaps(analysis: Analysis) -> Table:
    passages = analysis.tracks.passages
    missed = passages.in_gaps(analysis.record) if passages else []
    columns = [
        *text_columns(name="Name", time="Closest approach (UTC)"),
        *number_columns("km", ".0f", distance="Distance"),
        *number_columns("knots", ".0f", wind="Its strongest wind then"),
    ]
    rows = [[s.name, minute(s.closest), s.distance_km, s.wind_knots] for s in missed]
    basis = f"Tropical storms within {NEAR_KM:g} km, while the record lacks much of its data."
    return Table("Cyclones that the record missed", columns, rows, basis)
