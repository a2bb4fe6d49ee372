"""Extremes: return levels of one variable, and by season and direction."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import dash
import numpy as np
from dash import dcc

from components import cards, widgets
from components.cards import table
from components.figures import extremes_catalogue as figures
from components.forms import study_fields as fields
from components.forms.field import Field, field, rare
from components.forms.page import Page, View
from engine.records.summary import round_step
from engine.response.specs import JacketSpec
from engine.settings import settings_of
from services.analysis.analysis import Analysis
from services.study.study import Study, declaration


def _levels(analysis: Analysis) -> list[Any]:
    stages, plots = analysis.extremes, figures.levels(analysis)
    is_classical = analysis.study.extremes_method == "classical"
    tools = [widgets.flag(stages.notes(), "extremes-notes"), _contour_link(analysis)]
    return [
        table(analysis, "return-levels", also=("Peaks CSV", "peaks")),
        cards.offer(analysis, "/extremes", is_older=is_classical, method="a classical fit"),
        cards.cyclones(stages.storms.decision if stages.storms else None),
        widgets.graph("return-levels", plots["return-levels"], height="420px", tools=tools),
        widgets.notes(stages.notes(), "Checks", id="extremes-notes"),
        widgets.graph("peaks-series", plots["peaks-series"], height="280px"),
        table(analysis, "classical-levels") if stages.has_cross_checks else None,
    ]


def _contour_link(analysis: Analysis) -> Any:
    stages = analysis.extremes
    if stages.storms or stages.spec.variable != "hs":
        return None
    population = {
        "kind": "storms",
        "threshold": max(stages.threshold, 0),
        "separation_hours": stages.spec.separation_hours,
    }
    target = dash.get_relative_path(
        f"/?s={analysis.study.updated({'population': population}).token()}"
    )
    return dcc.Link("Draw a contour of these peaks", href=target, className="action")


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
    return [*tables, widgets.graphs(plot), missing]


def _cells(analysis: Analysis) -> list[Any]:
    return [
        widgets.notes(analysis.extremes.cells_notes, id="cells-notes"),
        table(analysis, "combined"),
        widgets.graphs(figures.cells(analysis)),
        table(analysis, "cells"),
    ]


def _failure(analysis: Analysis) -> list[Any]:
    text = "The load is the jacket's base shear c1 (1.9 Hs + c3 u)^c2 at each storm's peak."
    if not analysis.study.extremes.capacities:
        text += " The capacities are an example: type your own."
    doubts = [note for note in analysis.extremes.cells_notes if note.level == "warning"]
    return [
        widgets.notes(doubts),
        widgets.graphs(figures.failure(analysis)),
        table(analysis, "failure-form"),
        table(analysis, "failure-sampled"),
        widgets.message(text),
    ]


_SECTIONS = {
    "levels": _levels,
    "threshold": _threshold,
    "parts": _parts,
    "cells": _cells,
    "failure": _failure,
}


def _in(*sections: str) -> Callable[[Analysis], bool]:
    return lambda analysis: analysis.has_record and analysis.study.section in sections


def _by_storms(analysis: Analysis) -> bool:
    return _in("levels", "parts")(analysis) and bool(analysis.extremes.storms)


def _is_classical(analysis: Analysis) -> bool:
    return analysis.has_record and not _by_storms(analysis)


def _threshold_limits(analysis: Analysis) -> tuple[float, float, float]:
    stages = analysis.extremes
    low, high = stages.threshold_range
    step = round_step(max(high - low, 0.01 * abs(high), 1e-6) / 100)
    ends = (
        np.floor(min(low, stages.threshold) / step),
        np.ceil(max(high, stages.threshold) / step) + 1,
    )
    return round(ends[0] * step, 10), round(ends[1] * step, 10), step


def _hold_threshold(study: Study, automatic: bool) -> Study:
    threshold = None if automatic else Analysis(study).extremes.threshold
    return study.updated({"extremes.threshold": threshold})


def _choose_variable(study: Study, key: str) -> Study:
    return study.updated({"extremes.variable": key, "extremes.threshold": None})


def _example_capacities(analysis: Analysis) -> str:
    capacities = analysis.extremes.capacities if _in("failure")(analysis) else ()
    return ", ".join(f"{capacity:g}" for capacity in capacities)


CONTROLS = [
    fields.SOURCE,
    field("section", view_only=True),
    field("extremes.variable", options=fields.scalar_variables, write=_choose_variable),
    field("return_periods"),
    field("extremes_method", when=_in("levels", "parts")),
    *(field(path, when=_by_storms) for path in ("site.cyclones", "best_estimate", "site.depth")),
    field(
        "extremes.threshold",
        when=_is_classical,
        limits=_threshold_limits,
        default=lambda a: a.extremes.threshold,
    ),
    Field(
        name="automatic",
        label="Automatic threshold",
        help=f"{declaration('extremes.threshold').automatic}.",
        kind="switch",
        read=lambda study: study.extremes.threshold is None,
        write=_hold_threshold,
        shown=_is_classical,
    ),
    *(
        field(f"extremes.{name}", when=_is_classical)
        for name in ("separation_hours", "tail", "estimator")
    ),
    field("extremes.year", when=lambda a: _in("levels")(a) and _is_classical(a)),
    field("extremes.table_sectors", when=_in("parts")),
    field("extremes.seasons", when=_in("cells", "failure")),
    field("extremes.sectors", when=_in("cells", "failure")),
    field("extremes.capacities", when=_in("failure"), placeholder=_example_capacities),
    field("extremes.orientation", when=_in("failure")),
    field("reliability.cov", when=_in("failure")),
    *(field(f"response.{name}", shown=_in("failure")) for name in settings_of(JacketSpec)),
    *(
        field(f"extremes.{name}", when=_is_classical)
        for name in ("largest", "confidence", "resamples")
    ),
    field("storm_confidence", when=_by_storms),
    *rare(replace(fields.HOURS, shown=_by_storms), *fields.SEASON_AND_SECTOR),
    field("seed"),
]


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = (
            "Extremes are fitted to a record, and this is a model without data. Pick or upload a "
            "record."
        )
        return View({"extremes-content": widgets.message(text)})
    return View({"extremes-content": _SECTIONS[analysis.study.section](analysis)})


Page("extremes", CONTROLS, render).register(__name__, path="/extremes")
