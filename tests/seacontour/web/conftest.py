import pytest

from tests.client import Client, OpenPage
from tests.support import serving


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with serving(folder) as process:
        process.folder = folder
        yield process


@pytest.fixture
def first(shared_server):
    return Client(shared_server.url)


@pytest.fixture
def second(shared_server):
    return Client(shared_server.url)


@pytest.fixture
def visit():
    """What an address hands to the browser: the page's memory, or else the text of its refusal."""

    def opened(client, search):
        page = OpenPage.__new__(OpenPage)
        page.client, page.name = client, "studies"
        page.callbacks = client.get("/_dash-dependencies").json()
        page.props = {"_pages_location": {"pathname": "/studies", "search": search}}
        page._collect(answer := page._call(lambda c: "_pages_content" in c["output"]))
        return page.memory if "studies-memory" in page.props else str(answer)

    return opened
