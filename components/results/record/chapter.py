"""The report's section on the data."""

from functools import partial

from components.report.content import Chapter, Section
from components.results.record import figures, tables
from components.tables.named import built
from services.analysis.analysis import Analysis


def _data(a: Analysis) -> Section:
    printed = [tables.summary, tables.variables, tables.mapping]
    printed += [tables.dropped] if a.reading.dropped else []
    data = built(a, *([tables.scatter] if a.record.period_kind else []), tables.dropped_rows)
    drawn = partial(figures.overview, a)
    return Section(tables=built(a, *printed), figures=drawn, data=data, wide={"time-series": 170})


DATA = Chapter(
    "data", "Data", _data, lambda a: a.has_record, "a record", checks=lambda a: a.record.notes
)
