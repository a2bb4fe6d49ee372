"""Tables that describe a record."""

from itertools import pairwise

import numpy as np

from components.tables.table import Table, percent
from engine.numerics import Array
from engine.records.reading.cleaning import REASONS
from engine.records.reading.options import ROLES
from engine.records.reading.reader import Reading
from engine.records.record import Record, minute
from engine.records.summary import Occurrence
from engine.variables import variable


def record_table(record: Record, label: str, hours: float | None = None) -> Table:
    """`hours` is the sea-state duration, which gives a table of counts its length."""
    rows = [[*fact] for fact in record_facts(record, hours).items()]
    return Table("Data summary", [("Quantity", ""), ("Value", "")], rows, label)


def record_facts(record: Record, hours: float | None = None) -> dict[str, str]:
    """Only what the data can tell: a scatter table has no dates and no highest sea state."""
    facts, table = {}, record.scatter_table
    if table:
        facts["Type"] = f"Scatter table of {'counts' if table.count else 'relative frequencies'}"
    if record.time is not None:
        first, last = (minute(record.time[i])[:10] for i in (0, -1))
        facts["Period covered"] = f"{first} to {last}"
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


def preview_table(reading: Reading) -> Table:
    columns = [(name, "") for name in reading.preview]
    rows = list(zip(*reading.preview.values(), strict=False))
    return Table(f"First rows of {reading.file}", columns, rows)


def mapping_table(reading: Reading) -> Table:
    rows = [[ROLES[m.role].capitalize(), m.column, m.unit] for m in reading.mapping]
    columns = [("Quantity", ""), ("Column", ""), ("Unit or format", "")]
    if any(m.convention for m in reading.mapping):
        columns.append(("Convention in the file", ""))
        for row, mapped in zip(rows, reading.mapping, strict=True):
            row.append(str(mapped.convention or ""))
    return Table("Columns and units", columns, rows, reading.file)


def dropped_table(reading: Reading, prepared: Record) -> Table:
    title, columns = "Rows kept and dropped", [("Rows", ""), ("Number", ","), ("Share (%)", ".2f")]
    if prepared.scatter_table:
        return Table(title, columns, [])
    counts = reading.dropped.counts if reading.dropped else {}
    total, thinned = len(reading.record) + sum(counts.values()), len(reading.record) - len(prepared)
    entries = [("In the files", total), *((f"Dropped: {why}", n) for why, n in counts.items())]
    if thinned:
        entries.append(("Thinned to a uniform time step", thinned))
    entries.append(("Kept", len(prepared)))
    rows = [[text, count, 100 * count / total] for text, count in entries]
    return Table(title, columns, rows)


def dropped_rows_table(reading: Reading) -> Table:
    columns = [("File", ""), ("Data row", "d"), ("Time", ""), ("Hs (m)", "g"), ("Period (s)", "g")]
    rows: list[tuple[object, ...]] = []
    if gone := reading.dropped:
        stamps = np.datetime_as_string(np.nan_to_num(gone.time).astype(int).astype("datetime64[s]"))
        cells = (
            np.array(gone.files)[gone.file],
            gone.row,
            np.where(np.isnan(gone.time), "", stamps),
            gone.hs,
            gone.period,
            np.array(REASONS)[gone.reason],
        )
        rows = list(zip(*(column.tolist() for column in cells), strict=True))
    return Table("Dropped rows", [*columns, ("Reason", "")], rows)


def class_names(edges: Array) -> list[str]:
    return [f"{a:.6g}–{b:.6g}" if np.isfinite(b) else f"over {a:.6g}" for a, b in pairwise(edges)]


def scatter_table(table: Occurrence, label: str) -> Table:
    corner = f"Hs (m) / {variable(table.kind).label}"
    spec, unit = (",", "") if table.counted else (".3g", " (%)")
    columns = [(corner, ""), *((name + unit, spec) for name in class_names(table.edges))]
    pairs = zip(class_names(table.hs_edges), table.counts.tolist(), strict=True)
    rows = [[name, *counts] for name, counts in pairs]
    return Table(f"Scatter table of {label}", columns, rows)


def variables_table(record: Record) -> Table:
    if record.scatter_table:
        means = [[variable(key).label, values.mean()] for key, values in record.columns.items()]
        basis = "Estimated from the classes of the scatter table."
        return Table("Variables", [("Variable", ""), ("Mean", ".1f")], means, basis)
    columns = [("Variable", ""), ("Valid values", ",")]
    columns += [(name, ".2f") for name in ("Min", "Mean", "Max")]
    rows = []
    for key, values in record.columns.items():
        known = values[np.isfinite(values)]
        if len(known):
            mean = None if key.endswith("direction") else known.mean()
            rows.append([variable(key).label, len(known), known.min(), mean, known.max()])
    basis = "As fitted: after any thinning to a uniform time step and spreading of binned periods."
    return Table("Variables", columns, rows, basis)
