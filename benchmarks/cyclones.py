"""Score each answer on cyclones on unseen years, and test whether the labels of tracks would help.

python -m benchmarks.cyclones
"""

import runpy
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import engine as e
from engine.records.reading.tracks import read_tracks
from engine.records.tracks import Passages
from services.analysis.files import open_path
from tests.support import SHARED, real

PERIODS = (5, 20, 100)
# The Atlantic buoys, with their positions and the answer that suits each.
BUOYS = {
    "sites/ndbc_42040*": ((29.21, -88.21), "yes"),
    "cyclones/*/benchmark_b*": ((28.5, -80.18), "yes"),
    "cyclones/*/benchmark_c*": ((25.9, -89.66), "yes"),
    "cyclones/*/ndbc_41113*": ((28.4, -80.53), "yes"),
    "sites/ndbc_44014*": ((36.61, -74.84), "occasional"),
    "cyclones/*/ndbc_44025*": ((40.25, -73.16), "occasional"),
    "more_sites/ndbc_44013*": ((42.35, -70.65), "occasional"),
    "more_sites/ndbc_44005*": ((43.2, -69.13), "occasional"),
}


def contours(site: e.Site, passages: Passages | None, frame: pd.DataFrame) -> list[np.ndarray]:
    record = e.read_record(frame.iloc[:, :3])
    if passages:
        storms = e.fit_storms(record)
        times = storms.peaks.time[: storms.count]
        near = [str(t) for t, passage in zip(times, passages.at(times), strict=True) if passage]
        site = replace(site, tropical=tuple(near))
    model = e.fit_joint(record, site=site)
    return [e.iform(model, years).points for years in PERIODS]


def labels(score: Any) -> pd.DataFrame:
    tracks = read_tracks(open_path(str(real("cyclones/tracks/atlantic*")[0]), "tracks"))
    rows = []
    for pattern, (position, answer) in BUOYS.items():
        with TemporaryDirectory() as folder:
            (file,) = real(pattern)
            (Path(folder) / file.name).symlink_to(file)
            for passages in (None, tracks.passages(position)):
                found = score([Path(folder)], partial(contours, e.Site(cyclones=answer), passages))
                rows.append(
                    (answer, bool(passages), *found.loc["all", ["loss 100", "Hs loss 100"]])
                )
    table = pd.DataFrame(rows, columns=["answer", "labelled", "loss 100", "Hs loss 100"])
    return table.groupby(["answer", "labelled"]).mean()


def main() -> None:
    sys.path.append(str(SHARED / "tools"))
    score = runpy.run_path(str(SHARED / "tools/score_return_periods.py"))["score"]
    for kind in ("frequent", "occasional"):
        for answer in ("auto", "occasional", "yes"):
            found = score(
                real(f"cyclones/{kind}"), partial(contours, e.Site(cyclones=answer), None)
            )
            print(kind, answer, found.loc["all"].round(2).to_dict(), flush=True)
    print(labels(score).round(1))


if __name__ == "__main__":
    main()
