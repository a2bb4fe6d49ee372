"""The report's sections on the joint model."""

from functools import partial

from components.report.content import Chapter, Section, doubts
from components.results.model import figures, tables
from components.tables.named import built
from services.analysis.analysis import Analysis


def _model(a: Analysis) -> Section:
    printed, data = {"coefficients": tables.coefficients(a)}, built(a, tables.all_coefficients)
    printed |= {f"quantiles-{i}": grid for i, grid in enumerate(tables.quantile_grids(a.model), 1)}
    if a.ranking:
        printed["models-compared"] = tables.standings(a.ranking, a.source_label)
        data |= built(a, tables.whole_ranking)
    text = [a.ranking.verdict] if a.ranking else []
    return Section(text, printed, figures=partial(figures.diagnostics, a), data=data)


MODEL = Chapter(
    "model",
    "Joint model",
    _model,
    checks=lambda a: doubts(n for n in a.model_notes if n in a.design_notes),
    settings=lambda _: ["rank"],
)
DEPENDENCE = Chapter(
    "dependence",
    "Cross-check: measures of dependence",
    lambda a: Section(tables=built(a, tables.dependence)),
    usual=False,
)
