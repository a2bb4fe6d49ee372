"""Tables of contours and design sea states."""

from contextlib import suppress
from typing import Any

import numpy as np

from components.tables.column import (
    AUTO,
    RETURN_PERIOD,
    ByRow,
    Column,
    number_columns,
    resting_on,
    variable_column,
)
from components.tables.named import named
from components.tables.table import Table, percent, significant, years
from engine.assessment.bands import LEVEL
from engine.assessment.storm_bands import largest_hs
from engine.contours.through import LONGEST, SHORTEST
from engine.design.points import design_point
from engine.errors import InputError, counted
from engine.response.base import SeaStates
from engine.steepness import is_beyond_limit
from services.analysis.analysis import Analysis
from services.analysis.sea_states import sea_state
from services.analysis.slow import BANDS

UNCERTAINTY = (
    "The return value includes the statistical uncertainty of the fit, and the best estimate does "
    "not. At long return periods it can lie above the interval."
)


def _response_columns(analysis: Analysis) -> list[Column]:
    if not analysis.response:
        return []
    labels = {
        "median": "Median response",
        "fractile": f"{percent(analysis.study.fractile)} fractile",
    }
    return resting_on(
        analysis.design_notes, *number_columns(analysis.response.unit, AUTO, **labels)
    )


@named("design-sea-states")
def design_sea_states(analysis: Analysis) -> Table:
    """Return the top of each contour and, given a response, its design sea state."""
    contours, points, response = analysis.contours, analysis.design_points, analysis.response
    model, checks = analysis.model, analysis.curve_notes
    hs, second = model.variables[:2]
    tops = [variable_column(hs, "largest")]
    rows = [
        [c.return_period, c.beta, c.hs.max(), *(largest_hs(c) or {}).values()] for c in contours
    ]
    basis = "; ".join([analysis.basis, contours[0].method, *([response.label] if response else [])])
    if len(rows[0]) > 3:
        bounds = {end: f"{end.capitalize()} {percent(LEVEL)} bound" for end in ("lower", "upper")}
        tops += number_columns(hs.unit, ".2f", best_estimate="Best estimate", **bounds)
        basis += "" if model.storms and model.storms.best_estimate else f". {UNCERTAINTY}"
    columns = [RETURN_PERIOD, Column("beta", "β", None, ".3f"), *resting_on(checks, *tops)]
    if response is None:
        columns.append(variable_column(second, "associated", rests_on=checks))
        rows = [[*row, contour.top[1]] for row, contour in zip(rows, contours, strict=True)]
        return Table("Top of each contour", columns, rows, basis)
    columns += [variable_column(v, "design", ".2f", analysis.design_notes) for v in model.variables]
    for row, point in zip(rows, points, strict=True):
        row += [*point.state.values(), point.response, point.response_at_fractile]
    if steep := [counted(p.return_period, "year") for p in points if is_beyond_limit(p.state)]:
        remark = f"The design sea state lies beyond the steepness limit at {' and '.join(steep)}."
        basis = f"{basis.rstrip('.')}. {remark}"
    return Table("Design sea states", [*columns, *_response_columns(analysis)], rows, basis)


def _state_columns(analysis: Analysis, rounding: str) -> list[Column]:
    return [
        variable_column(v, "", rounding, analysis.curve_notes) for v in analysis.model.variables
    ]


@named("contours")
def coordinates(analysis: Analysis) -> Table:
    contours, columns = analysis.contours, [RETURN_PERIOD, *_state_columns(analysis, ".3f")]
    rows = [[c.return_period, *point] for c in contours for point in c.points.tolist()]
    return Table("Contour coordinates", columns, rows, f"{analysis.basis}; {contours[0].method}")


@named("along-contours")
def along(analysis: Analysis) -> Table:
    """Return sea states along each contour, for a basin test or a simulation campaign."""
    study, response, rows = analysis.study, analysis.response, []
    columns = [RETURN_PERIOD, Column("number", "Number", None, "d")]
    columns += _state_columns(analysis, ".2f") + _response_columns(analysis)
    for contour in analysis.contours if study.sea_states else ():
        points = contour.sea_states(study.sea_states)
        states = SeaStates.of(contour.model, points)
        levels = [response.quantile(states, p) for p in (0.5, study.fractile)] if response else []
        for i, point in enumerate(points):
            rows.append([contour.return_period, i + 1, *point, *(level[i] for level in levels)])
    return Table("Sea states along the contours", columns, rows, analysis.basis)


@named("overlays")
def overlays(analysis: Analysis) -> Table:
    """Return the compared and pinned contours, each under the study's own of that return period."""
    (hs, second), response = analysis.model.variables[:2], analysis.response
    values = [variable_column(hs, "largest"), variable_column(second, "associated")]
    if response:
        values += [variable_column(v, "design") for v in (hs, second)]
        values.append(_response_columns(analysis)[0])
    periods = list(dict.fromkeys(contour.return_period for contour in analysis.overlays.values()))
    rows: list[list[Any]] = []
    unsound = []
    for period in periods:
        group = [
            (name, c, name in analysis.unsound_overlays)
            for name, c in analysis.overlays.items()
            if c.return_period == period
        ]
        top = np.nan
        with suppress(InputError):  # the study may have no contour at a pin's return period
            own = analysis.on_basis(analysis.study.basis, period)
            group.insert(0, ("This study", own.contours[0], own.is_unsound(period)))
            top = np.nan if own.is_unsound(period) else own.contours[0].hs.max()
        for name, contour, is_unsound in group:
            point = response and design_point(contour, response, search=analysis.searched_fractile)
            design = [point.hs, point.period, point.response] if point else []
            name += f", at {counted(period, 'year')}" if len(periods) > 1 else ""
            change = np.nan if is_unsound else 100 * (contour.hs.max() / top - 1)
            rows.append([name, *contour.top[:2], *design, change])
            unsound.append(is_unsound)
    columns = [Column("contour", "Contour"), *resting_on(ByRow(unsound), *values)]
    columns.append(Column("change", "Hs against this study", "%", "+z.1f"))
    title = f"Compared at {counted(periods[0], 'year')}" if len(periods) == 1 else "Compared"
    return Table(title, columns, rows, analysis.basis)


def steepness_text(value: float) -> str:
    return f"1/{1 / value:.1f}" if value > 1e-4 else "–"


def return_period_text(value: float) -> str:
    """Round to two digits, which is more than a record can tell of so rare an event."""
    if not SHORTEST < value <= LONGEST:
        return f"over {LONGEST:,.0f}" if value > LONGEST else "inside all contours"
    return years(float(f"{value:.2g}"))


@named("marked-sea-states")
def marked_sea_states(analysis: Analysis) -> Table:
    fractile, responses = percent(analysis.study.fractile), analysis.responses
    columns = [Column("name", "Name"), *map(variable_column, analysis.model.variables[:2])]
    for name, response in responses.items():
        labels = {"median": f"{name}, median", "fractile": f"{name}, {fractile}"}
        columns += number_columns(response.unit, AUTO, **labels)
    columns += [
        Column("steepness", "Steepness", None, AUTO),
        Column("rarity", "Contour return period", "years", AUTO, rests_on=analysis.curve_notes),
    ]
    rows = []
    for mark in analysis.marks:
        state = sea_state(analysis, mark.hs, mark.period)
        levels = [x for name in responses for x in state.responses.get(name, (None, None))]
        rarity = steepness_text(state.steepness), return_period_text(state.return_period)
        rows.append([mark.name, mark.hs, mark.period, *levels, *rarity])
    basis = f"{analysis.basis}; {analysis.contours[0].method}"
    return Table("Your sea states", columns, rows, basis)


@named("bands", waits_for=BANDS)
def bands(analysis: Analysis) -> Table:
    model, found, response = analysis.model, analysis.bands, analysis.response
    columns = [
        RETURN_PERIOD,
        variable_column(model.variables[0], "largest", AUTO, analysis.curve_notes),
    ]
    if response:
        columns += [
            variable_column(v, "design", AUTO, analysis.design_notes) for v in model.variables
        ]
        columns.append(_response_columns(analysis)[0])
    rows = []
    repeats_the_tops = model.storms and not response
    for band in found.bands if found and not repeats_the_tops else ():
        intervals = [band.top] if band.design is None else [band.top, *band.design]
        cells = [f"{significant(low)} to {significant(high)}" for low, high in intervals]
        rows.append([band.return_period, *cells])
    return Table(f"{percent(LEVEL)} confidence intervals", columns, rows, analysis.basis)
