"""The recommended model on simulated 25-year records: the error of the best estimate of the top of
the contour, and how often its 90 % interval holds the truth.

python -m benchmarks.contour_accuracy [RECORDS OF EACH CLIMATE]
"""

import sys

import pandas as pd

import engine as e
from seacontour import largest_hs
from tests.engine.simulated_storms import CLIMATES

PERIODS = (100, 10_000)


def trials(count: int) -> pd.DataFrame:
    rows = []
    for number, (name, climate) in enumerate(CLIMATES.items()):
        for seed in range(1000 * number, 1000 * number + count):
            model = e.fit_joint(climate.record(seed))
            for years in PERIODS:
                top, truth = largest_hs(e.iform(model, years)), climate.level(years)
                assert top
                error = 100 * (top["best_estimate"] / truth - 1)
                held = 100 * (top["lower"] <= truth <= top["upper"])
                rows.append((climate.tail, name, years, error, abs(error), held))
    return pd.DataFrame(rows, columns=["tail", "climate", "years", "error", "size", "held"])


def main() -> None:
    found = trials(int(sys.argv[1]) if sys.argv[1:] else 60)
    summary = {"error": "median", "size": "median", "held": "mean"}
    for by in ("climate", "tail"):
        print(found.groupby([by, "years"], sort=False).agg(summary).unstack().round(1), end="\n\n")
    print(found.groupby("years").agg(summary).round(1))
    print(f"The intervals hold the truth in {found.held.mean():.1f} % overall.")


if __name__ == "__main__":
    main()
