"""The model in use, whether it fits, and its coefficients."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from components import cards, widgets
from components.results.model import tables
from engine.assessment.hundred_year import HundredYearHs
from engine.assessment.review import gravest_first
from engine.errors import TOO_LOW, InputError, Note, caution, counted
from services.analysis.analysis import Analysis


def card(analysis: Analysis, checks: list[Note], *, offer: bool) -> Any:
    """Show the model in use, its 100-year Hs and whether it fits, and `offer` to compare it."""
    headline = HundredYearHs.from_model(analysis.model)
    level: list[Any] = ["Its events are too rare for a 100-year Hs."]
    if headline.is_unsound:
        level = [f"Its 100-year Hs is unsound: {headline.hs:.3g} m is impossible."]
    elif np.isfinite(headline.hs):
        level = ["100-year Hs ", html.Strong(f"{headline.hs:.1f} m")]
        if headline.interval:
            level.append(" (90 % interval {:.1f} to {:.1f} m)".format(*headline.interval))
    compare = widgets.setter(
        "Compare all models", "Score every model on this record", "model-rank", checked=True
    )
    return widgets.card(
        html.H2(f"Model in use: {analysis.model.description}"),
        html.P(level, className="verdict"),
        html.P([_fit(analysis, checks), compare if offer else None], className="message"),
        html.P(analysis.basis, className="basis"),
        id="model-answer",
    )


def model_checks(analysis: Analysis) -> list[Note]:
    """Check the model with its 100-year IFORM contour, since only a contour can prove too high."""
    usual = replace(analysis.study, return_periods=(100.0,), method="iform", cut=False)
    try:
        return gravest_first(analysis.varied(usual).curve_notes)
    except InputError as error:
        return [*analysis.model_notes, caution(f"There is no 100-year contour to check. {error}")]


def _fit(analysis: Analysis, checks: list[Note]) -> str:
    doubts = [note for note in checks if note.level == "warning"]
    if any(note.severity == "unsound" for note in doubts):
        return "Its 100-year contour is unsound, and must not be used: see the checks below."
    if not analysis.has_record:
        return "There is no record to check this model against."
    if any(note.cause == TOO_LOW for note in doubts):
        return "It does not fit the record's highest storms, so its contours may be too low."
    if doubts:
        passed = counted(sum(note.severity == "pass" for note in checks), "check")
        cautions = "the caution" if len(doubts) == 1 else f"the {len(doubts)} cautions"
        return f"It passes {passed} against the record. Read {cautions} below before you use it."
    return "It fits the record: the model and its 100-year contour pass every check."


def coefficients(analysis: Analysis) -> list[Any]:
    """Show the coefficients. The many quantiles of an empirical part are folded away."""
    main, download = (
        tables.coefficients(analysis),
        cards.csv_link(analysis, tables.all_coefficients),
    )
    grids = [widgets.table(grid) for grid in tables.quantile_grids(analysis.model)]
    folded = html.Details([html.Summary("Fitted quantiles"), *grids], id="model-quantiles")
    return [widgets.table(main, [download], id="model-table"), folded if grids else None]
