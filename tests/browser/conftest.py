import pytest

from tests.browser.driver import Dashboard
from tests.support import serving


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as process:
        yield process


@pytest.fixture
def app(browser, server):
    seen = len(server.log())
    dashboard = Dashboard(browser, server.url)
    yield dashboard
    dashboard.context.close()
    assert dashboard.problems == []
    assert "Traceback" not in server.log()[seen:]
