"""The report's sections on design criteria."""

from components.report.content import Chapter, Section, doubts, own_notes
from components.results.criteria import tables
from components.tables.named import built

_RATES_ADD = (
    "The rates of exceedance of months, or of sectors, add: Forristall (2004), On the use of "
    "directional wave criteria."
)
CRITERIA_BY_PART = Chapter(
    "criteria-parts",
    "Design criteria by month and sector",
    lambda a: Section(tables=built(a, tables.by_month, tables.by_sector)),
    lambda a: a.has_record and a.model.storms is not None,
    "the model of storms",
    checks=lambda a: own_notes(a, a.criteria.part_notes),
    settings=lambda _: ["criteria.part_rule", "extremes.table_sectors"],
    methods=lambda _: [_RATES_ADD],
)
COORDINATES = Chapter(
    "coordinates",
    "Contour coordinates",
    lambda a: Section(tables=built(a, tables.coordinates)),
    checks=lambda a: doubts(a.curve_notes),
    settings=lambda _: ["criteria.hs_step"],
)
