"""Gallery: the papers' examples, each with the published values beside ours."""

import dash
from dash import html

from components import widgets
from pages._page import Page, View
from services.analysis import Analysis
from services.gallery import EXAMPLES


def render(_: Analysis) -> View:
    cards = []
    for example in EXAMPLES:
        address = dash.get_relative_path(f"{example.page}?s={example.study.token()}")
        cards.append(
            widgets.table(example.table, tools=[widgets.go("Open", address, example.title)])
        )
    return View(
        {"gallery-content": [widgets.section("Examples from the papers"), widgets.grid(*cards)]}
    )


PAGE = Page(
    "gallery",
    [],
    lambda: [html.Div(id="gallery-content", className="stack")],
    {"gallery-content": "children"},
    render,
)
PAGE.register(__name__, path="/gallery", order=8)
