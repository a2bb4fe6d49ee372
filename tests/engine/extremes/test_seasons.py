import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.extremes.classical import cells
from engine.extremes.classical.seasons import Arcs, find_seasons, find_sectors, year_fraction
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.classical.threshold import fit_peaks
from tests.engine.extremes.daily_records import daily, storms


@pytest.mark.parametrize("levels", [(3, 1.5), (3, 2.2, 1.2, 2), (2,)])
def test_segmentation_finds_planted_seasons(levels):
    time = daily(np.ones(7305)).time
    planted = Arcs.even(len(levels), 45 / 52, 1)
    noise = np.random.default_rng(10).lognormal(0, 0.3, len(time))
    found, _ = find_seasons(time, np.array(levels)[planted.index(year_fraction(time))] * noise)
    assert len(found) == len(levels)
    assert len(levels) == 1 or found.starts == approx(planted.starts, abs=1.1 / 52)


@pytest.mark.parametrize("shares", [(0.8, 0.2), (0.6, 0.1, 0.3), (1,)])
def test_segmentation_finds_planted_sectors_through_north(shares):
    rng, count = np.random.default_rng(11), len(shares)
    directions = 330 + (rng.choice(count, 800, p=shares) + rng.random(800)) * 360 / count
    found, _ = find_sectors(directions % 360)
    assert len(found) == count
    assert count == 1 or found.starts == approx(Arcs.even(count, 330, 360).starts, abs=6)


def test_cells_pool_the_thin_and_combine_to_the_simulated_level(northerly):
    found = cells.fit_cells(northerly)
    assert found.seasons.names[1] == "2 Oct to 1 Apr"
    assert found.pooled[:, 1].all() and not found.pooled[:, 3].any()
    assert any("cells have fewer than 15 storms" in str(note) for note in found.notes)
    truth = 5 + stats.genpareto.isf(1 / 1400, -0.1, scale=1.5)
    for model in (found.model, found.smooth_model):
        assert cells.combined_level(model, np.array([100.0])) == approx(truth, rel=0.07)
    centres = np.meshgrid(found.seasons.centres, found.sectors.centres, indexing="ij")
    assert found.smoothed(*centres)[1] == approx(found.model.scale, rel=0.02)


def test_cells_that_outgrow_the_stationary_fit_are_flagged():
    # Four storms a season are fewer than its threshold admits, so calm days distort each tail.
    peaks = fit_peaks(
        daily(storms(np.random.default_rng(12), 60, 8)), ExtremesSpec(seasons=(4, 10))
    )
    assert "outside the stationary fit's interval" in str(cells.fit_cells(peaks).notes[-1])
