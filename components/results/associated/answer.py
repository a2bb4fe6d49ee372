"""Associated values, and the sea states for wind turbines."""

import math
from collections.abc import Callable
from typing import Any

from dash import html

from components import answers, widgets
from components.answers import Answer, Value, quantity, rounded
from components.cards import download_url, table
from components.forms.field import field, heading
from components.results.associated import figures, tables
from components.tables.table import years
from engine.design.associated.values import AssociatedLevel
from engine.errors import counted
from services.analysis.analysis import Analysis

_CHECKS = "associated-notes"


def _in(*sections: str) -> Callable[[Analysis], bool]:
    return lambda analysis: analysis.has_record and analysis.study.criteria_section in sections


CONTROLS: list[Any] = [
    heading("Wind and associated values", _in("associated", "turbines")),
    field("associated.associated_as", when=_in("associated")),
    field("associated.dependence_threshold", when=_in("associated")),
    field("associated.wind_height", when=_in("associated", "turbines")),
    *(
        field(f"associated.{name}", when=_in("turbines"))
        for name in ("hub_height", "shear_exponent", "cut_in", "cut_out")
    ),
]


def _value(level: AssociatedLevel, unit: str, unsound: bool) -> Value:
    if math.isnan(level.median):
        return Value("–", ["Hs is below the threshold of dependence"])
    details = [
        f"5 to 95 %: {rounded(level.low)} to {rounded(level.high)}",
        f"Marginal return value: {rounded(level.marginal)}",
    ]
    return Value(quantity(level.median, unit), details, unsound)


def associated_answer(analysis: Analysis) -> Answer:
    stages, rows = analysis.associated, []
    for i, period in enumerate(analysis.study.return_periods):
        hs = next(iter(stages.levels.values()))[i].hs
        unsound = {key: stages.is_unsound(key, period) for key in ("hs", *stages.fits)}
        values = [Value("–" if math.isnan(hs) else quantity(hs, "m"), (), unsound["hs"])]
        values += [
            _value(stages.levels[key][i], fit.of.unit, unsound[key])
            for key, fit in stages.fits.items()
        ]
        rows.append((counted(period, "year"), values))
    headings = ["Hs", *(f"Associated {fit.of.name}" for fit in stages.fits.values())]
    remark = f"{stages.definition}, as the median over storms with that Hs."
    return Answer("Associated values", "Return period", headings, rows, remark, stages.basis)


def turbine_answer(analysis: Analysis) -> Answer:
    stages = analysis.turbines

    def state(hs: float, tp: float, unsound: bool) -> Value:
        details = [] if math.isnan(tp) else [f"Tp {tp:.1f} s"]
        return Value(f"Hs {quantity(hs, 'm')}", details, unsound)

    last, bad = [b for b in stages.bins if not math.isnan(b.normal_hs)][-1], stages.is_unsound
    values = [
        state(last.normal_hs, last.normal_tp, False),
        state(last.severe_hs, last.severe_tp, bad),
    ]
    values += [state(one.hs, one.tp, bad) for one in stages.extremes]
    headings = [f"{kind} at {last.speed:g} m/s" for kind in ("Normal", "Severe")]
    headings += [f"Extreme, {years(one.return_period)}-year" for one in stages.extremes]
    rows = [(f"{stages.spec.hub_height:g} m", values)]
    remark = "The table below has the normal and severe sea states at every wind speed."
    return Answer("Sea states for wind turbines", "Hub", headings, rows, remark, stages.basis)


def _associated(analysis: Analysis) -> list[Any]:
    stages = analysis.associated
    if reason := stages.unavailable_reason:
        return [widgets.message(f"There are no associated values. {reason.for_page}")]
    plots = figures.associated_values(analysis)
    return [
        answers.card(associated_answer(analysis), stages.notes, _CHECKS),
        table(analysis, tables.associated_values),
        *(widgets.graph(name, plot, height="420px") for name, plot in plots.items()),
        widgets.notes(stages.notes, "Checks", analysis.study, id=_CHECKS),
        answers.cross_checks(
            table(analysis, tables.dependence),
            widgets.graphs(figures.diagnostics(analysis), height="300px"),
        ),
    ]


def _turbines(analysis: Analysis) -> list[Any]:
    stages = analysis.turbines
    if reason := stages.unavailable_reason:
        parts: list[Any] = [reason.for_page]
        if reason.about == "wind_height":
            changes = {"associated.wind_height": 10}
            parts.append(widgets.command("It is 10 m", "Set the height", "set", changes=changes))
        return [widgets.card(html.P(parts, className="message"))]
    can_export = analysis.record.period_kind and not stages.is_unsound
    tools = [widgets.link("WEIS", download_url(analysis, "weis.yaml"))] if can_export else []
    plots = figures.turbines(analysis)
    return [
        answers.card(turbine_answer(analysis), stages.notes, _CHECKS),
        *(widgets.graph(name, plot, height="400px", tools=tools) for name, plot in plots.items()),
        table(analysis, tables.turbine_sea_states),
        table(analysis, tables.turbine_extremes),
        widgets.notes(stages.notes, "Checks", analysis.study, id=_CHECKS),
    ]


SECTIONS = {"associated": _associated, "turbines": _turbines}
