"""The help's pages as HTML, with no script. `home` is the address of the app."""

from difflib import get_close_matches
from typing import Any

from jinja2 import Environment, PackageLoader

from components.manual.reading import Page, read_manual
from components.manual.search import search
from engine.errors import counted

_TEMPLATES = Environment(loader=PackageLoader("components.manual", "templates"), autoescape=True)


def contents(home: str) -> str:
    return _render("contents.html", home, title="Contents")


def article(home: str, page: Page) -> str:
    pages = [None, *read_manual().values(), None]
    before, _, after = pages[pages.index(page) - 1 :][:3]
    return _render("article.html", home, title=page.title, current=page, before=before, after=after)


def results(home: str, query: str) -> str:
    hits = search(read_manual().values(), query)
    count = counted(len(hits), "section")
    return _render("results.html", home, title="Search", query=query, hits=hits, count=count)


def not_found(home: str, name: str) -> str:
    pages = read_manual()
    alike = [pages[other] for other in get_close_matches(name.lower(), pages, cutoff=0.7)]
    return _render("not_found.html", home, title="No such page", name=name, alike=alike)


def _render(template: str, home: str, **content: Any) -> str:
    frame = {"home": home, "help": f"{home}help/", "pages": read_manual().values()}
    return _TEMPLATES.get_template(template).render(frame | content)
