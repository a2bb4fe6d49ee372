"""Extremes: return values of one variable, and by season and direction."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import dash
import numpy as np
from dash import dcc

from components import answers, cards, widgets
from components.cards import table
from components.figures import extremes_catalogue as figures
from components.figures import lists
from components.forms import study_fields as fields
from components.forms.field import Field, field, heading, rare
from components.forms.page import Page
from components.forms.view import View
from components.headlines import extremes as headlines
from components.tables.catalogue import TABLES
from components.tables.lists import maxima_table
from engine.errors import Note
from engine.records.summary import round_step
from engine.response.catalogue import JacketSpec
from engine.settings import settings_of
from services.analysis.analysis import Analysis
from services.study.study import Study, declaration

_CHECKS = "extremes-notes"


def _with_checks(
    study: Study, answer: answers.Answer, notes: Sequence[Note], *cards: Any
) -> list[Any]:
    """The answer, the cards that give it in full, and its checks."""
    return [
        answers.card(answer, notes, _CHECKS),
        *cards,
        widgets.notes(notes, "Checks", study, id=_CHECKS),
    ]


def _levels(analysis: Analysis) -> list[Any]:
    stages, plots = analysis.extremes, figures.levels(analysis)
    is_classical = analysis.study.extremes_method == "classical" and not stages.listing
    if stages.listing:
        plots["peaks-series"] = lists.listed_values(stages)
    tools = [_contour_link(analysis)]
    return [
        *_with_checks(
            analysis.study,
            headlines.return_values(analysis),
            stages.notes(),
            cards.offer(analysis, "/extremes", is_older=is_classical, method="a classical fit"),
            widgets.graph("return-levels", plots["return-levels"], height="420px", tools=tools),
            table(analysis, "return-levels", also=("CSV of storm peaks", "peaks")),
            cards.cyclones(stages.storms.decision if stages.storms else None),
        ),
        widgets.graph("peaks-series", plots["peaks-series"], height="280px"),
        answers.cross_checks(_classical_fits(analysis)) if stages.has_cross_checks else None,
    ]


def _of_maxima(analysis: Analysis) -> list[Any]:
    stages = analysis.extremes
    return [
        *_with_checks(
            analysis.study,
            headlines.of_maxima(analysis),
            stages.notes(),
            widgets.graph("return-levels", lists.maxima_levels(stages), height="420px"),
            widgets.table(maxima_table(analysis), id="return-levels-table"),
        ),
        widgets.graph("peaks-series", lists.listed_values(stages), height="280px"),
    ]


def _classical_fits(analysis: Analysis) -> Any:
    fits = TABLES["classical-levels"](analysis)
    link = widgets.link("CSV", cards.download_url(analysis, "classical-levels.csv"))
    untagged = fits.titled(fits.title.removeprefix("Cross-checks. "))  # the heading says so
    return widgets.table(untagged, [link], id="classical-levels-table")


def _contour_link(analysis: Analysis) -> Any:
    stages = analysis.extremes
    if stages.storms or stages.listing or stages.spec.variable != "hs":
        return None
    population = {
        "kind": "storms",
        "threshold": max(stages.threshold, 0),
        "separation_hours": stages.spec.separation_hours,
    }
    target = dash.get_relative_path(
        f"/?s={analysis.study.updated({'population': population}).token()}"
    )
    return dcc.Link("Draw the contour of these storm peaks", href=target, className="action")


def _threshold(analysis: Analysis) -> list[Any]:
    return [
        *_with_checks(
            analysis.study,
            headlines.threshold_sensitivity(analysis),
            analysis.extremes.threshold_notes,
        ),
        widgets.graphs(figures.threshold(analysis), height="300px"),
        widgets.section("All thresholds and storm separations"),
        table(analysis, "random-set"),
        widgets.graphs(figures.random_set(analysis)),
    ]


def _parts(analysis: Analysis) -> list[Any]:
    plot = figures.sectors(analysis)
    no_sectors = "There are no directional values, since too few storms have a wave direction."
    return _with_checks(
        analysis.study,
        headlines.governing_parts(analysis),
        analysis.extremes.notes(["tables"]),
        *(table(analysis, name) for name in ("by-month", "by-season", "by-sector")),
        widgets.graphs(plot, height="440px") or widgets.message(no_sectors),
    )


def _cells(analysis: Analysis) -> list[Any]:
    return [
        *_with_checks(analysis.study, headlines.combined_cells(analysis), _cells_notes(analysis)),
        table(analysis, "combined"),
        widgets.graphs(figures.cells(analysis)),
        table(analysis, "cells"),
    ]


def _cells_notes(analysis: Analysis) -> list[Note]:
    of_record = [note for note in analysis.record.notes if note.level == "warning"]
    return [*of_record, *analysis.extremes.cells_notes]


def _failure(analysis: Analysis) -> list[Any]:
    answer = headlines.failure_probability(analysis)
    doubts = [note for note in _cells_notes(analysis) if note.level == "warning"]
    return [
        *_with_checks(analysis.study, answer, doubts),
        widgets.graphs(figures.failure(analysis)),
        table(analysis, "failure-sampled"),
        answers.cross_checks(table(analysis, "failure-form")),
    ]


_SECTIONS = {
    "levels": _levels,
    "threshold": _threshold,
    "parts": _parts,
    "cells": _cells,
    "failure": _failure,
}


def _has_storms(analysis: Analysis) -> bool:
    """A list of annual maxima has none, and so no section but its return values."""
    return analysis.has_record and not analysis.extremes.is_of_maxima


def _in(*sections: str) -> Callable[[Analysis], bool]:
    return lambda analysis: _has_storms(analysis) and analysis.study.section in sections


def _by_storms(analysis: Analysis) -> bool:
    return _in("levels", "parts")(analysis) and bool(analysis.extremes.storms)


def _is_classical(analysis: Analysis) -> bool:
    return _has_storms(analysis) and not _by_storms(analysis)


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
    heading("Data"),
    fields.SOURCE,
    field("extremes.variable", options=fields.scalar_variables, write=_choose_variable),
    *rare(replace(fields.HOURS, shown=_by_storms), *fields.SEASON_AND_SECTOR),
    heading("Results"),
    field("section", view_only=True),
    field("return_periods"),
    heading("Method", lambda analysis: analysis.has_record),
    field("extremes_method", when=lambda a: _in("levels", "parts")(a) and not a.extremes.listing),
    *(field(path, when=_by_storms) for path in ("site.cyclones", "best_estimate", "site.depth")),
    field(
        "extremes.threshold",
        when=_is_classical,
        limits=_threshold_limits,
        default=lambda a: f"{a.extremes.threshold:.10g}",
    ),
    Field(
        name="automatic",
        label="Automatic threshold",
        help=f"{declaration('extremes.threshold').automatic}, or all of a list of peaks.",
        kind="switch",
        read=lambda study: study.extremes.threshold is None,
        write=_hold_threshold,
        shown=_is_classical,
    ),
    *(
        field(f"extremes.{name}", when=_is_classical)
        for name in ("separation_hours", "tail", "estimator")
    ),
    field(
        "extremes.year",
        when=lambda a: _in("levels")(a) and _is_classical(a) and not a.extremes.listing,
    ),
    field("extremes.largest", when=lambda a: _is_classical(a) and not a.extremes.listing),
    field("extremes.confidence", when=lambda a: a.has_record and not _by_storms(a)),
    field("extremes.resamples", when=_is_classical),
    field("storm_confidence", when=_by_storms),
    field("seed"),
    heading("Seasons and sectors", _in("parts", "cells", "failure")),
    field("extremes.table_sectors", when=_in("parts")),
    field("extremes.seasons", when=_in("cells", "failure")),
    field("extremes.sectors", when=_in("cells", "failure")),
    heading("Structure", _in("failure")),
    field("extremes.capacities", when=_in("failure"), placeholder=_example_capacities),
    field("extremes.orientation", when=_in("failure")),
    field("reliability.cov", when=_in("failure")),
    *(field(f"response.{name}", shown=_in("failure")) for name in settings_of(JacketSpec)),
]


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        content = _with_checks(analysis.study, headlines.of_model(analysis), analysis.curve_notes)
        return View({"extremes-content": content})
    if analysis.extremes.is_of_maxima:
        text = "This section needs a time series. A list of annual maxima gives these values only."
        lack = None if analysis.study.section == "levels" else widgets.message(text)
        return View({"extremes-content": [lack, *_of_maxima(analysis)]})
    return View({"extremes-content": _SECTIONS[analysis.study.section](analysis)})


Page("extremes", CONTROLS, render).register(__name__, path="/extremes")
