"""The design values: omnidirectional, by month and sector, and along the contours."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from components import answers, widgets
from components.answers import Answer, Value, quantity, rounded
from components.cards import table
from components.results.criteria import figures, tables
from components.results.criteria.tables import combined_years, single_waves_text
from components.tables.table import percent
from engine.design.criteria.parts import ByPart
from engine.design.criteria.values import DesignValues
from engine.errors import counted
from services.analysis.analysis import Analysis

with_checks = partial(answers.with_checks, "criteria-notes")


def _headings(analysis: Analysis) -> list[str]:
    return [counted(years, "year") for years in analysis.study.return_periods]


def _values(analysis: Analysis) -> list[Any]:
    stages = analysis.criteria
    period, share = stages.period, percent(analysis.study.storm_confidence)

    def headlines(row: DesignValues) -> list[Value]:
        bad = analysis.is_unsound(row.return_period)

        def between(what: str, low: float, high: float, unit: str) -> list[str]:
            return [f"{what}: {rounded(low)} to {quantity(high, unit)}"] if low == low else []

        interval = between(f"{share} interval", row.hs_lower, row.hs_upper, "m")
        values = [Value(quantity(row.hs, "m"), interval, bad)]
        if period:
            spread = between("5 to 95 %", row.period_low, row.period_high, "s")
            values.append(Value(quantity(row.period, "s"), spread, bad))
        lasting = [f"period {quantity(row.hmax_period, 's')}"] if period else []
        values.append(Value(quantity(row.hmax, "m"), lasting, bad))
        return [*values, Value(quantity(row.crest, "m"), (), bad) if period else Value("–")]

    headings = ["Hs", *([f"Associated {period.symbol}"] if period else []), "Hmax", "Crest"]
    rows = list(zip(_headings(analysis), map(headlines, stages.values), strict=True))
    remark = single_waves_text(stages)
    answer = Answer("Design values", "Return period", headings, rows, remark, stages.basis)
    return with_checks(analysis.study, answer, stages.notes, table(analysis, tables.design_values))


def _most_severe(analysis: Analysis, by_part: ByPart, kind: str) -> list[Value]:
    values = []
    for i, years in enumerate(analysis.study.return_periods):
        heights = np.array([part.levels[i].hs for part in by_part.parts])
        if np.isnan(heights).all():
            values.append(Value("–"))
            continue
        worst = np.nanmax(heights)
        names = [part.name for part, hs in zip(by_part.parts, heights, strict=True) if hs == worst]
        combined = f"all {kind} combine to {combined_years(by_part.combined[i])}"
        details = [", ".join(names), combined]
        if np.isfinite(by_part.parts[np.nanargmax(heights)].without_assumed[i]):
            details.append("rests on assumed cyclones")
        values.append(Value(quantity(worst, "m"), details, analysis.is_unsound(years)))
    return values


def _parts(analysis: Analysis) -> list[Any]:
    stages = analysis.criteria
    whole = [
        Value(quantity(row.hs, "m"), (), analysis.is_unsound(row.return_period))
        for row in stages.values
    ]
    selection = analysis.record.selection if analysis.has_record else ""
    rows = [(selection or "Omnidirectional, all year", whole)]
    rows += [
        (f"Most severe {kind[:-1]}", _most_severe(analysis, by_part, kind))
        for kind, by_part in stages.parts.items()
    ]
    remark = f"Each month and sector {stages.rule.meaning}." if stages.parts else ""
    answer = Answer("Hs by month and sector", "", _headings(analysis), rows, remark, stages.basis)
    why = stages.why_no_sectors
    return with_checks(
        analysis.study,
        answer,
        stages.part_notes,
        widgets.message(why.text) if why else None,
        widgets.graphs(figures.by_part(stages), height="320px"),
        table(analysis, tables.by_month),
        table(analysis, tables.by_sector),
    )


def _contours(analysis: Analysis) -> list[Any]:
    second = analysis.model.variables[1]
    tops = [
        Value(
            quantity(contour.top[0], "m"),
            [f"{second.symbol} {quantity(contour.top[1], second.unit)}"],
            analysis.is_unsound(contour.return_period),
        )
        for contour in analysis.contours
    ]
    remark = "A copy of the table can be pasted on the Contours page, as a pinned contour."
    rows = [("Largest Hs", tops)]
    answer = Answer("Contours", "", _headings(analysis), rows, remark, analysis.basis)
    plot = widgets.graph("coordinates", figures.coordinates(analysis.criteria), height="480px")
    cards = widgets.grid(table(analysis, tables.coordinates), plot)
    return with_checks(analysis.study, answer, analysis.curve_notes, cards)


SECTIONS: dict[str, Callable[[Analysis], list[Any]]] = {
    "values": _values,
    "parts": _parts,
    "contours": _contours,
}
