"""Seacontour beside virocon, MHKiT and pyextremes, on benchmark dataset A.

uv run --group peers python -m benchmarks.peers

Nothing is cached. Each time is the median of several runs, taken in turn with the peer's. The
command fails if any pair of results disagrees.
"""

import gzip
import json
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyextremes
import virocon
from mhkit.wave.contours import environmental_contours

import engine as e
from engine.assessment.storm_bands import storm_band
from tests.support import PROGRAM, real

YEARS = 20
ALPHA = 1 / (YEARS * 8760)
_VIROCON_SCRIPT = """
import json, sys, virocon
data = virocon.read_ec_benchmark_dataset(sys.argv[1])
distributions, fits, _ = virocon.get_OMAE2020_Hs_Tz()
model = virocon.GlobalHierarchicalModel(distributions)
model.fit(data, fits)
contours = [virocon.IFORMContour(model, 1 / (years * 8760)) for years in (1, 20, 100)]
print(json.dumps({"contours": [{"hs": c.coordinates[:, 0].tolist()} for c in contours]}))
"""
# A child's peak memory starts at its parent's, so a small process stands in between.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def process(*command: object) -> tuple[float, tuple[float, list[float]]]:
    line = [sys.executable, "-S", "-c", _MEASURE, *map(str, command)]
    printed, cost = subprocess.run(line, capture_output=True, check=True).stdout.splitlines()
    seconds, memory = map(float, cost.split())
    return seconds, (memory, [max(c["hs"]) for c in json.loads(printed)["contours"]])


def race(title: str, ours: Callable, peer: Callable, runs: int, clock: Callable = timed) -> tuple:
    """Print the times, and give every result of each side."""
    pairs = [(clock(ours), clock(peer)) for _ in range(runs)]
    (own_times, own), (peer_times, theirs) = (
        zip(*side, strict=True) for side in zip(*pairs, strict=True)
    )
    a, b = statistics.median(own_times), statistics.median(peer_times)
    print(f"{title:46} ours {a:6.3f} s, peer {b:7.3f} s: {b / a:6.1f} times faster")
    return own, theirs


def agree(what: str, ours: Any, theirs: Any, tolerance: float) -> None:
    gap = float(np.max(np.abs(np.divide(ours, theirs) - 1)))
    print(f"    {what} within {100 * gap:.2f} %")
    if not gap <= tolerance:
        sys.exit(f"The results disagree: {ours} and {theirs}")


def reach(points: np.ndarray) -> np.ndarray:
    """How far a contour goes in five directions that each raise Hs, the period or both."""
    angles = np.radians([0, 15, 30, 60, 90])
    return (points[:, :2] @ [np.cos(angles), np.sin(angles)]).max(axis=0)


def fit_virocon(data: Any, preset: Callable = virocon.get_OMAE2020_Hs_Tz) -> Any:
    distributions, fits, _ = preset()
    model = virocon.GlobalHierarchicalModel(distributions)
    model.fit(data, fits)
    return model


def mhkit_pca(hs: np.ndarray, period: np.ndarray, hours: float, years: float) -> np.ndarray:
    found = environmental_contours(hs, period, 3600 * hours, years, "PCA")
    return np.c_[found["PCA_x1"], found["PCA_x2"]]


def whole_process(path: Path) -> None:
    options = ("--model", "omae2020", "--return-periods", 1, 20, 100, "--json")
    ours, theirs = race(
        "Whole process: read, fit, three contours",
        lambda: process(PROGRAM, "contour", path, *options),
        lambda: process(sys.executable, "-c", _VIROCON_SCRIPT, path),
        7,
        clock=lambda measured: measured(),
    )
    print(f"    peak memory ours {ours[0][0]:.0f} MiB, peer {theirs[0][0]:.0f} MiB")
    agree("largest Hs", ours[0][1], theirs[0][1], 0.01)
    race(
        "The same with the default model and its bands",
        lambda: process(PROGRAM, "contour", path, *options[2:]),
        lambda: process(sys.executable, "-c", _VIROCON_SCRIPT, path),
        7,
        clock=lambda measured: measured(),
    )


def contours(record: e.Record) -> None:
    data = np.c_[record.hs, record.period]
    (model, *_), (peer, *_) = race(
        "Fit omae2020", lambda: e.fit_joint(record, e.OMAE2020), lambda: fit_virocon(data), 7
    )
    agree(
        "IFORM contours",
        reach(e.iform(model, YEARS).points),
        reach(virocon.IFORMContour(peer, ALPHA).coordinates),
        0.01,
    )

    (own, *_), (theirs, *_) = race(
        "Highest density, 20 years, 0.05 grid",
        lambda: e.highest_density(model, YEARS),
        lambda: virocon.HighestDensityContour(peer, ALPHA, [(0, 20), (0, 20)], 0.05),
        3,
    )
    agree("contours", reach(own.points), reach(np.vstack(theirs.coordinates)), 0.01)

    ours, sampled = race(
        "Direct sampling, 20 years",
        lambda: e.direct_sampling(model, YEARS).points,
        lambda: virocon.DirectSamplingContour(peer, ALPHA).coordinates,
        3,
    )
    own_reach, peer_reach = (np.array([reach(p) for p in side]) for side in (ours, sampled))
    agree("contours", own_reach.mean(axis=0), peer_reach.mean(axis=0), 0.03)
    scatter = [np.ptp(side[:, 0]) for side in (own_reach, peer_reach)]
    print("    largest Hs varies between runs by {:.2f} m, peer {:.2f} m".format(*scatter))

    (own, *_), (theirs, *_) = race(
        "Principal components, fit and contour (MHKiT)",
        lambda: e.iform(e.fit_joint(record, e.ModelSpec(conditional="pca")), YEARS).points,
        lambda: mhkit_pca(record.hs, record.period, 1, YEARS),
        3,
    )
    agree("contours", reach(own), reach(theirs), 0.03)


def extremes(record: e.Record) -> None:
    def ours() -> list[float]:
        peaks = e.fit_peaks(record, e.ExtremesSpec(threshold=4, resamples=1000))
        peaks.bootstrap_interval(100)
        return [len(peaks.rows), peaks.model.level(100 * peaks.series.years / span)]

    def peer() -> list[float]:
        analysis = pyextremes.EVA(pd.Series(record.hs, pd.DatetimeIndex(record.time)))
        analysis.get_extremes("POT", threshold=4, r="48h")
        analysis.fit_model(distribution="genpareto")
        return [
            len(analysis.extremes),
            analysis.get_return_value(100, alpha=0.95, n_samples=1000)[0],
        ]

    span = np.ptp(record.time) / np.timedelta64(8760, "h")  # pyextremes counts gaps as time
    own, theirs = race("Peaks and 1,000 resamples (pyextremes)", ours, peer, 3)
    agree("peaks and 100-year level", own[0], theirs[0], 0.005)


def band() -> None:
    record = e.read_record(real("records/ndbc_44014/*"))

    def draw() -> object:
        model = e.fit_joint(record)
        return [storm_band(e.iform(model, years), None, 0.5) for years in (100, 10_000)]

    seconds = statistics.median(timed(draw)[0] for _ in range(7))
    print(f"{'Default contours and bands, NDBC 44014':46} ours {seconds:6.3f} s")


def main() -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.txt")
        path.write_bytes(gzip.decompress(real("records/benchmark_a_1996*")[0].read_bytes()))
        whole_process(path)
        record = e.read_record([path])
    contours(record)
    extremes(record)
    band()


if __name__ == "__main__":
    main()
