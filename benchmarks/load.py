"""Twenty users with a record each, changing a control every 2 to 5 s while a bootstrap runs.

python -m benchmarks.load [SECONDS]

Each record is another 15 years of NDBC 44014. Afterwards, every contour that a user was sent is
computed again from that user's own files and settings.
"""

import itertools
import random
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.client import Client, OpenPage
from tests.support import real, serving

USERS = 20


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


def bootstrap(page: OpenPage, stop: threading.Event) -> int:
    for finished in itertools.count():
        page.change(model="empirical", band=True, resamples=str(2000 - finished))
        while page.poll():
            if stop.wait(0.4):
                return finished
    raise AssertionError


def main(seconds: float) -> None:
    years = real("records/ndbc_44014/*")
    files: list[list[Path]] = [sorted(random.Random(k).sample(years, 15)) for k in range(USERS + 1)]
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server:
        clients = [Client(server.url) for _ in files]
        pages = [
            OpenPage(c, "contours", c.study_of(*f)) for c, f in zip(clients, files, strict=True)
        ]
        stop, until = threading.Event(), time.monotonic() + seconds
        with ThreadPoolExecutor(USERS + 1) as pool:
            job = pool.submit(bootstrap, pages.pop(), stop)
            try:
                seen = list(pool.map(work, pages, range(USERS), [until] * USERS))
            finally:
                stop.set()
        errors = server.log().count("Traceback")
    wrong = sum(
        abs(Analysis(study, own).contours[0].hs.max() / top - 1) > 1e-4
        for own, answers in zip(files, seen, strict=False)
        for _, study, top in answers
    )
    times = [took for answers in seen for took, _, _ in answers]
    median, high, longest = np.percentile(times, [50, 95, 100])
    print(f"{len(times)} changes, {errors} errors, {wrong} wrong results")
    print(f"Median {median:.2f} s, 95th percentile {high:.2f} s, longest {longest:.2f} s")
    print(f"A bootstrap ran throughout; {job.result()} finished")


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 60)
