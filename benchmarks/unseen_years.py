"""Scores on years that a model was not fitted to, ours and the peers', by the shared scoring tool.

uv run --group peers python -m benchmarks.unseen_years
"""

import runpy
import warnings
from functools import partial
from typing import Any

import numpy as np
import virocon

from benchmarks.peers import fit_virocon, mhkit_pca
from tests.support import PROGRAM, SHARED

TOOL = runpy.run_path(str(SHARED / "tools/score_contours.py"))
PERIODS = TOOL["RETURN_PERIODS"]


def by_virocon(preset: Any, record: Any, hours: float) -> list[np.ndarray]:
    model = fit_virocon(record.iloc[:, 1:3], preset)
    return [virocon.IFORMContour(model, hours / (8760 * years)).coordinates for years in PERIODS]


def by_mhkit(record: Any, hours: float) -> list[np.ndarray]:
    return [mhkit_pca(*record.iloc[:, 1:3].to_numpy().T, hours, years) for years in PERIODS]


def main() -> None:
    warnings.simplefilter("ignore")
    contourers = {
        "Seacontour recommended": TOOL["command_contourer"](PROGRAM, []),
        "virocon OMAE2020": partial(by_virocon, virocon.get_OMAE2020_Hs_Tz),
        "virocon DNV": partial(by_virocon, virocon.get_DNVGL_Hs_Tz),
        "MHKiT principal components": by_mhkit,
    }
    for name, contourer in contourers.items():
        try:
            print(name, TOOL["score"](SHARED / "data/sites", contourer).round(2), sep="\n")
        except (RuntimeError, ValueError) as error:
            print(f"{name} failed: {error}")


if __name__ == "__main__":
    main()
