"""Gallery: the papers' examples, each with a picture and the published values beside ours."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

import dash
from dash import html

from components import widgets
from components.forms.page import Page
from components.forms.view import View
from components.results.gallery.figures import HEIGHT, WIDTH, picture
from components.tables.column import AUTO, Column
from components.tables.table import Table, years
from services.analysis.analysis import Analysis
from services.analysis.gallery import EXAMPLES, Example

_COLUMNS = [
    Column("quantity", "Quantity"),
    Column("published", "Published", None, "g"),
    Column("ours", "Ours", None, AUTO),
    Column("difference", "Difference", "%", "z.1f"),
]


def _card(example: Example) -> Any:
    result = example.result
    rows = [
        [f"{v.quantity}, {years(v.return_period)} yr", v.published, v.ours, v.difference]
        for v in result.values
    ]
    address = dash.get_relative_path(f"{example.page}?s={example.study.token()}")
    content = Table(example.title, _COLUMNS, rows, example.remark)
    card = widgets.table(content, tools=[widgets.go("Open", address, example.title)])
    source = "data:image/svg+xml," + quote(picture(result), safe=' ,="/:')
    image = html.Img(src=source, alt=f"Plot of {example.title}", width=WIDTH, height=HEIGHT)
    card.children.insert(1, html.A(image, href=address, className="gallery-picture"))
    return card


def _agreement(examples: Sequence[Example]) -> str:
    def differences(*chosen: Example) -> list[float]:
        return [abs(value.difference) for example in chosen for value in example.result.values]

    close = differences(*(example for example in examples if not example.inconsistent))
    apart = differences(*(example for example in examples if example.inconsistent))
    sentence = (
        f"These {len(examples)} examples from the papers are computed afresh: {len(close)} "
        f"published values are reproduced to within {max(close):.1f} %"
    )
    if apart:
        sentence += (
            f", while {len(apart)} that do not follow from their paper's own equations differ by "
            f"up to {max(apart):.1f} %"
        )
    return f"{sentence}."


def render(_: Analysis) -> View:
    lead = widgets.card(
        html.P(_agreement(EXAMPLES), className="verdict"),
        html.P("Click a picture to open its example as a study.", className="basis"),
    )
    cards = html.Div([_card(example) for example in EXAMPLES], className="gallery")
    return View({"gallery-content": [lead, cards]})


Page("gallery", [], render).register(__name__, path="/gallery")
