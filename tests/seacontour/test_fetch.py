"""Fetching a station, from a made-up NDBC on loopback. The live service is never called."""

import gzip
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.driver import Dashboard
from tests.client import Client
from tests.support import cli, cli_json, free_port, serving


def made_up_year(year):
    times = np.datetime64(f"{year}-01-01T00") + np.arange(300)
    rows = [
        f"{t.item():%Y %m %d %H} 00 {1 + i % 17 / 10:.2f} {7 + i % 5:.2f}"
        for i, t in enumerate(times)
    ]
    return gzip.compress("\n".join(["#YY MM DD hh mm WVHT DPD", *rows]).encode())


@pytest.fixture
def ndbc(monkeypatch):
    """`answers` has, by year, the bytes of a file, a status, or seconds to stall."""
    answers, asked = {year: made_up_year(year) for year in (2001, 2002, 2005)}, []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            known = self.path.startswith("/data/historical/stdmet/4100ah")
            answer = answers.get(int(self.path[-11:-7]), 404) if known else 404
            if isinstance(answer, float):
                return time.sleep(answer)
            self.send_response(answer if isinstance(answer, int) else 200)
            self.end_headers()
            return self.wfile.write(b"" if isinstance(answer, int) else answer)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        server.answers, server.asked = answers, asked
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("SEACONTOUR_NDBC_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


def fetch(ndbc, folder, *more, station="4100A"):
    return cli(
        "fetch", "ndbc", station, folder, "--base-url", ndbc.url, "--first-year", 2000, *more
    )


def test_the_years_arrive_with_progress_and_those_missing_are_named(ndbc, tmp_path):
    status, out, err = fetch(ndbc, tmp_path, "--last-year", 2006)
    assert status == 0 and "none for 2003 to 2004" in out and "[2/7] 2001: fetched" in err
    assert cli_json("inspect", *tmp_path.iterdir())["rows"] == 900


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (503, "503"),
        (1.3, "timed out"),
        (made_up_year(2002)[:-20], "not a whole"),
        (b"<html>", "not a whole"),
    ],
    ids=["status", "stall", "cut", "page"],
)
def test_a_failed_year_is_an_error_and_only_it_is_fetched_again(ndbc, tmp_path, answer, cause):
    ndbc.answers[2002] = answer
    status, _, err = fetch(ndbc, tmp_path, "--timeout", 1)
    assert status == 2 and "2002 could not be fetched" in err and cause in err
    assert sorted(path.name[6:10] for path in tmp_path.iterdir()) == ["2001", "2005"]
    ndbc.answers[2002], ndbc.asked[:] = made_up_year(2002), []
    assert len(json.loads(fetch(ndbc, tmp_path, "--json")[1])["files"]) == 3
    assert not [path for path in ndbc.asked if "2001" in path]


def test_bad_stations_and_a_server_that_is_down(ndbc, tmp_path):
    assert "no yearly files" in fetch(ndbc, tmp_path, station="99999")[2]
    assert "five letters" in fetch(ndbc, tmp_path, station="../x")[2]
    ndbc.url = f"http://127.0.0.1:{free_port()}"
    assert "Nothing could be fetched" in fetch(ndbc, tmp_path)[2]


def test_the_server_fetches_nothing_unless_that_is_switched_on(ndbc, tmp_path):
    with serving(tmp_path) as server:
        answer = Client(server.url).post("/api/fetch/ndbc", json={"station": "4100a"})
    assert answer.status_code == 403 and ndbc.asked == []


@pytest.mark.slow
def test_on_the_data_page(ndbc, tmp_path, browser):
    with serving(tmp_path, SEACONTOUR_FETCH="yes") as server:
        app = Dashboard(browser, server.url).open("/data")
        for station, outcome in (("12", "five letters"), ("4100a", "none for 2003 to 2004")):
            app.page.get_by_label("Or fetch an NDBC station").fill(station)
            app.page.keyboard.press("Enter")
            expect(app.page.locator("#fetch-ndbc")).to_contain_text(outcome)
        expect(app.page.locator("#data-summary")).to_contain_text("900")
        app.context.close()
