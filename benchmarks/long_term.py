"""The long-term response of simulated 25-year records, against 10,000 years of the same climate.

python -m benchmarks.long_term [RECORDS OF EACH CLIMATE]
"""

import sys

import numpy as np
import pandas as pd

import engine as e
from engine.design.long_term.integral import Lattices, converge
from engine.design.long_term.intervals import level_intervals
from engine.design.long_term.storm_duration import per_event, uncalibrated
from seacontour import build_response
from tests.engine.design.counted_levels import SEAS, counted_levels

PERIODS = (1, 10, 100, 10_000)
NATURAL_PERIODS = (5, 8, 14, 22)
TRUE_YEARS, CHUNK = 10_000, 200


def truth(sea: str) -> np.ndarray:
    records = (SEAS[sea](10**6 + i, CHUNK) for i in range(TRUE_YEARS // CHUNK))
    return counted_levels(records, NATURAL_PERIODS, PERIODS)


def trials(sea: str, count: int, true: np.ndarray) -> list[tuple]:
    responses = [
        build_response("oscillator", natural_period=period, damping=0.1)
        for period in NATURAL_PERIODS
    ]
    rows = []
    for seed in range(count):
        model = e.fit_joint(SEAS[sea](1000 * list(SEAS).index(sea) + 500 + seed, 25))
        lattices = Lattices(model)
        for natural, response, levels in zip(NATURAL_PERIODS, responses, true, strict=True):
            in_event = per_event(model, response, lattices)
            before, after = (
                np.array(converge(model, each, PERIODS, lattices).levels)
                for each in (uncalibrated(model, response), in_event)
            )
            lower, upper = np.transpose(level_intervals(lattices, in_event, PERIODS, after))
            held = (lower <= levels) & (levels <= upper)
            columns = 100 * (before / levels - 1), 100 * (after / levels - 1), 100 * held
            rows += [(sea, natural, *row) for row in zip(PERIODS, *columns, strict=True)]
    return rows


def summarise(rows: list[tuple]) -> None:
    names = ["sea", "oscillator", "years", "uncalibrated", "error", "held"]
    found = pd.DataFrame(rows, columns=names)
    found = found.assign(uncalibrated_size=found.uncalibrated.abs(), size=found.error.abs())
    summary = dict.fromkeys(["uncalibrated", "error", "uncalibrated_size", "size"], "median")
    for by in (["sea", "years"], ["oscillator", "years"], ["years"]):
        table = found.groupby(by, sort=False).agg(summary | {"held": "mean"})
        print(table.round(1).to_string(), end="\n\n")


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 15
    summarise([row for sea in SEAS for row in trials(sea, count, truth(sea))])
