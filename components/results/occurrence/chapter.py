"""The report's section of scatter and exceedance tables."""

from components.report.content import Chapter, Section, own_notes
from components.results.occurrence.tables import EXCEEDANCE_BY, SCATTER_BY, scatter, statistics
from components.tables.named import built

OCCURRENCE = Chapter(
    "occurrence",
    "Scatter and exceedance tables",
    lambda a: Section(
        tables=built(a, statistics, scatter, *EXCEEDANCE_BY), data=built(a, *SCATTER_BY)
    ),
    lambda a: a.has_record,
    "a record",
    usual=False,
    checks=lambda a: own_notes(a, a.criteria.climate_notes),
)
