import numpy as np
import pytest

import engine as e
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import fit_peaks
from tests.engine.extremes.daily_records import daily, storms
from tests.support import real


@pytest.fixture(scope="module")
def nora():
    return e.read_record(real("records/nora10*"))


@pytest.fixture(scope="module")
def northerly():
    """Simulated storms, nine in ten of them from within 30° of north."""
    rng = np.random.default_rng(12)
    hs = storms(rng, 60, 14)
    spread = np.where(rng.random(len(hs)) < 0.9, 30, 180)
    record = daily(hs, direction=rng.uniform(-1, 1, len(hs)) * spread % 360)
    return fit_peaks(record, ExtremesSpec(seasons=(4, 10), sectors=(45, 170, 190, 315)))
