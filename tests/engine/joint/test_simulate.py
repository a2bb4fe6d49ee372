import numpy as np
from pytest import approx

from engine import simulate_record


def test_sea_states_follow_the_model(north_sea):
    record = simulate_record(north_sea, years=200)
    u = north_sea.to_normal(np.column_stack([record.hs, record.period]))
    assert u.mean(axis=0) == approx([0, 0], abs=0.02)
    assert np.cov(u.T) == approx(np.eye(2), abs=0.02)
    assert np.quantile(record.hs, 0.999) == approx(north_sea.marginal.isf(1e-3), rel=0.02)


def test_has_seasons_persistence_and_a_label(simulated):
    month = simulated.time.astype("datetime64[M]").astype(int) % 12
    assert simulated.hs[month == 0].mean() > 1.7 * simulated.hs[month == 6].mean()
    assert np.corrcoef(simulated.hs[4:], simulated.hs[:-4])[0, 1] > 0.7
    assert np.corrcoef(simulated.hs, simulated["wind_speed"])[0, 1] > 0.7
    assert "Simulated" in simulated.notes[0].text
