"""Tables of a joint model, and of models compared."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from itertools import groupby
from typing import Any

from components.tables.table import Table, percent
from engine.assessment.dependence import TAIL_SHARE, Dependence
from engine.assessment.ranking import Ranking, Standing
from engine.assessment.soundness import is_unsound
from engine.errors import counted, without_flags
from engine.joint.model import JointModel, Term
from engine.variables import variable

_QUANTILE = re.compile(r"(?:\w+\.)?q(\d.*)")  # such as hs.q97.7; the group is its percentage
_COUNTED_AT = 10  # years: the longest return period whose exceedances a record can count
_HS_100 = "100-year Hs (m)"
_MEASURES = [
    ("AIC above the least", ",.0f"),
    ("Parameters", "d"),
    ("Hs tail error (%)", ".1f"),
    ("Held-out error (%)", ".1f"),
]


def model_table(model: JointModel, basis: str, *, quantiles: bool = True) -> Table:
    """One row for each coefficient, with or without the `quantiles` of any empirical part."""
    rows: list[list[Any]] = []
    for term in model.terms():
        left_out = {} if quantiles else _quantiles(term)
        named = [pair for pair in term.coefficients.items() if pair[0] not in left_out]
        if named or term.equation:
            rows += [[term.quantity, term.equation, *(named[0] if named else ("", ""))]]
            rows += [[term.quantity, "", *pair] for pair in named[1:]]
    columns = [("Quantity", ""), ("Equation", ""), ("Coefficient", ""), ("Value", ".5g")]
    return Table("Equations and coefficients", columns, rows, basis)


def _quantiles(term: Term) -> dict[str, str]:
    """The percentage of each of its coefficients that is a quantile."""
    matches = map(_QUANTILE.fullmatch, term.coefficients)
    return {match[0]: match[1] for match in matches if match}


def quantile_tables(model: JointModel) -> list[Table]:
    """The quantiles of each empirical part as a grid, with a column for each percentage."""
    tables, title = [], ""
    for percentages, run in groupby(model.terms(), _quantiles):
        terms = list(run)
        if not percentages:
            title = terms[-1].quantity  # a conditional's heading comes just before its rows
            continue
        title = terms[0].quantity.partition(":")[0] if terms[0].equation else title
        unit = next(v.unit for v in model.variables if f"{title} ".startswith(f"{v.symbol} "))
        columns = [("Quantity", ""), *((f"{share} %", ".4g") for share in percentages.values())]
        rows = [[t.quantity, *(t.coefficients[name] for name in percentages)] for t in terms]
        tables.append(Table(f"Quantiles of {title} ({unit or '-'})", columns, rows))
    return tables


def dependence_table(measures: Mapping[str, Sequence[Dependence]]) -> Table:
    names = "Pearson's r", "Kendall's τ", "Spearman's ρ", "Upper tail", "Lower tail"
    rows = [
        [f"Hs and {symbol}, {whose}", *astuple(measure)]
        for symbol, both in measures.items()
        for whose, measure in zip(("model", "data"), both, strict=False)
    ]
    basis = (
        "Upper and lower tail: the probability that one variable is in its highest or lowest "
        f"{percent(TAIL_SHARE)}, given that the other is. It is {TAIL_SHARE} for independent "
        "variables, and 1 for fully dependent ones."
    )
    return Table("Dependence", [("Variables", ""), *((name, ".2f") for name in names)], rows, basis)


def ranking_table(ranking: Ranking | None, label: str, *, measures: bool = True) -> Table:
    """One row for each of the ranking's standings, with or without the `measures` of fit that play
    no part in the order."""
    if ranking is None:
        return Table("Models compared", [("Model", "")], [], label)
    chosen, score = ranking.chosen, ranking.chosen.score
    assert score
    periods = score.return_periods.tolist()
    at = periods.index(_COUNTED_AT) if _COUNTED_AT in periods else -1
    columns = [
        ("Model", ""),
        (_HS_100, ".1f"),
        ("Overall loss (%)", ".1f"),
        *((f"{years:g}-year loss (%)", ".1f") for years in periods),
        (f"{periods[at]:g}-year exceedances ({score.years / periods[at]:.2g} expected)", ".1f"),
        ("Finding", ""),
    ]
    least = min(standing.aic for standing in ranking.scored.values())

    def row(s: Standing) -> list[Any]:
        scores: list[Any] = [None] * (len(periods) + 2)
        if s.score:
            scores = [100 * s.loss, *(100 * s.score.losses).tolist(), float(s.score.exceeded[at])]
        fit = [s.aic - least, s.parameters or None, 100 * s.tail_error, 100 * s.held_out_error]
        return [s.name, s.hs_100, *scores, _finding(s, chosen), *(fit if measures else ())]

    basis = (
        f"{label}; IFORM contours fitted to half of the record, against the storms of the other "
        "half, for Hs and three typical responses. Less loss is better: a contour that is 1 % too "
        "high adds up to 1, and each storm outside it adds its excess in per cent, times the "
        "return period over the record's length."
    )
    table = Table("Models compared", columns, list(map(row, ranking.standings)), basis)
    table = replace(table, columns=columns + _MEASURES) if measures else table
    return table.marking(
        lambda _, heading, hs: heading == _HS_100 and is_unsound(variable("hs"), hs, 100, None)
    )


def _finding(standing: Standing, chosen: Standing) -> str:
    if standing.failure:
        return f"Not scored. {without_flags(standing.failure)}"
    if standing is chosen:
        return "Suggested"
    if standing.against(chosen) == "worse":
        return "Clearly worse"
    if worse := standing.worse_at(chosen):
        return f"Worse at {counted(worse[-1], 'year')}"
    return "Within the noise"
