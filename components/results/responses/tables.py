"""Tables of long-term levels, reliability and simulation campaigns."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from components.tables.column import AUTO, RETURN_PERIOD, Column, number_columns, variable_column
from components.tables.named import named
from components.tables.table import Table, percent, significant, years
from engine.design.long_term.campaign import SAME_STATE
from engine.design.long_term.levels import BY_STORMS, METHOD_NAMES
from engine.design.long_term.reliability import RAREST
from engine.errors import counted
from engine.numerics import Array
from engine.variables import variable
from services.analysis.analysis import Analysis

_SEEDS = 10
_MAIN_METHODS = "long_term", "contour_fractile", "contour_median"


def _methods(analysis: Analysis) -> dict[str, str]:
    """Return each method's name by its field of `Levels`, in the order that scripts rely on."""
    names = METHOD_NAMES | {
        "contour_fractile": f"Contour, {percent(analysis.study.fractile)} fractile",
        "inflated_contour": f"Inflated contour (α0² = {analysis.study.omission:g}), median",
    }
    return names | (BY_STORMS if analysis.model.storms else {})


def _by_method(
    analysis: Analysis, title: str, methods: Iterable[str], *, basis: bool = True
) -> Table:
    study, response = analysis.study, analysis.long_term.response
    names, found = _methods(analysis), analysis.long_term.comparison.levels
    rows = [[f"{names[k]} ({response.unit})", *(getattr(x, k) for x in found)] for k in methods]
    level = Column("level", "", None, AUTO, rests_on=analysis.design_notes)
    columns = [
        level.replace(label=counted(t, "year"), return_period=t) for t in study.return_periods
    ]
    text = f"{analysis.basis}; {response.label}" if basis else ""
    return Table(title, [Column("method", "Method"), *columns], rows, text)


@named("levels")
def all_methods(analysis: Analysis) -> Table:
    table = _by_method(analysis, "Response by each method", _methods(analysis))
    matching = [row.matching_fractile for row in analysis.long_term.comparison.levels]
    percents = [None if fractile is None else 100 * fractile for fractile in matching]
    last = ["Fractile at which the contour method matches the long-term level (%)", *percents]
    rows = [*table.rows, last, *_interval_rows(analysis)]
    return Table(table.title, table.columns, rows, table.basis)


def _interval_rows(analysis: Analysis) -> list[list[Any]]:
    """Return the two limits of the long-term level, or no rows if the model has no uncertainty."""
    stages = analysis.long_term
    known = [interval for interval in stages.intervals if interval]
    return [
        [f"Long-term level, {side} 90 % limit ({stages.response.unit})", *limits]
        for side, limits in zip(("lower", "upper"), zip(*known, strict=True), strict=False)
    ]


def main_methods(analysis: Analysis) -> Table:
    table = _by_method(analysis, "Long-term level and the contour method", _MAIN_METHODS)
    return Table(table.title, table.columns, [*table.rows, *_interval_rows(analysis)], table.basis)


def other_methods(analysis: Analysis) -> Table:
    others = [key for key in reversed(_methods(analysis)) if key not in _MAIN_METHODS]
    return _by_method(analysis, "The same response by other methods", others, basis=False)


@named("importance")
def importance(analysis: Analysis) -> Table:
    levels, checks = analysis.long_term.comparison.levels, analysis.curve_notes
    columns = [
        Column(k, variable(k).symbol, None, ".3f", rests_on=checks) for k in levels[0].importance
    ]
    own = Column(
        "omission", "Response (omission factor α0²)", None, ".3f", rests_on=analysis.design_notes
    )
    rows = [[row.return_period, *row.importance.values(), row.alpha0_sq] for row in levels]
    return Table("Importance factors α² at the design point", [RETURN_PERIOD, *columns, own], rows)


def probability(p: float) -> str:
    return f"under {RAREST:.0e}" if p < RAREST else f"{p:.2e}"


@named("reliability")
def reliability(analysis: Analysis) -> Table:
    found, spec, rows = analysis.long_term.reliability, analysis.study.reliability, {}
    unit = analysis.long_term.response.unit
    if found:
        result = found.failure
        whence = "as specified" if spec.capacity else "from the load and resistance factors"
        sampled = probability(result.sampled)
        sampled += f" ± {result.error:.1e}" if result.sampled >= RAREST else ""
        load = f"Load factor for an annual failure probability of {spec.target:g}"
        resistance = f"Resistance factor, with a coefficient of variation of {spec.cov:g}"
        rows = {
            f"100-year load ({unit})": significant(found.loads[100]),
            "Ratio of the 1,000-year to the 100-year load": f"{found.ratio:.3f}",
            load: f"{found.load_factor:.3f}",
            resistance: f"{found.resistance_factor:.3f}",
            f"Median capacity, {whence} ({unit})": significant(found.capacity),
            "Annual reliability index β": f"{result.beta:.3f}",
            "Annual failure probability by FORM": probability(result.form),
            "Annual failure probability by importance sampling": sampled,
        }
    value = Column("value", "Value", None, AUTO, rests_on=analysis.design_notes)
    columns = [Column("quantity", "Quantity"), value]
    return Table("Load factors and failure probability", columns, list(map(list, rows.items())))


@named("campaign")
def campaign(analysis: Analysis) -> Table:
    period, rounds = analysis.study.return_periods[0], analysis.long_term.campaign.rounds
    columns = [
        *number_columns(None, "d", round="Round", simulated="Sea states simulated"),
        Column("level", f"{years(period)}-year response", None, AUTO, return_period=period),
        Column("largest_share", "Largest contribution of one sea state", "%", ".1f"),
    ]
    rows = [[i, r.simulated, r.level, 100 * r.largest_share] for i, r in enumerate(rounds, 1)]
    return Table("Long-term response from your simulations", columns, rows)


@named("next-sea-states")
def next_sea_states(analysis: Analysis) -> Table:
    """Return the results so far, and then the new sea states with blank cells to fill in."""
    states, runs = analysis.long_term.campaign.waiting, analysis.long_term.runs
    maxima = np.full((len(states), _SEEDS), np.nan)
    if runs is not None:
        given = runs.values["maxima"]
        done = (np.abs(states[:, None] - runs.states) < SAME_STATE).all(axis=2).any(axis=1)
        maxima = np.vstack([given, np.full(((~done).sum(), given.shape[1]), np.nan)])
        states = np.vstack([runs.states, states[~done]])
    columns = list(map(variable_column, analysis.model.variables))
    columns += [Column("maximum", f"max{seed + 1}", None, "g") for seed in range(maxima.shape[1])]
    return Table("Sea states to simulate", columns, np.hstack([states, maxima]).tolist())


def waves(time: Array, elevation: Array) -> Table:
    rows = np.column_stack([time, np.round(elevation, 4)]).tolist()
    columns = (
        Column("time", "Time", "s", ".2f"),
        Column("elevation", "Simulated elevation", "m", ".4f"),
    )
    return Table("Simulated waves", columns, rows)
