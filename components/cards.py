"""A study's tables as cards, with links to download them."""

from typing import Any
from urllib.parse import urlencode

import dash
from dash import html

from components import widgets
from components.tables.named import NamedTable
from engine.errors import Note, without_flags
from services.analysis.analysis import Analysis
from services.store import loans


def download_url(analysis: Analysis, file: str, name: str = "") -> str:
    query = {"s": analysis.study.token()} | ({"name": name} if name else {})
    return dash.get_relative_path(f"/download/{file}?{urlencode(query)}")


def csv_link(analysis: Analysis, named: NamedTable, text: str = "CSV") -> Any:
    return widgets.link(text, download_url(analysis, f"{named.name}.csv"))


def table(analysis: Analysis, named: NamedTable, also: tuple[str, NamedTable] | None = None) -> Any:
    """Return a table's card with its CSV link. `also` is a further link's text and table."""
    may_list_rows = loans.may_list_rows(analysis.study)
    if named.lists_rows and not may_list_rows:
        return None
    tools = [csv_link(analysis, named)]
    if also and (may_list_rows or not also[1].lists_rows):
        tools.append(csv_link(analysis, also[1], also[0]))
    content = named(analysis)
    return widgets.table(content, tools, id=f"{named.name}-table") if content.rows else None


def offer(analysis: Analysis, path: str, *, is_older: bool, method: str) -> Any:
    """Offer the recommended methods to a study that keeps an earlier default."""
    if not (is_older and analysis.has_record):
        return None
    address = dash.get_relative_path(f"{path}?s={analysis.study.recommended().token()}")
    text = (
        f"This study uses {method}. The recommended model of storms holds better on unseen years."
    )
    link = html.A("Try the model of storms", href=address, className="action")
    return widgets.card(html.P([text, link], className="message"), id="offer")


def model_offer(analysis: Analysis, path: str) -> Any:
    is_older = analysis.study.model == "empirical"
    return offer(
        analysis, path, is_older=is_older, method="the empirical model, and keeps its numbers"
    )


def cyclones(decision: Note | None) -> Any:
    """Say what was decided about cyclones, and why. A caution stands among the checks instead."""
    if decision is None or decision.severity != "note":
        return None
    return widgets.card(html.P(without_flags(decision.text), className="message"), id="cyclones")
