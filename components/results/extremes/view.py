"""Each view of the return values: its answer, its figures and tables, and its checks."""

from functools import partial
from typing import Any

import dash
from dash import dcc

from components import answers, cards, widgets
from components.cards import table
from components.results.extremes import answer, classical_figures, classical_tables, figures, tables
from components.results.storms import answer as storms
from engine.errors import Note
from services.analysis.analysis import Analysis

_with_checks = partial(answers.with_checks, "extremes-notes")


def content(analysis: Analysis) -> list[Any]:
    if not analysis.has_record:
        return _with_checks(analysis.study, answer.from_model(analysis), analysis.curve_notes)
    if analysis.extremes.is_of_maxima:
        text = "This section needs a time series. A list of annual maxima gives these values only."
        lack = None if analysis.study.section == "levels" else widgets.message(text)
        return [lack, *_maxima(analysis)]
    return _SECTIONS[analysis.study.section](analysis)


def _levels(analysis: Analysis) -> list[Any]:
    stages, plots = analysis.extremes, figures.levels(analysis)
    is_classical = analysis.study.extremes_method == "classical" and not stages.listing
    if stages.listing:
        plots["peaks-series"] = figures.listed(stages)
    tools = [_contour_link(analysis)]
    return [
        *_with_checks(
            analysis.study,
            answer.return_values(analysis),
            stages.notes(),
            cards.offer(analysis, "/extremes", is_older=is_classical, method="a classical fit"),
            widgets.graph("return-levels", plots["return-levels"], height="420px", tools=tools),
            table(analysis, tables.return_values, also=("CSV of storm peaks", tables.storm_peaks)),
            cards.cyclones(stages.storms.decision if stages.storms else None),
        ),
        widgets.graph("peaks-series", plots["peaks-series"], height="280px"),
        answers.cross_checks(_classical_fits(analysis)) if stages.has_cross_checks else None,
    ]


def _maxima(analysis: Analysis) -> list[Any]:
    stages = analysis.extremes
    return [
        *_with_checks(
            analysis.study,
            answer.from_maxima(analysis),
            stages.notes(),
            widgets.graph("return-levels", classical_figures.maxima_levels(stages), height="420px"),
            widgets.table(classical_tables.annual_maxima(analysis), id="return-levels-table"),
        ),
        widgets.graph("peaks-series", figures.listed(stages), height="280px"),
    ]


def _classical_fits(analysis: Analysis) -> Any:
    link = cards.csv_link(analysis, classical_tables.cross_checks)
    return widgets.table(classical_tables.fits(analysis), [link], id="classical-levels-table")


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
            answer.threshold_sensitivity(analysis),
            analysis.extremes.threshold_notes,
        ),
        widgets.graphs(classical_figures.threshold(analysis), height="300px"),
        widgets.section("All thresholds and storm separations"),
        table(analysis, classical_tables.sweep),
        widgets.graphs(classical_figures.random_set(analysis)),
    ]


def _parts(analysis: Analysis) -> list[Any]:
    plot = figures.sectors(analysis)
    no_sectors = "There are no directional values, since too few storms have a wave direction."
    return _with_checks(
        analysis.study,
        answer.governing_parts(analysis),
        analysis.extremes.notes(["tables"]),
        *(table(analysis, each) for each in tables.FURTHER["tables"]),
        widgets.graphs(plot, height="440px") or widgets.message(no_sectors),
    )


def _cells(analysis: Analysis) -> list[Any]:
    return [
        *_with_checks(analysis.study, answer.combined_cells(analysis), _cells_notes(analysis)),
        table(analysis, classical_tables.combined),
        widgets.graphs(classical_figures.cells(analysis)),
        table(analysis, classical_tables.cells),
    ]


def _cells_notes(analysis: Analysis) -> list[Note]:
    cautions = [note for note in analysis.record.notes if note.level == "warning"]
    return [*cautions, *analysis.extremes.cells_notes]


def _failure(analysis: Analysis) -> list[Any]:
    found = answer.failure_probability(analysis)
    doubts = [note for note in _cells_notes(analysis) if note.level == "warning"]
    return [
        *_with_checks(analysis.study, found, doubts),
        widgets.graphs(classical_figures.failure(analysis)),
        table(analysis, classical_tables.failure_by_sampling),
        answers.cross_checks(table(analysis, classical_tables.failure_by_form)),
    ]


_SECTIONS = {
    "levels": _levels,
    "storms": storms.content,
    "threshold": _threshold,
    "parts": _parts,
    "cells": _cells,
    "failure": _failure,
}
