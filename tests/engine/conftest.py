import numpy as np
import pytest

import engine as e
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import fit_peaks
from tests.engine.extremes.daily_records import daily, storms
from tests.engine.simulated_sites import HURRICANE, WINTER, record_at, write_csv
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


@pytest.fixture(scope="session")
def winter_csv(tmp_path_factory):
    """The first twelve years of the simulated site with winter storms alone."""
    path = tmp_path_factory.mktemp("sites") / "winter.csv"
    return write_csv(record_at(WINTER).take(slice(12 * 2922)), path)


@pytest.fixture(scope="session")
def hurricane_csv(tmp_path_factory):
    return write_csv(record_at(HURRICANE), tmp_path_factory.mktemp("sites") / "hurricane.csv")
