"""A response in storms that each come from their own direction."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.distributions.base import NormalMap
from engine.distributions.quantile_curve import QuantileCurve
from engine.errors import InputError
from engine.joint.model import JointModel
from engine.numerics import Array
from engine.response.base import SeaStates
from engine.response.rao import ByHeading, RaoResponse
from engine.response.spectra import SpectralTable
from engine.response.spreading import shared_among

# By judgement: the worst 3 storms a year, and at least 15, give the directions. The k-th worst has
# the weight 1 / (k + 5), and each direction is uncertain by about 10°.
_STORMS_A_YEAR, _FEWEST_STORMS, _EVENING_OUT = 3, 15, 5
_BLUR = 10 * ndtri((np.arange(9) + 0.5) / 9)
_SCORES = np.linspace(-2, 7, 19)


@dataclass(frozen=True)
class StormDirections:
    """The directions of a response's worst storms, in degrees from north, and their weights."""

    directions: Array
    weights: Array

    @classmethod
    def from_peaks(cls, model: JointModel, worst_first: Array) -> "StormDirections":
        """Read the directions at `worst_first`, the model's kept rows at those storms' peaks."""
        assert model.storms
        rows = model.storms.rows
        directions = rows.direction[worst_first]
        directions = directions[np.isfinite(directions)]
        if len(directions) < max(_FEWEST_STORMS, len(worst_first) / 4):
            text = "A bearing needs wave directions, and too few storms in this record have one."
            raise InputError(text, about="bearing")
        directions = directions[: max(round(_STORMS_A_YEAR * rows.years), _FEWEST_STORMS)]
        return cls(directions, 1 / (np.arange(1, len(directions) + 1) + _EVENING_OUT))

    def shares(self, travel: Array, bearing: float) -> Array:
        """Return the share of storms at each heading, for a bow that points to `bearing`."""
        relative = 180 - (self.directions[:, None] + _BLUR - bearing)
        return shared_among(travel, relative.ravel(), np.repeat(self.weights, len(_BLUR)))


def exceedance(m0: Array, m2: Array, seconds: float, level: Array) -> Array:
    """Return the probability that a Gaussian response exceeds the level within `seconds`."""
    crossings = seconds * np.sqrt(m2 / m0) / (2 * np.pi)
    return -np.expm1(-crossings * np.exp(np.maximum(-0.5 * level**2 / m0, -100)))


def mixed_quantiles(every: ByHeading, shares: Array, seconds: float) -> SpectralTable:
    """Tabulate the log of the largest response per metre of Hs at `_SCORES`, in a storm whose
    heading is drawn from `shares` and then stays constant."""
    used = shares > 1e-9
    rows = []
    for moments in np.exp(every.table.values):
        m0, m2 = (part[:, None, used] for part in np.split(moments, 2, axis=1))
        levels = np.sqrt(m0.max(axis=2)) * np.geomspace(0.02, 10, 160)
        chances = exceedance(m0, m2, seconds, levels[..., None]) @ shares[used]
        scores = -ndtri(chances.clip(1e-300, 1 - 1e-12))
        logs = [np.interp(_SCORES, *pair) for pair in zip(scores, np.log(levels), strict=True)]
        rows.append(np.array(logs) + 1e-6 * _SCORES)
    return SpectralTable(np.array(rows))


def mixed_maximum(response: RaoResponse, table: SpectralTable, states: SeaStates) -> NormalMap:
    logs = table(states.hs, states.tp(response.spectrum.conversion_gamma))
    values = np.moveaxis(np.exp(logs) * np.maximum(states.hs, 1e-6), 0, -1)
    values = np.maximum.accumulate(values, axis=-1) * (1 + 1e-7 * _SCORES)
    return QuantileCurve(_SCORES, response.mean + values, logged=False)
