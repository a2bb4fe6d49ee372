"""The recommended model on 25-year records simulated from the Northern North Sea model: its error
in the top of the contour, and how often its confidence band holds the truth.

python -m benchmarks.contour_accuracy [RECORDS]
"""

import sys
from functools import partial

import numpy as np

import engine as e
from engine.assessment.bands import LEVEL, confidence_bands
from engine.contours.contour import Contour
from engine.joint.fitting import fit_events
from engine.joint.populations import Events, select_events

PERIODS = (100, 10_000)


def draw(events: Events) -> list[Contour]:
    return list(map(partial(e.iform, fit_events(events, e.RECOMMENDED)), PERIODS))


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 150
    site, response = e.site_model("northern-north-sea"), e.HaverQuadratic()
    truths = [e.iform(site, years) for years in PERIODS]
    loads = [e.design_point(contour, response).response for contour in truths]
    errors, held = [], []
    for seed in range(5000, 5000 + count):
        events = select_events(e.simulate_record(site, years=25, seed=seed), e.PopulationSpec())
        contours = draw(events)
        bands = confidence_bands(contours, events, draw, response=response, resamples=100).bands
        errors.append([c.top / truth.top - 1 for c, truth in zip(contours, truths, strict=True)])
        held.append(
            [
                [b.top[0] <= t.top[0] <= b.top[1], b.design[-1, 0] <= load <= b.design[-1, 1]]
                for b, t, load in zip(bands, truths, loads, strict=True)
                if b.design is not None
            ]
        )
    rows = zip(PERIODS, 100 * np.median(np.abs(errors), 0), 100 * np.mean(held, 0), strict=True)
    for years, error, share in rows:
        print(
            f"{years:>6} years: median error {error[0]:.1f} % in Hs, {error[1]:.1f} % in Tp; the "
            f"{100 * LEVEL:.0f} % band holds Hs in {share[0]:.0f} % and the response in "
            f"{share[1]:.0f} %"
        )


if __name__ == "__main__":
    main()
