import os
import tempfile

import pytest
from hypothesis import settings

from engine import simulate_record, site_model
from tests.support import chromium

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _data_dir():
    """No test may touch the data folder of whoever runs it."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SEACONTOUR_DATA_DIR"] = folder
        yield


@pytest.fixture(scope="session")
def north_sea():
    return site_model("northern-north-sea")


@pytest.fixture(scope="session")
def simulated(north_sea):
    return simulate_record(north_sea, years=25, seed=1)


@pytest.fixture(scope="session")
def plain_csv(north_sea, tmp_path_factory):
    """Six simulated years as time, hs, tp."""
    record = simulate_record(north_sea, years=6, seed=2)
    rows = zip(record.time, record.hs + 0.01, record.period, strict=True)
    path = tmp_path_factory.mktemp("csv") / "plain.csv"
    path.write_text("time,hs,tp\n" + "".join(f"{t},{h:.3f},{p:.3f}\n" for t, h, p in rows))
    return path


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser
