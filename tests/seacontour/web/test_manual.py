"""The help, on a server with a URL prefix."""

from functools import cache
from html.parser import HTMLParser
from urllib.parse import urldefrag, urljoin

import pytest

from tests.client import Client
from tests.support import ROOT, serving


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.ids, self.links = set(), set()
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.ids |= {value for name, value in attributes if name == "id"}
        self.links |= {value for name, value in attributes if name in ("href", "src", "action")}


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("help"), SEACONTOUR_URL_PREFIX="/sea/") as server:
        yield Client(f"{server.url}/sea")


def test_every_link_anchor_and_picture_is_there(reader):
    @cache
    def fetch(url):
        answer = reader.get(url.removeprefix(reader.url), allow_redirects=False)
        assert answer.status_code == 200, url
        is_help = "/help/" in url and "text/html" in answer.headers["Content-Type"]
        return Parsed(answer.text if is_help else "")

    waiting, seen = [f"{reader.url}/help/", f"{reader.url}/help/?q=storm"], set()
    while waiting:
        page = waiting.pop()
        for link in (link for link in fetch(page).links if "://" not in link):
            url, anchor = urldefrag(urljoin(page, link))
            assert url.startswith(f"{reader.url}/"), (page, link)
            assert not anchor or anchor in fetch(url).ids, (page, link)
            if url not in seen:
                seen.add(url)
                waiting.append(url)
    assert {f"{reader.url}/help/{path.stem}" for path in ROOT.glob("docs/*.md")} <= seen
    assert any(url.endswith(".png") for url in seen)


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("pages/[a-z]*.py")))
def test_each_page_of_the_app_has_its_part(reader, name):
    answer = reader.get(f"/help/for/{name}")
    url, anchor = urldefrag(answer.url)
    assert answer.status_code == 200 and "<article>" in answer.text
    assert url.startswith(f"{reader.url}/help/")
    assert not anchor or anchor in Parsed(answer.text).ids


@pytest.mark.parametrize(
    ("typed", "meant"), [("", "/"), ("/Data", "/data"), ("/data.md", "/data"), ("/data/", "/data")]
)
def test_near_addresses_redirect_without_naming_a_host(reader, typed, meant):
    answer = reader.get(f"/help{typed}", allow_redirects=False)
    assert answer.headers["Location"] == f"/sea/help{meant}"


@pytest.mark.parametrize(
    "path", ["modls", "for/modls", "images/modls.png", "images", "..%2Fapp.py"]
)
def test_an_unknown_page_offers_the_others(reader, path):
    answer = reader.get(f"/help/{path}")
    assert answer.status_code == 404 and "The manual has no page called" in answer.text
    assert "/sea/help/tutorial" in Parsed(answer.text).links
    assert ("Did you mean" in answer.text) == path.endswith("modls")


@pytest.mark.parametrize("path", ['/help/?q="><i id=mine>', '/help/"><i id=mine>'])
def test_a_users_words_stay_text(reader, path):
    text = reader.get(path).text
    assert "&lt;i id=mine&gt;" in text and "mine" not in Parsed(text).ids
