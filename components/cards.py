"""A study's tables as cards, with links to download them."""

from typing import Any
from urllib.parse import urlencode

import dash
from dash import html

from components import widgets
from components.tables.catalogue import TABLES
from engine.errors import Note, without_flags
from services.analysis.analysis import Analysis
from services.store import loans

# The tables that list rows of a record, which a share link may withhold.
ROW_TABLES = ("dropped-rows", "peaks", "paired-peaks")


def download_url(analysis: Analysis, file: str, name: str = "") -> str:
    query = {"s": analysis.study.token()} | ({"name": name} if name else {})
    return dash.get_relative_path(f"/download/{file}?{urlencode(query)}")


def table(analysis: Analysis, name: str, also: tuple[str, str] | None = None) -> Any:
    """The table `name` with its CSV link. `also` is the text of a further link, and its table."""
    withheld = () if loans.may_list_rows(analysis.study) else ROW_TABLES
    if name in withheld:
        return None
    links = [link for link in (("CSV", name), also) if link and link[1] not in withheld]
    tools = [widgets.link(text, download_url(analysis, f"{to}.csv")) for text, to in links]
    content = TABLES[name](analysis)
    return widgets.table(content, tools, id=f"{name}-table") if content.rows else None


def offer(analysis: Analysis, path: str, *, is_older: bool, method: str) -> Any:
    """For a study that keeps an earlier default: a link to the same by the recommended methods."""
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
    """What was decided about cyclones, and why. As a doubt, it stands among the checks instead."""
    if decision is None or decision.severity != "note":
        return None
    return widgets.card(html.P(without_flags(decision.text), className="message"), id="cyclones")
