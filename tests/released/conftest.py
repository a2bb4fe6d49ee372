import pytest

from tests.released.results import USER_HEADER, User, stored_data
from tests.support import serving


@pytest.fixture(scope="module")
def owner(tmp_path_factory):
    """The owner of the version 1 data folder, on a server that has just been started on it."""
    data = stored_data(tmp_path_factory.mktemp("released"))
    with serving(data, SEACONTOUR_USER_HEADER=USER_HEADER) as server, User(server.url) as user:
        yield user
