"""The comparison of models as one card, in which a click on a row uses that model."""

from typing import Any

from dash import html

from components import widgets
from components.cards import csv_link
from components.results.model import tables
from engine.assessment.ranking import Ranking, Standing
from services.analysis.analysis import Analysis


def comparison(analysis: Analysis, ranking: Ranking, control_id: str) -> Any:
    """Show the ranking. A click on a row sets the Model menu, which has the id `control_id`."""
    table = tables.standings(ranking, analysis.source_label)
    kinds = ["number" if spec else "" for _, spec in table.columns]

    def row(i: int, standing: Standing, cells: list[str]) -> Any:
        in_use = standing.key == analysis.study.model
        hint = "This model is in use" if in_use else "Use this model"
        button = widgets.setter(standing.name, hint, control_id, value=standing.key)
        # A read-only study hides the button, and shows this name in its place.
        data: dict[str, Any] = {"data-name": standing.name}
        name = html.Th(button, scope="row", **data)
        rest = [
            html.Td(cell, className="number unsound" if (i, j) in table.unsound else kinds[j])
            for j, cell in enumerate(cells[1:], 1)
        ]
        marks: dict[str, Any] = {"aria-current": "true"} if in_use else {}
        return html.Tr([name, *rest], key=standing.key, **marks)

    head = [
        html.Th(text, scope="col", className=kind)
        for text, kind in zip(table.headings, kinds, strict=True)
    ]
    rows = map(row, range(len(table.rows)), ranking.standings, table.cells)
    # The download is of a study that asks for the comparison, which this one may no longer do.
    asking = analysis.varied(analysis.study.updated({"rank": True}))
    tools = [widgets.copy_table(), csv_link(asking, tables.whole_ranking)]
    body = html.Table([html.Thead(html.Tr(head)), html.Tbody(list(rows))], className="comparison")
    return widgets.card(
        html.Div([html.H2(table.title), html.Div(tools)], className="card-head"),
        html.P(ranking.verdict, className="message"),
        html.Div(body, className="comparison-frame"),
        html.P(table.basis, className="basis"),
        id="ranking-table",
    )
