"""Reads the manual's Markdown into pages. The README's table gives their order and titles."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit, urlunsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

# A wheel carries the README and docs/ inside this package; a clone has them at its root.
_PACKAGED = Path(__file__).with_name("text")
ROOT = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]

_README = "readme"
_LISTED = re.compile(r"^\| *\[(.+?)\]\(docs/([^/)]+)\.md\) *\|(.*)\|", re.M)
_BETWEEN = {"softbreak": " ", "hardbreak": " ", "td_close": "·", "th_close": "·"}
_MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
# What scrolls sideways must be reachable by keyboard.
_MARKDOWN.add_render_rule("table_open", lambda *_: '<div class="table" tabindex="0"><table>')
_MARKDOWN.add_render_rule("table_close", lambda *_: "</table></div>")


@dataclass(frozen=True)
class Section:
    """A heading, and the plain text down to the next."""

    level: int
    title: str
    anchor: str
    text: str


@dataclass(frozen=True)
class Page:
    name: str  # in its address
    title: str
    topic: str
    html: str
    sections: tuple[Section, ...]


@cache
def read_manual(root: Path = ROOT) -> dict[str, Page]:
    """Return the pages by name: those the README lists, others in `docs/`, then the README."""
    rows = _LISTED.findall((root / "README.md").read_text(encoding="utf-8"))
    listed = {name: (title, topic.strip()) for title, name, topic in rows}
    present = sorted(path.stem for path in (root / "docs").glob("*.md"))
    names = [name for name in dict.fromkeys([*listed, *present]) if name in present]
    pages = [_page(root, f"docs/{name}.md", name, *listed.get(name, ("", ""))) for name in names]
    about = _page(root, "README.md", _README, "About Seacontour", "Headline figures and limits")
    return {page.name: page for page in (*pages, about)}


def _page(root: Path, file: str, name: str, title: str, topic: str) -> Page:
    tokens = _MARKDOWN.parse((root / file).read_text(encoding="utf-8"))
    for token in tokens:
        _relink(token.children or [], posixpath.dirname(file))
    sections = tuple(_anchored_sections(tokens))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    html = html.replace("<pre>", '<pre tabindex="0">')
    return Page(name, title or (sections[0].title if sections else name), topic, html, sections)


def _anchored_sections(tokens: Sequence[Token]) -> Iterator[Section]:
    """Yield the sections, and set each heading token's id as a side effect."""
    starts = [i for i, token in enumerate(tokens) if token.type == "heading_open"]
    taken: set[str] = set()
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=False):
        heading, title = tokens[start], _plain(tokens[start + 1])
        anchor = _anchor(title, taken)
        taken.add(anchor)
        heading.attrSet("id", anchor)
        text = " ".join(" ".join(map(_plain, tokens[start + 2 : end])).split())
        yield Section(int(heading.tag[1]), title, anchor, text)


def _anchor(title: str, taken: set[str]) -> str:
    """Return the anchor that GitHub gives this heading, so that one link works in both places."""
    anchor = stem = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
    repeats = 0
    while anchor in taken:
        repeats += 1
        anchor = f"{stem}-{repeats}"
    return anchor


def _plain(token: Token) -> str:
    if token.children is not None:
        return "".join(map(_plain, token.children))
    if token.type in ("text", "code_inline", "fence", "code_block"):
        return token.content
    return _BETWEEN.get(token.type, "")


def _relink(inline: Sequence[Token], folder: str) -> None:
    """Point links and pictures at the help's own addresses. A link to a file that the help does
    not hold, such as source code, becomes plain text."""
    is_dead = False
    for token in inline:
        if token.type == "image":
            token.attrSet("src", _address(str(token.attrs["src"]), folder) or "")
        elif token.type == "link_open":
            address = _address(str(token.attrs["href"]), folder)
            token.hidden = is_dead = address is None
            token.attrSet("href", address or "")
        elif token.type == "link_close":
            token.hidden = is_dead


def _address(link: str, folder: str) -> str | None:
    """Return the link relative to `help/`, to suit any URL prefix; None if the help lacks it."""
    parts = urlsplit(link)
    if parts.scheme or parts.netloc or not parts.path:
        return link
    file = posixpath.normpath(posixpath.join(folder, parts.path)).lstrip("/")
    if file == "README.md":
        path = _README
    elif file == "docs":
        path = "./"
    elif file.startswith("docs/"):
        path = file.removeprefix("docs/").removesuffix(".md")
    else:
        return None
    return urlunsplit(parts._replace(path=path))
