"""Finds the sections of the manual that hold every word of a query."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from components.manual.reading import Page, Section

_MOST_WORDS = 12
_EXCERPT = 240  # characters
_LEAD_IN = 60
_HEADING_WORTH = 10  # a match in a heading counts as this many in the text


@dataclass(frozen=True)
class Hit:
    """A matching section. `excerpt` alternates between plain text and the matched words."""

    page: Page
    section: Section
    excerpt: list[str]


def search(pages: Iterable[Page], query: str) -> list[Hit]:
    """Return the hits, best first. Words match as prefixes, so "storm" finds "storms"."""
    words = [word.strip("\"“”',?") for word in query.split()[:_MOST_WORDS]]
    patterns = [re.compile(rf"(?<![^\W_]){re.escape(word)}", re.I) for word in words if word]
    scored = [
        (score, Hit(page, section, _excerpt(section.text, patterns)))
        for page in pages
        for section in page.sections
        if (score := _score(section, patterns))
    ]
    return [hit for _, hit in sorted(scored, key=lambda pair: -pair[0])]


def _score(section: Section, patterns: Sequence[re.Pattern[str]]) -> int:
    """Score a section by its least-mentioned word, which gives 0 if any word is missing."""
    mentions = (
        _HEADING_WORTH * len(word.findall(section.title)) + len(word.findall(section.text))
        for word in patterns
    )
    return min(mentions, default=0)


def _excerpt(text: str, patterns: Sequence[re.Pattern[str]]) -> list[str]:
    """Return the passage that holds most of the words, split at each match."""

    def words_in_view(start: int) -> int:
        return sum(bool(word.search(text, start, start + _EXCERPT)) for word in patterns)

    any_word = re.compile(f"({'|'.join(word.pattern for word in patterns)})", re.I)
    starts = [
        text.rfind(" ", 0, max(0, found.start() - _LEAD_IN)) + 1
        for found in any_word.finditer(text)
    ]
    start = max(starts, key=words_in_view, default=0)
    end = text.find(" ", start + _EXCERPT)
    passage = text[start:] if end < 0 else f"{text[start:end]} …"
    return any_word.split(f"… {passage}" if start else passage)
