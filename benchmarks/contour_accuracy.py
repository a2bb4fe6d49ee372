"""Score the recommended model's return value of Hs on simulated 25-year records.

For each tail this prints the value's error, how often it is truly exceeded over how often it
promises, how often its 90 % interval holds the truth, and how often the storms raise a caution.

python -m benchmarks.contour_accuracy [RECORDS OF EACH CLIMATE]
"""

import sys

import pandas as pd

import engine as e
from tests.engine.simulated_storms import CLIMATES

PERIODS = (100, 10_000)


def trials(count: int) -> pd.DataFrame:
    rows = []
    for number, (name, climate) in enumerate(CLIMATES.items()):
        for seed in range(1000 * number, 1000 * number + count):
            storms = e.fit_storms(climate.record(seed))
            doubted = 100 * any(note.level == "warning" for note in storms.notes)
            for years in PERIODS:
                level, truth = float(storms.curve.level(years)), climate.level(years)
                lower, upper = storms.curve.interval(years)
                error, held = 100 * (level / truth - 1), 100 * (lower <= truth <= upper)
                times = years * climate.rate_above(level)
                best = 100 * (float(storms.curve.level(years, best_estimate=True)) / truth - 1)
                scores = (error, abs(error), best, times, held, doubted)
                rows.append((climate.tail, name, years, *scores))
    names = ["tail", "climate", "years", "error", "size", "best error", "times", "held", "doubted"]
    return pd.DataFrame(rows, columns=names)


def main() -> None:
    found = trials(int(sys.argv[1]) if sys.argv[1:] else 60)
    summary = dict.fromkeys(("error", "size", "best error"), "median")
    summary |= dict.fromkeys(("times", "held", "doubted"), "mean")
    for by in ("climate", "tail"):
        table = found.groupby([by, "years"], sort=False).agg(summary).unstack()
        print(table.round(1).to_string(), end="\n\n")
    print(found.groupby("years").agg(summary).round(1))


if __name__ == "__main__":
    main()
