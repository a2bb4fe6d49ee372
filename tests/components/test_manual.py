"""Reading and searching a made-up manual."""

import pytest

from components.manual.reading import read_manual
from components.manual.search import search

README = """# App

| Page | Topic |
|---|---|
| [Waves](docs/waves.md) | Sea states |
| [Buoys](docs/buoys.md) | Records |
"""
WAVES = """# On waves

[A](buoys.md#drift) [B](../README.md#app) [the `code`](../engine/errors.py) [C](#hs)
[D](https://example.org/a.md) ![E](../docs/images/a.png)

## 1. What's `Hs`, at 90 %?

A storm moves a buoy.

## Notes

```sh
# not a heading
```

## Notes

| Name | Unit |
|---|---|
| kurtosis | none |

## Größe α0
"""


@pytest.fixture
def pages(tmp_path):
    (tmp_path / "docs").mkdir()
    files = {
        "README.md": README,
        "docs/waves.md": WAVES,
        "docs/buoys.md": "# Buoys\n\n## Storms\n\nThey drift. Use `--band` (often).\n",
        "docs/added.md": "# A new page\n\nNo brainstorm.\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return read_manual(tmp_path)


def test_the_readme_gives_order_and_titles_and_an_unlisted_page_follows(pages):
    assert [(page.name, page.title, page.topic) for page in pages.values()][:3] == [
        ("waves", "Waves", "Sea states"),
        ("buoys", "Buoys", "Records"),
        ("added", "A new page", ""),
    ]


def test_anchors_are_githubs(pages):
    anchors = ["on-waves", "1-whats-hs-at-90-", "notes", "notes-1", "größe-α0"]
    assert [section.anchor for section in pages["waves"].sections] == anchors
    assert all(f'id="{anchor}"' in pages["waves"].html for anchor in anchors)


def test_links_stay_in_the_help_or_become_words(pages):
    html = pages["waves"].html
    assert '<a href="buoys#drift">A</a> <a href="readme#app">B</a> the <code>code</code> <a' in html
    assert '<a href="#hs">' in html and '<a href="https://example.org/a.md">' in html
    assert '<img src="images/a.png" alt="E"' in html
    assert '<a href="waves">Waves</a>' in pages["readme"].html


@pytest.mark.parametrize(
    ("query", "anchors"),
    [
        ("STORM", ["storms", "1-whats-hs-at-90-"]),
        ("storm moves", ["1-whats-hs-at-90-"]),
        ('"kurtosis"', ["notes-1"]),
        ("--band (often", ["storms"]),
        ("storm kurtosis", []),
        (".*", []),
        ('""', []),
    ],
)
def test_search_finds_sections_with_every_word_and_headings_first(pages, query, anchors):
    assert [hit.section.anchor for hit in search(pages.values(), query)] == anchors


def test_an_excerpt_marks_what_was_found(pages):
    (hit,) = search(pages.values(), "moves STORM")
    assert hit.excerpt == ["A ", "storm", " ", "moves", " a buoy."]
