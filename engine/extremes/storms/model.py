"""The model of storms: the one source of every return value of a record."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError, Note
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.peaks import StormPeaks
from engine.extremes.storms.posterior import Draws, Evidence
from engine.numerics import Array
from engine.variables import Variable


class NoStormModel(InputError):
    """The storm model cannot be fitted to this record, so another method must be used."""


@dataclass(frozen=True)
class StormModel:
    """The storm model, fitted to all months and directions.

    `curve` and `selected` are the return values and peaks of the filtered months and sector, if
    any. Rates are computed at `levels`, which breaking reduces to `bounded`. `bayes_factor` is the
    evidence for cyclones. `chance_given_cyclones` is the probability that each of `peaks` was one,
    in the draws that have any.
    """

    of: Variable
    peaks: StormPeaks
    evidence: Evidence
    draws: Draws
    shares: Mapping[str, float]  # of the draws, by the answer on cyclones whose model they are from
    bayes_factor: float
    chance_given_cyclones: Array
    levels: Array
    bounded: Array
    whole_curve: ReturnCurve
    curve: ReturnCurve
    selected: StormPeaks
    decision: Note  # whether cyclones are modelled, and why
    notes: tuple[Note, ...]  # includes `decision`

    @property
    def cyclone_chance(self) -> Array:
        """The probability that each of `peaks` was a cyclone."""
        return np.mean(self.draws.cyclone_rate > 0) * self.chance_given_cyclones

    @property
    def threshold(self) -> float:
        return self.evidence.threshold

    @property
    def count(self) -> int:
        """The number of storms above the threshold, which come first in `peaks`."""
        return len(self.evidence.excess)

    @property
    def has_cyclones(self) -> bool:
        return bool(self.draws.cyclone_rate.any())

    @property
    def coefficients(self) -> dict[str, float]:
        """The threshold, each parameter's posterior median, and in a blend the cyclones' weight."""
        names, cyclones = ("rate", "scale", "shape"), self.draws.cyclone_rate > 0
        medians = {name: float(np.median(getattr(self.draws, name))) for name in names}
        for name in (f"cyclone_{name}" for name in names if self.has_cyclones):
            medians[name] = float(np.median(getattr(self.draws, name)[cyclones]))
        medians |= {"cyclone_weight": float(cyclones.mean())} if 0 < cyclones.mean() < 1 else {}
        return {"threshold": self.threshold, **medians}

    @property
    def label(self) -> str:
        kinds = "storms and tropical cyclones" if self.has_cyclones else "storms"
        return (
            f"model of {kinds}, from {self.count} peaks above {self.threshold:.3g} {self.of.unit} "
            f"in {self.peaks.years:.3g} observed years"
        )

    def rates(self) -> tuple[Array, Array]:
        return rates_at(self.levels, self.peaks, self.evidence, self.draws)


def rates_at(
    levels: Array, peaks: StormPeaks, evidence: Evidence, draws: Draws
) -> tuple[Array, Array]:
    """Return annual rates of ordinary storms and of cyclones, by draw and level. Below the
    threshold, the record's own lower peaks are added to the ordinary storms."""
    excess = np.maximum(levels - evidence.threshold, 0)
    milder = np.searchsorted(-peaks.values[len(evidence.excess) :], -levels) / peaks.years
    return draws.ordinary(excess) + milder, draws.cyclones(excess)
