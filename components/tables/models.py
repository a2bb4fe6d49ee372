"""Tables of a joint model, and of models compared."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

from components.tables.table import Table, percent
from engine.assessment.dependence import TAIL_SHARE, Dependence
from engine.assessment.ranking import Ranking
from engine.joint.model import JointModel


def model_table(model: JointModel, basis: str) -> Table:
    rows = [
        [t.quantity, t.equation, ", ".join(f"{k} = {v:.5g}" for k, v in t.coefficients.items())]
        for t in model.terms()
    ]
    return Table("Model", [("Quantity", ""), ("Equation", ""), ("Coefficients", "")], rows, basis)


def dependence_table(measures: Mapping[str, Sequence[Dependence]]) -> Table:
    names = "Pearson's r", "Kendall's τ", "Spearman's ρ", "Upper tail", "Lower tail"
    rows = [
        [f"Hs and {symbol}, {whose}", *astuple(measure)]
        for symbol, both in measures.items()
        for whose, measure in zip(("model", "data"), both, strict=False)
    ]
    basis = (
        f"A tail measure is the chance that one is in its outer {percent(TAIL_SHARE)}, given that "
        f"the other is: {TAIL_SHARE} if they are independent, and 1 if they move as one."
    )
    return Table("Dependence", [("Variables", ""), *((name, ".2f") for name in names)], rows, basis)


def ranking_table(ranking: Ranking | None, label: str) -> Table:
    columns = [
        ("Model", ""),
        ("Held-out error (%)", ".1f"),
        ("Hs tail error (%)", ".1f"),
        ("AIC above the least", ",.0f"),
        ("Parameters", "d"),
    ]
    standings = ranking.standings if ranking else ()
    least = min((s.aic for s in standings if not s.failure), default=0)
    rows = [
        [
            f"{s.name}: {s.failure}" if s.failure else s.name,
            100 * s.held_out_error,
            100 * s.tail_error,
            s.aic - least,
            s.parameters or None,
        ]
        for s in standings
    ]
    return Table("Models compared", columns, rows, label)
