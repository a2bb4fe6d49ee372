"""Tables of the design criteria."""

import math
from functools import partial

from components.results.extremes.columns import ASSUMED, part_column
from components.results.extremes.tables import ASSUMED_MEANING, membership
from components.tables.column import RETURN_PERIOD, Column, number_columns, resting_on
from components.tables.named import NamedTable, named
from components.tables.table import Table, percent
from engine.design.criteria.values import HMAX_PERIOD
from engine.errors import counted
from engine.response.breaking import CREST, HEIGHT
from services.analysis.analysis import Analysis
from services.analysis.criteria import CriteriaStages


def _columns(analysis: Analysis) -> list[Column]:
    """Return the columns of design values, whose keys are the fields of `DesignValues`."""
    heights, period, periods = {"hs": "Hs"}, analysis.criteria.period, dict[str, str]()
    if analysis.model.storms:
        share = percent(analysis.study.storm_confidence)
        heights |= {"hs_lower": f"Lower {share}", "hs_upper": f"Upper {share}"}
    symbols = {"period": period.symbol} if period and period.key != "tp" else {}
    for key, symbol in (symbols | {"tp": "Tp"}).items() if period else ():
        periods |= {key: symbol, f"{key}_low": f"{symbol} 5 %", f"{key}_high": f"{symbol} 95 %"}
    columns = [*number_columns("m", ".2f", **heights), *number_columns("s", ".1f", **periods)]
    columns.append(Column("hmax", "Hmax", "m", ".1f"))
    columns += [Column("hmax_period", "THmax", "s", ".1f")] if period else []
    columns.append(Column("crest", "Crest", "m", ".1f"))
    return [RETURN_PERIOD, *resting_on(analysis.curve_notes, *columns)]


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def single_waves_text(stages: CriteriaStages) -> str:
    depth = stages.study.site.depth
    events = "whole storms" if stages.analysis.model.storms else "the model's sea states"
    water = (
        f"The depth is {depth:g} m. Hmax is at most {HEIGHT.ratio:g} times that, and the crest "
        f"{CREST.ratio:g} times."
        if depth
        else f"No depth is given, so the crest is for {stages.crest.depth:g} m."
    )
    return (
        f"Hmax and the crest above still water are long-term values from {events}, by "
        f"Forristall's distributions (second order, long-crested). {water}"
    )


@named("criteria")
def design_values(analysis: Analysis) -> Table:
    stages = analysis.criteria
    columns, other = _columns(analysis), stages.other_top
    rows = [[getattr(row, column.key) for column in columns] for row in stages.values]
    periods = f"Periods are the median and the 5 and 95 % values at Hs; THmax is {HMAX_PERIOD} Tp."
    basis = _sentences(
        f"{stages.basis}.",
        periods if stages.period else "",
        stages.conversion,
        single_waves_text(stages),
        other.text if other else "",
    )
    return Table("Design values", columns, rows, basis)


def combined_years(years: float) -> str:
    """Round to three digits, which is all that the sum of the rates has."""
    return counted(float(f"{years:.3g}"), "year") if years == years else "no value"


def _by_part(kind: str, analysis: Analysis) -> Table:
    stages, singular = analysis.criteria, kind[:-1]
    title = f"Design values by {singular}"
    if kind not in stages.parts:
        why = stages.why_no_sectors
        return Table(title, [part_column(kind)], [], why.text if why else "")
    by_part, columns = stages.parts[kind], _columns(analysis)
    whole = "Omnidirectional" if kind == "sectors" else "All year"
    highest = float(analysis.storms("hs").peaks.values[0])
    parts = [(own.name, own.levels, own.part.highest, own.without_assumed) for own in by_part.parts]
    parts.append((whole, stages.values, highest, [math.nan] * len(stages.values)))
    is_marked = any(math.isfinite(hs) for *_, lower in parts for hs in lower)
    rows = []
    for i in range(len(stages.values)):
        for name, levels, recorded, lower in parts:
            row = [name, *(getattr(levels[i], column.key) for column in columns), recorded]
            mark = ["yes" if math.isfinite(lower[i]) else "", lower[i]]
            rows.append(row + mark if is_marked else row)
    columns.append(Column("highest_recorded", "Highest recorded Hs", "m", ".2f"))
    if is_marked:
        without = Column("hs_without_assumed_cyclones", "Hs without them", "m", ".2f")
        columns += [ASSUMED, without.replace(rests_on=analysis.curve_notes)]
    combined = "; ".join(
        f"{combined_years(real)} for the {row.return_period:,.10g}-year values"
        for row, real in zip(stages.values, by_part.combined, strict=True)
    )
    basis = _sentences(
        f"Combined return period of Hs over all {kind}: {combined}.",
        f"Each {singular} {stages.rule.meaning}.",
        membership(kind, analysis.record),
        "The combined period is from that sum, in which a storm that exceeds the values of two "
        "sectors counts twice, so it errs on the short side."
        if kind == "sectors"
        else "",
        ASSUMED_MEANING if is_marked else "",
        f"{stages.basis}.",
        stages.conversion,
        single_waves_text(stages),
    )
    return Table(title, [part_column(kind), *columns], rows, basis)


by_month = NamedTable("criteria-by-month", partial(_by_part, "months"))
by_sector = NamedTable("criteria-by-sector", partial(_by_part, "sectors"))


@named("contour-coordinates")
def coordinates(analysis: Analysis) -> Table:
    second, listed = analysis.model.variables[1], analysis.criteria.coordinates
    sides = {side: f"{second.symbol} {side}" for side in ("low", "high")}
    values = Column("hs", "Hs", "m", ".2f"), *number_columns(second.unit or None, ".2f", **sides)
    columns = [RETURN_PERIOD.replace(rounding=".10g"), *resting_on(analysis.curve_notes, *values)]
    rows = [[years, *row] for years, points in listed.items() for row in points.tolist()]
    basis = f"{analysis.basis}; {analysis.contours[0].method}. Each contour starts with its top."
    return Table("Contour coordinates", columns, rows, basis)
