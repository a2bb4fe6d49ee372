"""Tables of the design criteria."""

from collections.abc import Callable
from functools import partial

from components.tables import occurrence
from components.tables.contours import RETURN_PERIOD
from components.tables.storms import membership
from components.tables.table import Table, percent
from engine.design.criteria.values import BREAKING_HEIGHT, HMAX_PERIOD
from engine.errors import counted
from services.analysis.analysis import Analysis
from services.analysis.criteria import CriteriaStages


def _columns(stages: CriteriaStages) -> dict[str, tuple[str, str]]:
    """By the field of `DesignValues` that each shows."""
    columns = {"return_period": RETURN_PERIOD, "hs": ("Hs (m)", ".2f")}
    if stages.analysis.model.storms:
        share = percent(stages.study.storm_confidence)
        columns["hs_lower"] = f"Lower {share} (m)", ".2f"
        columns["hs_upper"] = f"Upper {share} (m)", ".2f"
    period = stages.period
    symbols = {"period": period.symbol, "tp": "Tp"} if period else {}
    for name, symbol in symbols.items():
        if name == "tp" or symbol != "Tp":
            for ending, which in (("", ""), ("_low", " 5 %"), ("_high", " 95 %")):
                columns[name + ending] = f"{symbol}{which} (s)", ".1f"
    columns["hmax"] = "Hmax (m)", ".1f"
    if period:
        columns["hmax_period"] = "THmax (s)", ".1f"
    return columns | {"crest": ("Crest (m)", ".1f")}


def _marked(table: Table, analysis: Analysis, column: int) -> Table:
    """`column` holds the return period."""
    bad = {years: analysis.is_unsound(years) for years in analysis.study.return_periods}
    return table.marking(lambda row, heading, _: heading != RETURN_PERIOD[0] and bad[row[column]])


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def single_waves_text(stages: CriteriaStages) -> str:
    depth = stages.study.site.depth
    events = "whole storms" if stages.analysis.model.storms else "the model's sea states"
    water = (
        f"The depth is {depth:g} m, and Hmax is at most {BREAKING_HEIGHT} times that."
        if depth
        else f"No depth is given, so the crest is for {stages.crest.depth:g} m."
    )
    return (
        f"Hmax and the crest above still water are long-term values from {events}, by "
        f"Forristall's distributions (second order, long-crested). {water}"
    )


def values_table(analysis: Analysis) -> Table:
    stages = CriteriaStages(analysis)
    columns, other = _columns(stages), stages.of_other_contours
    rows = [[getattr(row, name) for name in columns] for row in stages.values]
    periods = f"Periods are the median and the 5 and 95 % values at Hs; THmax is {HMAX_PERIOD} Tp."
    basis = _sentences(
        f"{stages.basis}.",
        periods if stages.period else "",
        stages.conversion,
        single_waves_text(stages),
        other.text if other else "",
    )
    return _marked(Table("Design values", list(columns.values()), rows, basis), analysis, 0)


def combined_years(years: float) -> str:
    """To three digits, which is all that the sum of the rates has."""
    return counted(float(f"{years:.3g}"), "year") if years == years else "no value"


def parts_table(analysis: Analysis, kind: str) -> Table:
    """`kind` is "months" or "sectors"."""
    stages, singular = CriteriaStages(analysis), kind[:-1]
    title = f"Design values by {singular}"
    if kind not in stages.parts:
        why = stages.why_no_sectors
        return Table(title, [(singular.capitalize(), "")], [], why.text if why else "")
    by_part, columns = stages.parts[kind], _columns(stages)
    whole = "Omnidirectional" if kind == "sectors" else "All year"
    named = [*((part.name, part.levels) for part in by_part.parts), (whole, stages.values)]
    rows = [
        [name, *(getattr(levels[i], field) for field in columns)]
        for i in range(len(stages.values))
        for name, levels in named
    ]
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
        f"{stages.basis}.",
        stages.conversion,
        single_waves_text(stages),
    )
    table = Table(title, [(singular.capitalize(), ""), *columns.values()], rows, basis)
    return _marked(table, analysis, 1)


def coordinates_table(analysis: Analysis) -> Table:
    second = analysis.model.variables[1]
    unit = f" ({second.unit})" if second.unit else ""
    columns = [(RETURN_PERIOD[0], ".10g"), ("Hs (m)", ".2f")]
    columns += [(f"{second.symbol} {side}{unit}", ".2f") for side in ("low", "high")]
    rows = [
        [years, *row]
        for years, points in CriteriaStages(analysis).coordinates.items()
        for row in points.tolist()
    ]
    basis = f"{analysis.basis}; {analysis.contours[0].method}. Each contour starts with its top."
    return _marked(Table("Contour coordinates", columns, rows, basis), analysis, 0)


def climate_basis(stages: CriteriaStages) -> str:
    notes, record = stages.climate.notes, stages.analysis.record
    hours = f"the record's own {record.hours:.3g}-hour sea states" if record.hours else ""
    source = "; ".join(filter(None, [stages.analysis.source_label, record.selection, hours]))
    return _sentences(f"{source}.", *(note.text for note in notes))


def _of_climate(build: Callable[..., Table], *by: str) -> Callable[[Analysis], Table]:
    def table(analysis: Analysis) -> Table:
        stages = CriteriaStages(analysis)
        return build(stages.climate, *by, climate_basis(stages))

    return table


TABLES: dict[str, Callable[[Analysis], Table]] = {
    "criteria": values_table,
    "criteria-by-month": partial(parts_table, kind="months"),
    "criteria-by-sector": partial(parts_table, kind="sectors"),
    "contour-coordinates": coordinates_table,
    "hs-statistics": _of_climate(occurrence.statistics_table),
    "occurrence": _of_climate(occurrence.scatter_table, ""),
    "exceedance": _of_climate(occurrence.exceedance_table, ""),
    "exceedance-by-month": _of_climate(occurrence.exceedance_table, "month"),
    "exceedance-by-sector": _of_climate(occurrence.exceedance_table, "sector"),
    "occurrence-by-month": _of_climate(occurrence.scatter_table, "month"),
    "occurrence-by-sector": _of_climate(occurrence.scatter_table, "sector"),
}
