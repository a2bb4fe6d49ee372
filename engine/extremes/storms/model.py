"""The model of storms: the one source of every return value of a record."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError, Note
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.peaks import StormPeaks
from engine.extremes.storms.posterior import Draws, Evidence
from engine.numerics import Array
from engine.variables import Variable


class NoStormModel(InputError):
    """The record cannot have a model of storms, and another method must stand in."""


@dataclass(frozen=True)
class StormModel:
    """Fitted to all months and directions. `curve` and `selected` are the return values and the
    peaks of those that the record was filtered to, or else of all.

    Rates are worked out at `levels`, which become `bounded` once waves have broken. `bayes_factor`
    is the evidence for cyclones, and `cyclone_chance` that each of `peaks` was one.
    """

    of: Variable
    peaks: StormPeaks
    evidence: Evidence
    draws: Draws
    bayes_factor: float
    cyclone_chance: Array
    levels: Array
    bounded: Array
    whole_curve: ReturnCurve
    curve: ReturnCurve
    selected: StormPeaks
    decision: Note  # whether cyclones are modelled, and why
    notes: tuple[Note, ...]  # that one among them

    @property
    def threshold(self) -> float:
        return self.evidence.threshold

    @property
    def count(self) -> int:
        """Of the storms above the threshold, which are the first of `peaks`."""
        return len(self.evidence.excess)

    @property
    def has_cyclones(self) -> bool:
        return bool(self.draws.cyclone_rate.any())

    @property
    def coefficients(self) -> dict[str, float]:
        """The threshold, and the posterior median of each parameter."""
        names = ["rate", "scale", "shape"]
        names += [f"cyclone_{name}" for name in names] if self.has_cyclones else []
        medians = {name: float(np.median(getattr(self.draws, name))) for name in names}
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
    """Yearly rates of ordinary storms and of cyclones, by draw and level. Below the threshold, the
    record's own milder peaks are added to the ordinary ones."""
    excess = np.maximum(levels - evidence.threshold, 0)
    milder = np.searchsorted(-peaks.values[len(evidence.excess) :], -levels) / peaks.years
    return draws.ordinary(excess) + milder, draws.cyclones(excess)
