"""Extremes: return values of one variable, and by season and direction."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from components.forms import study_fields as fields
from components.forms.field import Field, field, heading, rare
from components.forms.page import Page
from components.forms.view import View
from components.results.extremes import view
from engine.records.summary import round_step
from engine.response.catalogue import JacketSpec
from engine.settings import settings_of
from services.analysis.analysis import Analysis
from services.study.study import Study, declaration


def _has_storms(analysis: Analysis) -> bool:
    """True if the record has storms. A list of annual maxima has none."""
    return analysis.has_record and not analysis.extremes.is_of_maxima


def _in(*sections: str) -> Callable[[Analysis], bool]:
    return lambda analysis: _has_storms(analysis) and analysis.study.section in sections


def _by_storms(analysis: Analysis) -> bool:
    return _in("storms")(analysis) or (
        _in("levels", "parts")(analysis) and bool(analysis.extremes.storms)
    )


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
    field("site.cyclones", when=_by_storms),
    *(replace(control, shown=_in("storms")) for control in (fields.POSITION, fields.TRACKS)),
    field("best_estimate", when=lambda a: _by_storms(a) and not _in("storms")(a)),
    field("site.depth", when=_by_storms),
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
    field("storm_confidence", when=lambda a: _by_storms(a) and not _in("storms")(a)),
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
    return View({"extremes-content": view.content(analysis)})


Page("extremes", CONTROLS, render).register(__name__, path="/extremes")
