"""Routes of the help: the manual's pages, its pictures and its search."""

from flask import Blueprint, redirect, request, send_from_directory, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from components.manual import html
from components.manual.reading import ROOT, read_manual
from services.store.configuration import configuration

manual = Blueprint("manual", __name__)

# The part of the manual that explains each page of the app.
PARTS = {
    "data": "data",
    "calibration": "calibration",
    "model": "models#how-to-choose",
    "contours": "workbench",
    "response": "responses",
    "extremes": "extremes",
    "criteria": "criteria",
    "report": "report",
    "present": "workbench#the-figure",
    "gallery": "validation#published-values",
    "studies": "sharing",
}


@manual.get("")
def without_slash() -> ResponseReturnValue:
    # Flask's own redirect names a scheme and a host, which are wrong behind a proxy.
    return redirect(url_for(".contents"))


@manual.get("/")
def contents() -> ResponseReturnValue:
    """Show the table of contents, or the search results if the query has `q`."""
    home, query = configuration().url_prefix, request.args.get("q", "").strip()
    return html.results(home, query) if query else html.contents(home)


@manual.get("/for/<name>")
def part_for(name: str) -> ResponseReturnValue:
    return redirect(url_for(".contents") + PARTS[name]) if name in PARTS else _not_found(name)


@manual.get("/<path:name>")
def page_or_picture(name: str) -> ResponseReturnValue:
    pages = read_manual()
    if name in pages:
        return html.article(configuration().url_prefix, pages[name])
    if (meant := name.lower().rstrip("/").removesuffix(".md")) in pages:
        return redirect(url_for(".page_or_picture", name=meant))
    try:
        return send_from_directory(ROOT / "docs", name)
    except NotFound:
        return _not_found(name)


def _not_found(name: str) -> ResponseReturnValue:
    return html.not_found(configuration().url_prefix, name), 404
