"""Tables of contours and design sea states."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from components.tables.table import Table, percent, significant, years
from engine.assessment.bands import LEVEL, Bands
from engine.assessment.soundness import condemns
from engine.assessment.storm_bands import largest_hs
from engine.contours.contour import Contour
from engine.contours.through import LONGEST, SHORTEST
from engine.design.points import DesignPoint, design_point
from engine.errors import InputError, counted
from engine.joint.model import JointModel
from engine.response.base import Response, SeaStates
from engine.steepness import is_beyond_limit
from services.analysis.analysis import Analysis
from services.analysis.sea_states import marked_sea_states

RETURN_PERIOD = ("Return period (years)", ",.10g")
UNCERTAINTY = (
    "The return value includes the statistical uncertainty of the fit, and the best estimate does "
    "not. At long return periods it can lie above the interval."
)


def _response_columns(response: Response, fractile: float) -> list[tuple[str, str]]:
    names = "Median response", f"{percent(fractile)} fractile"
    return [(f"{name} ({response.unit})", "auto") for name in names]


def design_table(
    contours: Sequence[Contour],
    points: Sequence[DesignPoint],
    response: Response | None,
    basis: str,
) -> Table:
    """The top of each contour and, given a response, its design sea state."""
    model = contours[0].model
    hs, second = model.variables[:2]
    columns = [RETURN_PERIOD, ("β", ".3f"), (f"Largest {hs.label}", ".2f")]
    rows = [
        [c.return_period, c.beta, c.hs.max(), *(largest_hs(c) or {}).values()] for c in contours
    ]
    basis = "; ".join([basis, contours[0].method, *([response.label] if response else [])])
    if len(rows[0]) > len(columns):
        names = "Best estimate", f"Lower {percent(LEVEL)} bound", f"Upper {percent(LEVEL)} bound"
        columns += [(f"{name} ({hs.unit})", ".2f") for name in names]
        basis += "" if model.storms and model.storms.best_estimate else f". {UNCERTAINTY}"
    if response is None:
        rows = [[*row, contour.top[1]] for row, contour in zip(rows, contours, strict=True)]
        return Table(
            "Top of each contour", [*columns, (f"Associated {second.label}", ".2f")], rows, basis
        )
    columns += [(f"Design {v.label}", ".2f") for v in model.variables]
    columns += _response_columns(response, points[0].fractile)
    for row, point in zip(rows, points, strict=True):
        row += [*point.state.values(), point.response, point.response_at_fractile]
    if steep := [counted(p.return_period, "year") for p in points if is_beyond_limit(p.state)]:
        remark = f"The design sea state lies beyond the steepness limit at {' and '.join(steep)}."
        basis = f"{basis.rstrip('.')}. {remark}"
    return Table("Design sea states", columns, rows, basis)


def coordinates_table(contours: Sequence[Contour], basis: str) -> Table:
    columns = [RETURN_PERIOD, *((v.label, ".3f") for v in contours[0].model.variables)]
    rows = [[c.return_period, *point] for c in contours for point in c.points.tolist()]
    return Table("Contour coordinates", columns, rows, f"{basis}; {contours[0].method}")


def along_table(
    contours: Sequence[Contour], count: int, response: Response | None, fractile: float, basis: str
) -> Table:
    """Sea states for a basin test or a simulation campaign."""
    model = contours[0].model
    columns = [RETURN_PERIOD, ("Number", "d"), *((v.label, ".2f") for v in model.variables)]
    if response:
        columns += _response_columns(response, fractile)
    rows = []
    for contour in contours if count else ():
        points = contour.sea_states(count)
        states = SeaStates.of(model, points)
        levels = [response.quantile(states, p) for p in (0.5, fractile)] if response else []
        for i, point in enumerate(points):
            rows.append([contour.return_period, i + 1, *point, *(level[i] for level in levels)])
    return Table("Sea states along the contours", columns, rows, basis)


def overlays_table(analysis: Analysis) -> Table:
    """Each contour follows the study's own of the same return period, and is set against it."""
    (hs, second), response = analysis.model.variables[:2], analysis.response
    columns = [
        ("Contour", ""),
        (f"Largest {hs.label}", ".2f"),
        (f"Associated {second.label}", ".2f"),
    ]
    if response:
        columns += [(f"Design {v.label}", ".2f") for v in (hs, second)]
        columns.append((f"Median response ({response.unit})", "auto"))
    columns.append(("Hs against this study (%)", "+z.1f"))
    periods = list(dict.fromkeys(contour.return_period for contour in analysis.overlays.values()))
    rows: list[list[Any]] = []
    unsound: set[tuple[int, int]] = set()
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
            point = (
                design_point(contour, response, search=analysis.searched_fractile)
                if response
                else None
            )
            design = [point.hs, point.period, point.response] if point else []
            unsound |= {(len(rows), j) for j in range(1, len(columns) - 1) if is_unsound}
            name += f", at {counted(period, 'year')}" if len(periods) > 1 else ""
            change = np.nan if is_unsound else 100 * (contour.hs.max() / top - 1)
            rows.append([name, *contour.top[:2], *design, change])
    title = f"Compared at {counted(periods[0], 'year')}" if len(periods) == 1 else "Compared"
    return Table(title, columns, rows, analysis.basis, frozenset(unsound))


def steepness_text(value: float) -> str:
    return f"1/{1 / value:.1f}" if value > 1e-4 else "–"


def return_period_text(value: float) -> str:
    """Two digits, which is more than a record can tell of so rare an event."""
    if not SHORTEST < value <= LONGEST:
        return f"over {LONGEST:,.0f}" if value > LONGEST else "inside all contours"
    return years(float(f"{value:.2g}"))


def marks_table(analysis: Analysis) -> Table:
    fractile, responses = percent(analysis.study.fractile), analysis.responses
    columns = [("Name", ""), *((v.label, ".2f") for v in analysis.model.variables[:2])]
    for name, response in responses.items():
        columns += [(f"{name}, {of} ({response.unit})", "auto") for of in ("median", fractile)]
    columns += [("Steepness", "auto"), ("Contour return period (years)", "auto")]
    rows = []
    for mark, state in zip(analysis.marks, marked_sea_states(analysis), strict=True):
        levels = [x for name in responses for x in state.responses.get(name, (None, None))]
        rarity = steepness_text(state.steepness), return_period_text(state.return_period)
        rows.append([mark.name, mark.hs, mark.period, *levels, *rarity])
    table = Table(
        "Your sea states", columns, rows, f"{analysis.basis}; {analysis.contours[0].method}"
    )
    is_doubted = condemns(analysis.curve_notes)
    return table.marking(lambda _, heading, __: is_doubted and heading.startswith("Contour"))


def bands_table(
    bands: Bands | None, model: JointModel, response: Response | None, basis: str
) -> Table:
    names = [f"Largest {model.variables[0].label}"]
    if response:
        names += [f"Design {v.label}" for v in model.variables]
        names.append(f"Median response ({response.unit})")
    rows = []
    repeats_the_tops = model.storms and not response
    for band in bands.bands if bands and not repeats_the_tops else ():
        intervals = [band.top] if band.design is None else [band.top, *band.design]
        cells = [f"{significant(low)} to {significant(high)}" for low, high in intervals]
        rows.append([band.return_period, *cells])
    columns = [RETURN_PERIOD, *((name, "auto") for name in names)]
    return Table(f"{percent(LEVEL)} confidence intervals", columns, rows, basis)
