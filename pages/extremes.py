"""Extremes: return levels of one variable, and by season and direction."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import dash
import numpy as np
from dash import dcc, html

from components import widgets
from engine.extremes.pareto import ESTIMATORS
from engine.extremes.poisson import TAILS
from engine.extremes.spec import YEARS
from engine.records.summary import round_step
from engine.variables import variable
from pages import _shared as shared
from pages._fields import Field, number, number_list, select, slider, switch
from pages._page import Page, View, table
from pages._response import RESPONSE_FIELDS
from services import extreme_figures as figures
from services.analysis import Analysis
from services.extremes import ExtremeStages
from services.study import Study


def _levels(analysis: Analysis) -> list[Any]:
    stages, spec = ExtremeStages(analysis), analysis.study.extremes
    plots, link = figures.levels(analysis), None
    if spec.variable == "hs":
        storms = {
            "kind": "storms",
            "threshold": max(stages.threshold, 0),
            "separation_hours": spec.separation_hours,
        }
        target = dash.get_relative_path(
            f"/?s={analysis.study.updated({'population': storms}).token()}"
        )
        link = dcc.Link("Draw a contour of these peaks", href=target, className="action")
    return [
        widgets.graph("return-levels", plots["return-levels"], height="420px", tools=[link]),
        table(analysis, "return-levels", Peaks_CSV="peaks"),
        widgets.notes(stages.notes, "Checks", id="extremes-notes"),
        widgets.graph("peaks-series", plots["peaks-series"], height="280px"),
    ]


def _threshold(analysis: Analysis) -> list[Any]:
    return [
        widgets.graphs(figures.threshold(analysis), height="300px"),
        widgets.section("Every choice at once"),
        table(analysis, "random-set"),
        widgets.graphs(figures.random_set(analysis)),
    ]


def _parts(analysis: Analysis) -> list[Any]:
    plot = figures.sectors(analysis)
    tables = [table(analysis, name) for name in ("by-month", "by-season", "by-sector")]
    missing = (
        None if plot else widgets.message("This record has no directions, so there are no sectors.")
    )
    return [widgets.grid(*tables, *(widgets.graph(*entry) for entry in plot.items()), missing)]


def _cells(analysis: Analysis) -> list[Any]:
    return [
        widgets.notes(ExtremeStages(analysis).cells.notes, id="cells-notes"),
        table(analysis, "combined"),
        widgets.graphs(figures.cells(analysis)),
        table(analysis, "cells"),
    ]


def _failure(analysis: Analysis) -> list[Any]:
    text = "The load is the jacket's base shear c1 (1.9 Hs + c3 u)^c2 at each storm's peak."
    if not analysis.study.extremes.capacities:
        text += " The capacities are an example: type your own."
    doubts = [note for note in ExtremeStages(analysis).cells.notes if note.level == "warning"]
    return [
        widgets.notes(doubts),
        widgets.graphs(figures.failure(analysis)),
        table(analysis, "failure-form"),
        table(analysis, "failure-sampled"),
        widgets.message(text),
    ]


SECTIONS: dict[str, tuple[str, Callable[[Analysis], list[Any]]]] = {
    "levels": ("Return levels", _levels),
    "threshold": ("Choice of threshold", _threshold),
    "parts": ("Months, seasons and sectors", _parts),
    "cells": ("Seasonal and directional model", _cells),
    "failure": ("Failure by heading", _failure),
}


def _in(*sections: str) -> Callable[[Analysis], bool]:
    return lambda a: a.has_record and a.study.section in sections


def _threshold_limits(analysis: Analysis) -> tuple[float, float, float]:
    stages = ExtremeStages(analysis)
    low, high = stages.threshold_range
    step = round_step(max(high - low, 0.01 * abs(high), 1e-6) / 100)
    ends = (
        np.floor(min(low, stages.threshold) / step),
        np.ceil(max(high, stages.threshold) / step) + 1,
    )
    return round(ends[0] * step, 10), round(ends[1] * step, 10), step


def _hold_threshold(study: Study, automatic: bool) -> Mapping[str, Any]:
    return {"extremes.threshold": None if automatic else ExtremeStages(Analysis(study)).threshold}


def _of(build: Callable[..., Field], name: str, *arguments: Any, **more: Any) -> Field:
    return build(f"extremes.{name}", *arguments, **{"shown": shared.has_record} | more)


FIELDS = (
    select(
        "section",
        "Show",
        "Each part uses the settings below.",
        {key: entry[0] for key, entry in SECTIONS.items()},
        view_only=True,
        shown=shared.has_record,
    ),
    _of(
        select,
        "variable",
        "Variable",
        "Hs, or any other in the record.",
        lambda a: {
            key: variable(key).label for key in a.record.columns if not key.endswith("direction")
        },
        write=lambda _, key: {"extremes.variable": key, "extremes.threshold": None},
    ),
    shared.RETURN_PERIODS,
    _of(
        slider,
        "threshold",
        "Threshold",
        "In the variable's unit.",
        _threshold_limits,
        default=lambda a: ExtremeStages(a).threshold,
    ),
    switch(
        "extremes.threshold",
        "Automatic threshold",
        "About five storms a year.",
        name="automatic",
        show=lambda threshold: threshold is None,
        write=_hold_threshold,
        shown=shared.has_record,
    ),
    _of(
        slider,
        "separation_hours",
        "Separation (h)",
        "Time below the threshold that ends a storm.",
        (6, 240, 6),
    ),
    _of(select, "tail", "Tail", "Of the excesses over the threshold.", TAILS),
    _of(
        select,
        "estimator",
        "Estimator",
        "For the Pareto tail.",
        ESTIMATORS,
        shown=lambda a: a.has_record and a.study.extremes.tail == "gpd",
    ),
    _of(
        select,
        "year",
        "Annual maxima by",
        "A storm counts in the year of its peak.",
        YEARS,
        shown=_in("levels"),
    ),
    _of(
        number,
        "table_sectors",
        "Number of sectors",
        "The first is centred on north.",
        shown=_in("parts"),
    ),
    _of(
        number_list,
        "seasons",
        "Seasons start in month",
        "Such as 3, 6, 9, 12; 3.5 is mid-March.",
        placeholder="Automatic",
        shown=_in("cells", "failure"),
    ),
    _of(
        number_list,
        "sectors",
        "Sector edges (deg)",
        "Such as 45, 135, 225, 315.",
        placeholder="Automatic",
        shown=_in("cells", "failure"),
    ),
    _of(
        number_list,
        "capacities",
        "Median capacities (MN)",
        "For even headings, clockwise from its north.",
        placeholder=lambda a: (
            ", ".join(f"{c:g}" for c in ExtremeStages(a).capacities) if _in("failure")(a) else ""
        ),
        shown=_in("failure"),
    ),
    _of(
        number,
        "orientation",
        "Orientation (deg)",
        "Where the structure's north points.",
        shown=_in("failure"),
    ),
    number("reliability.cov", "Coefficient of variation", "Of the capacity.", shown=_in("failure")),
    *(
        replace(f, shown=_in("failure"))
        for f in RESPONSE_FIELDS
        if f.name in ("c1", "c2", "c3", "current")
    ),
    _of(number, "largest", "Storms a year", "For the r-largest model.", more=True),
    _of(number, "confidence", "Confidence (%)", "Of every interval.", scale=100, more=True),
    _of(number, "resamples", "Resamples", "For the bootstrap and the fit tests.", more=True),
    *(replace(field, more=True) for field in (shared.MONTHS_FILTER, shared.SECTOR_FILTER)),
    shared.SEED,
)


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = (
            "Extremes are fitted to a record, and this is a model without data. Pick or upload a "
            "record."
        )
        return View({"extremes-content": widgets.message(text)})
    _, build = SECTIONS.get(analysis.study.section, SECTIONS["levels"])
    return View({"extremes-content": build(analysis)})


PAGE = Page(
    "extremes",
    [shared.SOURCE, *FIELDS],
    lambda: [html.Div(id="extremes-content", className="stack")],
    {"extremes-content": "children"},
    render,
)
PAGE.register(__name__, path="/extremes", order=5)
