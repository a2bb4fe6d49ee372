"""Twenty users with a record each change a control every 2 to 5 s, while another repeats a heavy
edit, four ask for reports, and the health check is called five times a second.

python -m benchmarks.load [SECONDS] [--redis]

Each record is another 15 years of NDBC 44014. The heavy edit is on a Response page with five
variables, the spar and ten return periods. Afterwards, every contour that a user was sent is
computed again from that user's own files and settings.
"""

import itertools
import os
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from pathlib import Path

import numpy as np

from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.client import Client, OpenPage
from tests.support import PROGRAM, free_port, get, program, real, running, serving, wait_for

USERS = 20
HEAVY = {
    "variables": ["tp", "tz", "wind_speed", "ATMP"],
    "reading.extra": ["ATMP"],
    "response.kind": "spar",
    "return_periods": [1, 2, 5, 10, 25, 50, 100, 500, 1000, 10_000],
}


def work(page: OpenPage, seed: int, until: float) -> list[tuple[float, Study, float]]:
    rng, seen = random.Random(seed), []
    study = Study.from_token(page.memory["study"])
    while time.monotonic() + (pause := rng.uniform(2, 5)) < until:
        time.sleep(pause)
        years, percent = rng.randrange(10, 2000), rng.randrange(500, 990) / 10
        model = rng.choice([m for m in ("recommended", "dnv", "omae2020") if m != study.model])
        control, setting = rng.choice(
            [
                ({"return_periods": f"{years}, 10000"}, {"return_periods": (years, 10_000)}),
                ({"fractile": str(percent)}, {"fractile": percent / 100}),
                ({"model": model}, {"model": model}),
            ]
        )
        start, study = time.perf_counter(), study.updated(setting)
        page.change(**control)
        took, traces = time.perf_counter() - start, page.shown["contour-figure"]["figure"]["data"]
        assert (page.memory["status"], page.memory["banner"]) == ("current", ""), page.memory
        name = f"{study.return_periods[0]:,g} yr"
        seen.append((took, study, max(next(t["y"] for t in traces if t.get("name") == name))))
    return seen


def heavy_edits(page: OpenPage, until: float) -> int:
    """Five quick edits, a wait of ten seconds for the last, and again."""
    edits = 0
    while time.monotonic() < until:
        for _ in range(5):
            edits += 1
            page.send(surge_period=str(300 + edits))
            time.sleep(0.3)
        patience = min(time.monotonic() + 10, until)
        while time.monotonic() < patience and page.poll():
            time.sleep(0.3)
    return edits


def reports(client: Client, study: Study, until: float) -> list[float]:
    """As the page asks for them, one after another. The last may be left unfinished."""
    waits = []
    for years in itertools.count(20):
        start, wanted = time.monotonic(), study.updated({"return_periods": [years, 10_000]})
        while not client.download("report.html", wanted, ready="").json()["ready"]:
            if time.monotonic() > until:
                return waits
            time.sleep(0.4)
        assert f"{years} yr" in client.download("report.html", wanted).text
        waits.append(time.monotonic() - start)
        if time.monotonic() > until:
            return waits
    raise AssertionError


def health(url: str, until: float) -> list[float]:
    """Each on a new connection, as a monitor makes them."""
    waits = []
    while (start := time.monotonic()) < until:
        get(f"{url}/healthz")
        waits.append(time.monotonic() - start)
        time.sleep(0.2)
    return waits


@contextmanager
def through_redis(folder: str) -> Iterator[dict[str, str]]:
    port = str(free_port())
    env = {"SEACONTOUR_REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    start = [program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with running(start, cwd=folder) as store:
        wait_for(lambda: "Ready to accept" in store.log(), store)
        with running([PROGRAM, "worker", "--data-dir", folder], env=os.environ | env) as worker:
            yield env
            print(f"{worker.log().count('Traceback')} errors in the Celery worker")


def main(seconds: float, *, redis: bool) -> None:
    years = real("records/ndbc_44014/*")
    files: list[list[Path]] = [sorted(random.Random(k).sample(years, 15)) for k in range(USERS + 5)]
    with (
        tempfile.TemporaryDirectory() as folder,
        through_redis(folder) if redis else nullcontext({}) as env,
        serving(folder, SEACONTOUR_INLINE_MS="", **env) as server,
    ):
        clients = [Client(server.url) for _ in files]
        studies = [client.study_of(*own) for client, own in zip(clients, files, strict=True)]
        pages = [OpenPage(clients[k], "contours", studies[k]) for k in range(USERS)]
        heavy = OpenPage(clients[USERS], "response", studies[USERS])
        heavy.send(commands=[{"do": "set", "changes": HEAVY, "number": 1}])
        until = time.monotonic() + seconds
        with ThreadPoolExecutor(USERS + 6) as pool:
            edits, checks = (
                pool.submit(heavy_edits, heavy, until),
                pool.submit(health, server.url, until),
            )
            made = pool.map(reports, clients[-4:], studies[-4:], [until] * 4)
            seen = list(pool.map(work, pages, range(USERS), [until] * USERS))
            waits = [wait for own in made for wait in own]
        errors, stopped = (server.log().count(word) for word in ("Traceback", "stopped after"))
        assert heavy.memory["banner"] == "", heavy.memory["banner"]
    wrong = sum(
        abs(Analysis(study, own).contours[0].hs.max() / top - 1) > 1e-4
        for own, answers in zip(files, seen, strict=False)
        for _, study, top in answers
    )
    times = [took for answers in seen for took, _, _ in answers]
    median, high, longest = np.percentile(times, [50, 95, 100])
    print(f"{len(times)} changes, {errors} errors, {wrong} wrong results")
    print(f"Median {median:.2f} s, 95th percentile {high:.2f} s, longest {longest:.2f} s")
    print(f"Slowest of {len(checks.result())} health checks: {max(checks.result()):.2f} s")
    print(f"{edits.result()} heavy edits, {stopped} jobs stopped on this machine")
    print(f"{len(waits)} reports, after {', '.join(f'{wait:.0f}' for wait in waits)} s")


if __name__ == "__main__":
    given = [argument for argument in sys.argv[1:] if argument != "--redis"]
    main(float(given[0]) if given else 60, redis="--redis" in sys.argv)
