import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.extremes.classical import random_set
from engine.extremes.classical.threshold import Series
from tests.engine.extremes.daily_records import daily, storms


def test_random_set_of_appendix_f():
    found = random_set.RandomSet(np.array([[2, 4], [3, 8], [1, 5]]), np.array([0.2, 0.3, 0.5]))
    x = np.array([0.5, 1.5, 2.5, 3.5, 4.5, 6, 9])
    assert found.plausibility(x) == approx([0, 0.5, 0.7, 1, 0.8, 0.3, 0])
    belief, plausibility = found.box(x)
    assert belief == approx([0, 0, 0, 0, 0.2, 0.7, 1])
    assert plausibility == approx([0, 0.5, 0.7, 1, 1, 1, 1])


@pytest.mark.slow
def test_sweep_brackets_the_reference_level(nora):
    found = random_set.sweep(Series.from_record(nora, "hs"), 100, 0.95)
    assert 10 < len(found.levels) < found.pareto.size
    assert found.found.plausibility(12.8) > 0.8 and found.found.plausibility(10.5) == 0


def test_the_sweep_brackets_a_simulated_truth():
    record = daily(storms(np.random.default_rng(1), 25, 30))
    found = random_set.sweep(Series.from_record(record, "hs"), 100, 0.95).found
    truth = 5 + stats.genpareto.isf(1 / 3000, -0.1, scale=1.5)
    assert found.plausibility(truth) > 0.8 and found.plausibility(0.75 * truth) == 0
