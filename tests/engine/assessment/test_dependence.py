import numpy as np
from pytest import approx
from scipy import stats

from engine.assessment.dependence import Dependence


def test_measures_of_a_gaussian_copula_have_their_closed_forms():
    normal = stats.multivariate_normal(cov=[[1, 0.6], [0.6, 1]], seed=0)
    found = Dependence.between(*np.exp(normal.rvs(100_000).T))
    assert found.kendall == approx(2 / np.pi * np.arcsin(0.6), abs=0.005)
    assert found.spearman == approx(6 / np.pi * np.arcsin(0.3), abs=0.005)
    both = normal.cdf(stats.norm.ppf([0.05, 0.05])) / 0.05
    assert [found.lower_tail, found.upper_tail] == approx([both, both], abs=0.02)
