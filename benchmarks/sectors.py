"""How often unseen years pass the return values of eight sectors.

python -m benchmarks.sectors RECORD...    each a file, or a folder of one record's files
python -m benchmarks.sectors              simulated records, against their known truth
"""

import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from engine import Record, Site, fit_storms, read_record
from engine.extremes.storms.sectors import by_sector
from engine.numerics import Array
from tests.engine.simulated_storms import CLIMATES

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


def simulated() -> None:
    """Print the errors of three sectors, the last of which is sheltered and halves every sea."""
    shares, factors, periods = np.array([0.6, 0.25, 0.15]), np.array([1, 1, 0.5]), [100, 10_000]
    found = []
    for name, seed in product(("gamma", "Weibull", "exponential"), range(10)):
        climate = CLIMATES[name]
        record = climate.record(seed, hours=6)
        spells = np.random.default_rng(seed).choice(3, len(record) // 80 + 1, p=shares)
        sector = spells.repeat(80)[: len(record)]  # each lasts twenty days
        turned = {"direction": 90.0 * sector, "hs": record.hs * factors[sector]}
        record = replace(record, columns=record.columns | turned)
        parts = by_sector(fit_storms(record, site=Site(cyclones="no")), record, 4)
        for part, share, factor in zip(parts, shares, factors, strict=False):
            truth = factor * np.array([climate.level(years * share) for years in periods])
            assert part.curve
            lower, upper = part.curve.interval(np.array(periods)).T
            error = part.curve.level(np.array(periods)) / truth - 1
            found.append([error, (lower < truth) & (truth < upper)])
    means = 100 * np.reshape(found, (-1, 3, 2, 2)).mean(axis=0)
    for share, (errors, held) in zip(shares, means, strict=True):
        print(
            f"{share:.0%} of the time: errors {errors.round()} %, in the interval {held.round()} %"
        )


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
    if sys.argv[1:]:
        main([Path(argument) for argument in sys.argv[1:]])
    else:
        simulated()
