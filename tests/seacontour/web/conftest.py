import pytest

from tests.client import Client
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
