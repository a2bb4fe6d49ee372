"""A new distribution or response is one definition and one registry entry."""

from dataclasses import dataclass

import numpy as np
from pytest import approx
from scipy import stats
from scipy.special import log_ndtr, ndtri_exp

import engine as e
from engine.distributions.base import Distribution
from engine.distributions.marginals import MARGINALS, Marginal, Range
from engine.response.short_term import Certain
from engine.response.spec import RESPONSES, ResponseKind
from tests.support import cli_json


@dataclass(frozen=True)
class Rayleigh(Distribution):
    scale: float

    label = "Rayleigh"
    equation = "F(x) = 1 − exp(−(x / scale)²)"

    def from_normal(self, u):
        return self.scale * np.sqrt(-log_ndtr(-u))

    def to_normal(self, x):
        return -ndtri_exp(-((x / self.scale) ** 2))

    def logpdf(self, x):
        return np.log(2 * x / self.scale**2) - (x / self.scale) ** 2


@dataclass(frozen=True)
class TwiceHs(e.Response):
    label = "Twice Hs"
    unit = "m"

    def short_term(self, states):
        return Certain(2 * states.hs)


def test_both_reach_the_command_line(monkeypatch, plain_csv):
    marginal = Marginal("Rayleigh", Rayleigh, lambda s: {"scale": Range(s.mean, 0.01, 100)})
    monkeypatch.setitem(MARGINALS, "rayleigh", marginal)
    monkeypatch.setitem(RESPONSES, "twice", ResponseKind("Twice Hs", lambda *_: TwiceHs()))
    options = ("--marginal", "rayleigh", "--marginal-estimator", "mle", "--response", "twice")
    level = cli_json("response", plain_csv, *options)["levels"][0]
    _, scale = stats.rayleigh.fit(e.read_record([plain_csv]).hs, floc=0)
    assert level["long_term"] == approx(2 * stats.rayleigh.isf(1 / 292_000, scale=scale), rel=2e-3)
