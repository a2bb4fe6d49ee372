"""A study's tables as cards, with links to download them."""

from typing import Any
from urllib.parse import urlencode

import dash

from components import widgets
from components.tables.catalogue import TABLES
from services.analysis.analysis import Analysis


def download_url(analysis: Analysis, file: str, name: str = "") -> str:
    query = {"s": analysis.study.token()} | ({"name": name} if name else {})
    return dash.get_relative_path(f"/download/{file}?{urlencode(query)}")


def table(analysis: Analysis, name: str, also: tuple[str, str] | None = None) -> Any:
    """The table `name` with its CSV link. `also` is the text of a further link, and its table."""
    links = [("CSV", name), *filter(None, [also])]
    tools = [widgets.link(text, download_url(analysis, f"{to}.csv")) for text, to in links]
    content = TABLES[name](analysis)
    return widgets.table(content, tools, id=f"{name}-table") if content.rows else None
