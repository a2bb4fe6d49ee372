import pytest

from tests.released.second.interface import made_up_ndbc, serving_store
from tests.released.second.studies import released_store


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    return released_store(tmp_path_factory.mktemp("second"))


@pytest.fixture(scope="module")
def ndbc():
    with made_up_ndbc() as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        yield url


@pytest.fixture(scope="module")
def url(store, ndbc):
    """The address of a server that has just been started on the release's data folder."""
    with serving_store(store, ndbc) as server:
        yield server.url
