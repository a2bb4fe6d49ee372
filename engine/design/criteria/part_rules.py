"""The rules that set design values by month or sector, and what those values combine to.

The parts' rates of exceedance add, so levels x_i have the combined return period
1 / Σ rate_i(x_i) (Forristall 2004).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.numerics import Array, Values
from engine.registry import Registry

_NEVER = 1e-30  # per year


@dataclass(frozen=True)
class Exceedance:
    """The annual `rates` at which increasing `levels` are exceeded."""

    levels: Array
    rates: Array

    @cached_property
    def _rarity(self) -> Array:
        return -np.log(np.maximum(np.minimum.accumulate(self.rates), _NEVER))

    def level(self, return_period: Values) -> Array:
        """Return the level for a return period; NaN if storms are too rare to have one."""
        return np.asarray(np.interp(np.log(return_period), self._rarity, self.levels, left=np.nan))

    def rate(self, level: Values) -> Array:
        return np.exp(-np.interp(level, self.levels, self._rarity))


@dataclass(frozen=True)
class Rule:
    """A rule that takes each of m parts at `factor(m)` times the return period. The levels are then
    scaled so that the worst equals the overall value (`is_scaled`), or capped at it."""

    label: str
    meaning: str
    factor: Callable[[int], float] = lambda _: 1
    is_scaled: bool = False
    is_capped: bool = True

    def levels(self, parts: Sequence[Exceedance], return_periods: Array, whole: Array) -> Array:
        """Return levels by part and return period. `whole` is omnidirectional and all-year."""
        periods = self.factor(len(parts)) * return_periods
        levels = np.array([part.level(periods) for part in parts])
        if self.is_scaled:
            levels = levels * whole / np.fmax.reduce(levels, axis=0)
        return np.minimum(levels, whole) if self.is_capped else levels


RULES = Registry(
    "rule",
    {
        "each": Rule("Each at T", "is taken at the stated return period"),
        "scaled": Rule(
            "Scaled to the omnidirectional value",
            "is taken at the stated return period, and all are scaled so that the most severe "
            "equals the omnidirectional, all-year value",
            is_scaled=True,
        ),
        "capped": Rule(
            "Each at m T / 2, capped",
            "is taken at the stated return period times half their number, and is capped at the "
            "omnidirectional, all-year value",
            factor=lambda count: max(count / 2, 1),
        ),
        "exact": Rule(
            "Each at m T",
            "is taken at the stated return period times their number, so it can exceed the "
            "omnidirectional, all-year value",
            factor=lambda count: count,
            is_capped=False,
        ),
    },
)


def combined_return_periods(parts: Sequence[Exceedance], levels: Array) -> Array:
    """Return the return periods of any part exceeding its `levels` (by part and period)."""
    rates = np.nansum([part.rate(own) for part, own in zip(parts, levels, strict=True)], axis=0)
    return 1 / np.where(rates > 0, rates, np.nan)
