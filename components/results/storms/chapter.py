"""The report's section on the record's highest storms."""

from components.report.content import Chapter, Section
from components.results.storms import tables
from components.tables.named import built
from services.analysis.analysis import Analysis


def _storms(a: Analysis) -> Section:
    printed = {
        tables.storms.name: tables.highest_storms(a, 10),
        **built(a, tables.cyclones_in_gaps),
    }
    return Section(tables=printed)


STORMS = Chapter(
    "storms",
    "The highest storms",
    _storms,
    lambda a: a.has_record and a.model.storms is not None,
    "the model of storms",
    checks=lambda a: a.tracks.notes,
    settings=lambda _: ["tracks"],
)
