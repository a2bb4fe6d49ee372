import numpy as np
from pytest import approx

import engine as e
from engine.assessment.bands import confidence_bands
from engine.joint.events import select_events
from engine.joint.fitting import fit_events


def bands_of(record, seed=0):
    events = select_events(record, e.PopulationSpec())

    def draw(rows):
        return [e.iform(fit_events(rows, e.EMPIRICAL), 100)]

    return confidence_bands(
        draw(events), events, draw, response=e.CrestHeight(), resamples=60, seed=seed
    )


def test_bands_are_as_wide_as_the_scatter_between_records(north_sea):
    records = [e.simulate_record(north_sea, years=15, seed=seed) for seed in range(40)]
    tops = [e.iform(e.fit_joint(record, e.EMPIRICAL), 100).hs.max() for record in records]
    bands = [bands_of(record).bands[0] for record in records[:6]]
    assert np.mean([np.ptp(band.top) for band in bands]) == approx(3.29 * np.std(tops), rel=0.35)
    assert bands[0].outer[:, 0].max() == approx(bands[0].top[1], rel=0.01)
    assert (bands_of(records[0]).bands[0].design == bands[0].design).all()
