"""Slow pages and downloads as jobs, on a real server."""

import os
import re
import signal

import pytest
from playwright.sync_api import expect

from services.study.study import Study
from tests.browser.driver import Dashboard
from tests.client import Client, OpenPage
from tests.support import serving, wait_for

SITE = Study(source="site:northern-north-sea")
# Minutes of work, wherever it runs.
ENDLESS = Study(model="empirical", band=True, resamples=2000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Every stage is too slow for a request here."""
    with serving(
        tmp_path_factory.mktemp("jobs"), SEACONTOUR_INLINE_MS="1", SEACONTOUR_WORKERS="1"
    ) as process:
        yield process


def events(server, since, outcome):
    return re.findall(rf"Job (\w+ \w+) {outcome}", server.log()[since:])


def test_a_job_draws_the_same_page_and_equal_work_is_shared(server, shared_server):
    pages = [OpenPage(Client(server.url), "response", SITE) for _ in range(2)]
    seen = len(server.log())
    for page in pages:
        page.send(return_periods="7, 70")
        assert page.is_drawing and page.memory["status"] == "busy"
    for page in pages:
        page.change()
    plain = OpenPage(
        Client(shared_server.url), "response", SITE.updated({"return_periods": [7, 70]})
    )
    assert (
        pages[0].shown["response-content"]
        == pages[1].shown["response-content"]
        == plain.shown["response-content"]
    )
    assert pages[0].memory["status"] == "current" and len(events(server, seen, "started")) == 1


def test_one_user_cannot_take_every_slot_and_abandoned_work_stops(server):
    greedy, other, seen = Client(server.url), Client(server.url), len(server.log())
    studies = [ENDLESS.updated({"seed": seed}) for seed in (1, 2, 3)]

    def shares():
        return [greedy.download("bands.csv", study, ready="").json()["share"] for study in studies]

    wait_for(lambda: shares()[0])
    assert shares()[1:] == [None, None]
    report = SITE.updated({"return_periods": [50]})
    wait_for(lambda: shares() and other.download("report.html", report, ready="").json()["ready"])
    assert "Design sea states" in other.download("report.html", report).text
    wait_for(lambda: events(server, seen, "stopped") and not server.jobs(), seconds=30)
    assert [name.split()[0] for name in events(server, seen, "done")] == ["download"]


def test_superseded_work_stops(server):
    page = OpenPage(Client(server.url), "response", Study())
    seen, many = len(server.log()), ", ".join(map(str, range(101, 111)))
    page.send(response="spar", return_periods=many)
    wait_for(lambda: page.poll() and server.jobs())
    assert page.props["response-surge_period-box"]["hidden"] is False  # without waiting for it
    heavy = events(server, seen, "started")
    page.change(response="crest", return_periods="30")
    assert page.memory["status"] == "current" and "30 years" in str(page.shown)
    assert heavy == events(server, seen, "stopped")


@pytest.mark.slow
def test_the_browser_waits_for_a_page_and_a_download(server, browser):
    app = Dashboard(browser, server.url).open("/report", SITE)
    app.control("return_periods").fill("11, 33")
    app.page.keyboard.press("Enter")
    expect(app.page.locator(".job")).to_contain_text("before your last change")
    held = app.download(app.page.locator("#design-sea-states-table").get_by_role("link")).decode()
    assert [line.split(",")[0] for line in held.splitlines()[1:]] == ["11", "33"]
    assert [row[0] for row in app.settle().rows("design-sea-states")] == ["11", "33"]
    expect(app.page.locator(".job")).to_be_hidden()
    assert app.download(app.page.get_by_role("link", name="Workbook")).startswith(b"PK")
    app.context.close()
    assert app.problems == []


@pytest.mark.slow
def test_ctrl_c_during_a_job_prints_no_traceback(tmp_path):
    with serving(tmp_path) as server:
        page = OpenPage(Client(server.url), "contours", ENDLESS)
        wait_for(lambda: page.poll() and server.jobs())
        os.killpg(server.pid, signal.SIGINT)
        server.wait(30)
        assert "Traceback" not in server.log()
