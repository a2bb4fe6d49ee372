"""How often unseen years pass the return values of eight sectors.

python -m benchmarks.sectors RECORD...    each a file, or a folder of one record's files
"""

import sys
from pathlib import Path

import numpy as np

from engine import Record, fit_storms, read_record
from engine.extremes.storms.sectors import by_sector
from engine.numerics import Array

RETURN_PERIODS = np.array([1.0, 5.0, 20.0, 100.0])


def in_unseen_years(record: Record) -> tuple[Array, Array]:
    """By return period, the storms that pass a sector's value, and how many were promised. The
    values are fitted to the odd years and tried on the even ones, and then the other way round."""
    is_odd = record.times("This check").astype("datetime64[Y]").astype(int) % 2 == 1
    halves = record.take(is_odd), record.take(~is_odd)
    sectors = [by_sector(fit_storms(half), half, 8) for half in halves]
    seen, promised = np.zeros((2, len(RETURN_PERIODS)))
    for side in (0, 1) if all(sectors) else ():
        unseen = halves[1 - side]
        years = (unseen.observed_years or 0) * np.isfinite(unseen["direction"]).mean()
        for fitted, tried in zip(sectors[side], sectors[1 - side], strict=True):
            if fitted.curve:
                levels = fitted.curve.level(RETURN_PERIODS)
                seen += (tried.peaks.values[:, None] > levels).sum(axis=0)
                promised += np.where(np.isfinite(levels), years / RETURN_PERIODS, 0)
    return seen, promised


def main(paths: list[Path]) -> None:
    counts = {
        path.name: in_unseen_years(read_record(sorted(path.iterdir()) if path.is_dir() else [path]))
        for path in paths
    }
    seen, promised = np.sum(list(counts.values()), axis=0)
    print("Record", *(f"{years:g} years" for years in RETURN_PERIODS), sep=" | ")
    for name, pair in (counts | {"All": (seen, promised)}).items():
        print(name, *(f"{a:.0f} of {b:.1f}" for a, b in zip(*pair, strict=True)), sep=" | ")


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
