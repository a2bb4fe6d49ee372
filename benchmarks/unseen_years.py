"""Is a T-year contour exceeded once in T years that it was not fitted to? Ours and the peers', by
the shared scoring tool.

uv run --group peers python -m benchmarks.unseen_years
"""

import runpy
import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import virocon

import engine as e
from benchmarks.peers import fit_virocon, mhkit_pca
from tests.support import SHARED, real

PERIODS = (5, 20, 100)


def _hours(record: pd.DataFrame) -> float:
    return float(record["time"].diff().median() / pd.Timedelta(hours=1))


def ours(record: pd.DataFrame, **options: Any) -> list[np.ndarray]:
    model = e.fit_joint(e.read_record(record.iloc[:, :3]), **options)
    return [e.iform(model, years).points for years in PERIODS]


def by_virocon(preset: Any, record: pd.DataFrame) -> list[np.ndarray]:
    model, hours = fit_virocon(record.iloc[:, 1:3], preset), _hours(record)
    return [virocon.IFORMContour(model, hours / (8760 * years)).coordinates for years in PERIODS]


def by_mhkit(record: pd.DataFrame) -> list[np.ndarray]:
    hs, period = record.iloc[:, 1:3].to_numpy().T
    return [mhkit_pca(hs, period, _hours(record), years) for years in PERIODS]


def main() -> None:
    warnings.simplefilter("ignore")
    sys.path.append(str(SHARED / "tools"))
    score = runpy.run_path(str(SHARED / "tools/score_return_periods.py"))["score"]
    contourers = {
        "Seacontour recommended": ours,
        "Seacontour, best estimate": partial(ours, best_estimate=True),
        "Seacontour empirical": partial(ours, spec=e.EMPIRICAL),
        "virocon OMAE2020": partial(by_virocon, virocon.get_OMAE2020_Hs_Tz),
        "virocon DNV": partial(by_virocon, virocon.get_DNVGL_Hs_Tz),
        "MHKiT principal components": by_mhkit,
    }
    for name, contourer in contourers.items():
        try:
            print(name, score(real("*sites"), contourer).round(2).to_string(), sep="\n", flush=True)
        except (RuntimeError, ValueError) as error:
            print(f"{name} failed: {error}")


if __name__ == "__main__":
    main()
