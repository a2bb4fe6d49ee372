"""Time of the random-set sweep, and how often intervals cover the truth of simulated records.

python -m benchmarks.extremes
"""

import time

import numpy as np
from scipy import stats

import engine as e
from engine.extremes.classical.random_set import sweep
from tests.engine.extremes.daily_records import daily, storms
from tests.support import real

RECORDS = 500


def main() -> None:
    series = e.fit_peaks(e.read_record(real("records/ndbc_44014/*"))).series
    start = time.perf_counter()
    found = sweep(series, 100, 0.95)
    print(f"Sweep of {found.pareto.size} pairs on NDBC 44014: {time.perf_counter() - start:.2f} s")
    rng = np.random.default_rng(0)
    for shape in (-0.25, 0.0, 0.15):
        truth, covered = 5 + stats.genpareto.isf(1 / 500, shape, scale=1.5), np.zeros(2)
        for seed in range(RECORDS):
            spec = e.ExtremesSpec(threshold=5, resamples=400)
            peaks = e.fit_peaks(daily(storms(rng, shape=shape)), spec, seed=seed)
            low, high = np.transpose([peaks.profile_interval(100), peaks.bootstrap_interval(100)])
            covered += 100 / RECORDS * ((low <= truth) & (truth <= high))
        print(f"Shape {shape:5}: profile {covered[0]:.0f} %, bootstrap {covered[1]:.0f} % of 95 %")


if __name__ == "__main__":
    main()
