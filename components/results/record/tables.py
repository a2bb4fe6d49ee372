"""Tables that describe a record."""

from itertools import pairwise

import numpy as np

from components.tables.column import Column, number_columns, text_columns
from components.tables.named import named
from components.tables.table import Table, percent
from engine.numerics import Array
from engine.records.basins import position_text
from engine.records.reading.cleaning import REASONS
from engine.records.reading.options import ROLES
from engine.records.reading.reader import Reading
from engine.records.record import Record, minute
from engine.records.summary import occurrence
from engine.variables import variable
from services.analysis.analysis import Analysis


@named("record")
def summary(analysis: Analysis) -> Table:
    rows = [[*fact] for fact in record_facts(analysis.record, analysis.study.hours).items()]
    columns = text_columns(quantity="Quantity", value="Value")
    return Table("Data summary", columns, rows, analysis.source_label)


def record_facts(record: Record, hours: float | None = None) -> dict[str, str]:
    """Return what the data can tell. The sea-state duration gives a table of counts its length."""
    facts, table = {}, record.scatter_table
    if table:
        facts["Type"] = f"Scatter table of {'counts' if table.count else 'relative frequencies'}"
    if record.time is not None:
        first, last = (minute(record.time[i])[:10] for i in (0, -1))
        facts["Period covered"] = f"{first} to {last}"
    if record.position:
        facts["Position"] = position_text(record.position)
    if years := table.years(hours) if table else record.observed_years:
        facts["Years of data"] = f"{years:.3g}" + (
            f", at {hours:g} h per sea state" if table else ""
        )
    if record.hours:
        facts["Time step"] = f"{record.hours:.3g} h"
    if record.count:
        facts["Sea states used"] = f"{record.count:,}"
    if table:
        facts["Top Hs class"] = "{:.3g}–{:.3g} m".format(*table.highest_class)
    if highest := record.highest_hs:
        hs, time = highest
        facts["Highest Hs"] = f"{hs:.2f} m" + ("" if time is None else f" on {minute(time)[:10]}")
    if record.period_kind:
        period = variable(record.period_kind)
        facts["Wave period"] = f"{period.symbol}, the {period.name}"
    if record.selection:
        share = f": {percent(record.share)} of each year" if record.share < 1 else ""
        facts["Filter or correction"] = record.selection + share
    return facts


def preview(reading: Reading) -> Table:
    columns = [Column(f"file_{i}", name) for i, name in enumerate(reading.preview)]
    rows = list(zip(*reading.preview.values(), strict=False))
    return Table(f"First rows of {reading.file}", columns, rows)


@named("columns")
def mapping(analysis: Analysis) -> Table:
    reading = analysis.reading
    rows = [[ROLES[m.role].capitalize(), m.column, m.unit] for m in reading.mapping]
    columns = text_columns(quantity="Quantity", column="Column", unit="Unit or format")
    if any(m.convention for m in reading.mapping):
        columns.append(Column("convention", "Convention in the file"))
        for row, mapped in zip(rows, reading.mapping, strict=True):
            row.append(str(mapped.convention or ""))
    return Table("Columns and units", columns, rows, reading.file)


@named("dropped")
def dropped(analysis: Analysis) -> Table:
    reading, prepared, title = analysis.reading, analysis.whole_record, "Rows kept and dropped"
    columns = [Column("rows", "Rows"), Column("count", "Number", None, ",")]
    columns.append(Column("share", "Share", "%", ".2f"))
    if prepared.scatter_table:
        return Table(title, columns, [])
    counts = reading.dropped.counts if reading.dropped else {}
    total, usable = len(reading.record) + sum(counts.values()), len(analysis.usable)
    entries = [("In the files", total), *((f"Dropped: {why}", n) for why, n in counts.items())]
    if excluded := len(reading.record) - usable:
        entries.append(("Excluded as bad data", excluded))
    if thinned := usable - len(prepared):
        entries.append(("Thinned to a uniform time step", thinned))
    entries.append(("Kept", len(prepared)))
    return Table(title, columns, [[text, count, 100 * count / total] for text, count in entries])


@named("dropped-rows", lists_rows=True)
def dropped_rows(analysis: Analysis) -> Table:
    columns = [Column("file", "File"), Column("row", "Data row", None, "d"), Column("time", "Time")]
    columns += [Column("hs", "Hs", "m", "g"), Column("period", "Period", "s", "g")]
    rows: list[tuple[object, ...]] = []
    if gone := analysis.reading.dropped:
        stamps = np.datetime_as_string(np.nan_to_num(gone.time).astype(int).astype("datetime64[s]"))
        place = np.array(gone.files)[gone.file], gone.row, np.where(np.isnan(gone.time), "", stamps)
        cells = *place, gone.hs, gone.period, np.array(REASONS)[gone.reason]
        rows = list(zip(*(column.tolist() for column in cells), strict=True))
    return Table("Dropped rows", [*columns, Column("reason", "Reason")], rows)


def class_names(edges: Array) -> list[str]:
    return [f"{a:.6g}–{b:.6g}" if np.isfinite(b) else f"over {a:.6g}" for a, b in pairwise(edges)]


@named("scatter")
def scatter(analysis: Analysis) -> Table:
    table = occurrence(analysis.record)
    unit, rounding = (None, ",") if table.counted else ("%", ".3g")
    columns = [Column("hs_class", f"Hs (m) / {variable(table.kind).label}")]
    columns += [Column("period_class", name, unit, rounding) for name in class_names(table.edges)]
    pairs = zip(class_names(table.hs_edges), table.counts.tolist(), strict=True)
    rows = [[name, *counts] for name, counts in pairs]
    return Table(f"Scatter table of {analysis.source_label}", columns, rows)


@named("variables")
def variables(analysis: Analysis) -> Table:
    record, columns = analysis.record, [Column("variable", "Variable")]
    if record.scatter_table:
        means = [[variable(key).label, values.mean()] for key, values in record.columns.items()]
        basis = "Estimated from the classes of the scatter table."
        return Table("Variables", [*columns, Column("mean", "Mean", None, ".1f")], means, basis)
    columns.append(Column("count", "Valid values", None, ","))
    columns += number_columns(None, ".2f", min="Min", mean="Mean", max="Max")
    rows = []
    for key, values in record.columns.items():
        known = values[np.isfinite(values)]
        if len(known):
            mean = None if key.endswith("direction") else known.mean()
            rows.append([variable(key).label, len(known), known.min(), mean, known.max()])
    basis = "As fitted: after any thinning to a uniform time step and spreading of binned periods."
    return Table("Variables", columns, rows, basis)
