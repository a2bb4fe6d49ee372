"""Tables that describe a record."""

from itertools import pairwise

import numpy as np

from components.tables.table import Table, percent
from engine.numerics import Array
from engine.records.cleaning import REASONS
from engine.records.options import ROLES
from engine.records.reader import Reading
from engine.records.record import Record, minute
from engine.records.summary import Occurrence
from engine.variables import variable


def record_table(record: Record, label: str) -> Table:
    rows = [["Sea states used", f"{len(record):,}"]]
    if record.time is not None:
        rows += [["First", minute(record.time[0])], ["Last", minute(record.time[-1])]]
    if record.hours:
        rows += [["Step", f"{record.hours:.3g} h"]]
        rows += [["Observed time", f"{record.observed_years:.3g} years"]]
    if record.period_kind:
        period = variable(record.period_kind)
        rows.append(["Period", f"{period.symbol}, the {period.name}"])
    if record.selection:
        rows.append(["Filter", f"{record.selection}: {percent(record.share)} of each year"])
    return Table("The record", [("Quantity", ""), ("Value", "")], rows, label)


def preview_table(reading: Reading) -> Table:
    columns = [(name, "") for name in reading.preview]
    rows = list(zip(*reading.preview.values(), strict=False))
    return Table(f"First rows of {reading.file}", columns, rows)


def mapping_table(reading: Reading) -> Table:
    rows = [[ROLES[m.role].capitalize(), m.column, m.unit] for m in reading.mapping]
    columns = [("Quantity", ""), ("Column", ""), ("Unit or format", "")]
    return Table("How it was read", columns, rows, reading.file)


def dropped_table(reading: Reading, prepared: Record) -> Table:
    counts = reading.dropped.counts if reading.dropped else {}
    total, thinned = len(reading.record) + sum(counts.values()), len(reading.record) - len(prepared)
    entries = [("In the files", total), *((f"Dropped: {why}", n) for why, n in counts.items())]
    if thinned:
        entries.append(("Left out to reach one step", thinned))
    entries.append(("Kept", len(prepared)))
    rows = [[text, count, 100 * count / total] for text, count in entries]
    return Table("Every row", [("Rows", ""), ("Number", ","), ("Share (%)", ".2f")], rows)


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
    columns = [(corner, ""), *((name, ",") for name in class_names(table.edges))]
    pairs = zip(class_names(table.hs_edges), table.counts.tolist(), strict=True)
    return Table(f"Scatter table of {label}", columns, [[name, *counts] for name, counts in pairs])


def variables_table(record: Record) -> Table:
    columns = [("Variable", ""), ("Values", ",")]
    columns += [(name, ".2f") for name in ("Least", "Mean", "Most")]
    rows = []
    for key, values in record.columns.items():
        known = values[np.isfinite(values)]
        if len(known):
            mean = None if key.endswith("direction") else known.mean()
            rows.append([variable(key).label, len(known), known.min(), mean, known.max()])
    return Table("Variables", columns, rows)
