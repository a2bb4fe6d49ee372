"""Tables that describe a record."""

import numpy as np

from components.tables.table import Table
from engine.records.record import Record, iso
from engine.variables import variable


def record_table(record: Record, label: str) -> Table:
    rows = [
        ["Sea states", f"{len(record):,}"],
        ["First", iso(record.time[0])],
        ["Last", iso(record.time[-1])],
        ["Step", f"{record.hours:.3g} h"],
        ["Observed time", f"{record.observed_years:.1f} years"],
        ["Period", variable(record.period_kind).name],
    ]
    return Table("What was read", [("Quantity", ""), ("Value", "")], rows, label)


def variables_table(record: Record) -> Table:
    columns = [
        ("Variable", ""),
        ("Values", ","),
        ("Least", ".2f"),
        ("Mean", ".2f"),
        ("Most", ".2f"),
    ]
    rows = []
    for key, values in record.columns.items():
        known = values[np.isfinite(values)]
        if len(known):
            mean = None if key.endswith("direction") else known.mean()
            rows.append([variable(key).label, len(known), known.min(), mean, known.max()])
    return Table("Variables", columns, rows)
