"""Tables of a joint model, and of models compared."""

import re
from dataclasses import astuple
from itertools import groupby
from typing import Any

from components.tables.column import Column, Limits, number_columns, text_columns
from components.tables.named import named
from components.tables.table import Table, percent
from engine.assessment.dependence import TAIL_SHARE
from engine.assessment.ranking import Ranking, Standing
from engine.errors import counted, without_flags
from engine.joint.model import JointModel, Term
from engine.variables import variable
from services.analysis.analysis import Analysis
from services.analysis.slow import RANKING

_QUANTILE = re.compile(r"(?:\w+\.)?q(\d.*)")  # such as hs.q97.7; the group is its percentage
_COUNTED_AT = 10  # years: the longest return period whose exceedances a record can count
_MEASURES = [
    Column("aic", "AIC above the least", None, ",.0f"),
    Column("parameters", "Parameters", None, "d"),
    *number_columns("%", ".1f", tail_error="Hs tail error", held_out_error="Held-out error"),
]


@named("model")
def all_coefficients(analysis: Analysis) -> Table:
    return coefficients(analysis, quantiles=True)


def coefficients(analysis: Analysis, *, quantiles: bool = False) -> Table:
    """Return a row for each coefficient, with or without the `quantiles` of any empirical part."""
    rows: list[list[Any]] = []
    for term in analysis.model.terms():
        left_out = {} if quantiles else _quantiles(term)
        pairs = [pair for pair in term.coefficients.items() if pair[0] not in left_out]
        if pairs or term.equation:
            rows += [[term.quantity, term.equation, *(pairs[0] if pairs else ("", ""))]]
            rows += [[term.quantity, "", *pair] for pair in pairs[1:]]
    columns = text_columns(quantity="Quantity", equation="Equation", coefficient="Coefficient")
    columns.append(Column("value", "Value", None, ".5g"))
    return Table("Equations and coefficients", columns, rows, analysis.basis)


def _quantiles(term: Term) -> dict[str, str]:
    """Return the percentage of each of the term's coefficients that is a quantile."""
    matches = map(_QUANTILE.fullmatch, term.coefficients)
    return {match[0]: match[1] for match in matches if match}


def quantile_grids(model: JointModel) -> list[Table]:
    """Return the quantiles of each empirical part, with a column for each percentage."""
    tables, later = [], list(model.terms())
    for percentages, run in groupby(model.terms(), _quantiles):
        terms = list(run)
        if percentages:
            # A conditional's rows do not name their variable, but its next coefficient does.
            names = (name for term in later for name in term.coefficients)
            name, of = next(
                (n, v) for n in names for v in model.variables if n.startswith(f"{v.key}.")
            )
            given = "" if name in percentages else " given Hs"
            columns = [Column(key, f"{p} %", None, ".4g") for key, p in percentages.items()]
            rows = [[t.quantity, *(t.coefficients[key] for key in percentages)] for t in terms]
            title = f"Quantiles of {of.symbol}{given} ({of.unit or '-'})"
            tables.append(Table(title, [Column("quantity", "Quantity"), *columns], rows))
        del later[: len(terms)]
    return tables


@named("dependence")
def dependence(analysis: Analysis) -> Table:
    labels = {"pearson": "Pearson's r", "kendall": "Kendall's τ", "spearman": "Spearman's ρ"}
    columns = number_columns(None, ".2f", **labels, upper="Upper tail", lower="Lower tail")
    rows = [
        [f"Hs and {symbol}, {whose}", *astuple(measure)]
        for symbol, both in analysis.dependence.items()
        for whose, measure in zip(("model", "data"), both, strict=False)
    ]
    basis = (
        "Upper and lower tail: the probability that one variable is in its highest or lowest "
        f"{percent(TAIL_SHARE)}, given that the other is. It is {TAIL_SHARE} for independent "
        "variables, and 1 for fully dependent ones."
    )
    return Table("Dependence", [Column("variables", "Variables"), *columns], rows, basis)


@named("ranking", waits_for=RANKING)
def whole_ranking(analysis: Analysis) -> Table:
    return standings(analysis.ranking, analysis.source_label, measures=True)


def standings(ranking: Ranking | None, label: str, *, measures: bool = False) -> Table:
    """Return a row for each model. The `measures` of fit play no part in their order."""
    if ranking is None:
        return Table("Models compared", [Column("model", "Model")], [], label)
    chosen, score = ranking.chosen, ranking.chosen.score
    assert score
    periods = score.return_periods.tolist()
    at = periods.index(_COUNTED_AT) if _COUNTED_AT in periods else -1
    expected = f"{periods[at]:g}-year exceedances ({score.years / periods[at]:.2g} expected)"
    columns = [
        Column("model", "Model"),
        Column("hs", "100-year Hs", "m", ".1f", return_period=100, rests_on=Limits(variable("hs"))),
        Column("overall_loss", "Overall loss", "%", ".1f"),
        *(Column("loss", f"{t:g}-year loss", "%", ".1f", return_period=t) for t in periods),
        Column("exceedances", expected, None, ".1f", return_period=periods[at]),
        Column("finding", "Finding"),
        *(_MEASURES if measures else ()),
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
    return Table("Models compared", columns, list(map(row, ranking.standings)), basis)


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
