"""Gallery: the papers' examples, each with the published values beside ours."""

from typing import Any

import dash

from components import widgets
from components.forms.page import Page, View
from components.tables.table import Table
from services.analysis.analysis import Analysis
from services.analysis.gallery import EXAMPLES, Example

_COLUMNS = [("Quantity", ""), ("Published", "g"), ("Ours", "auto"), ("Difference (%)", "z.1f")]


def _card(example: Example) -> Any:
    rows = [
        [name, theirs, ours, 100 * (ours / theirs - 1)] for name, theirs, ours in example.values
    ]
    address = dash.get_relative_path(f"{example.page}?s={example.study.token()}")
    content = Table(example.title, _COLUMNS, rows, example.remark)
    return widgets.table(content, tools=[widgets.go("Open", address, example.title)])


def render(_: Analysis) -> View:
    cards = widgets.grid(*map(_card, EXAMPLES))
    return View({"gallery-content": [widgets.section("Examples from the papers"), cards]})


Page("gallery", [], render).register(__name__, path="/gallery")
