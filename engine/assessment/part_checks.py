"""Checks of the values by month and by sector against the record's own storms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import pdtrc

from engine.assessment.soundness import WIDE_MISS
from engine.errors import Note, caution, counted
from engine.extremes.storms.parts import Part
from engine.numerics import Array
from engine.variables import Variable

_SURPRISE = 0.01  # significance level for a whole table
_RANKS = np.array([1, 2, 4, 8, 16])  # of the storms that are tested in each part
_WELL_BEYOND = 2  # a return period over the record's length


@dataclass(frozen=True)
class InView:
    """The `levels` that a table shows for a part, one for each return period."""

    part: Part
    return_periods: Sequence[float]
    levels: Array

    @classmethod
    def at(cls, part: Part, return_periods: Sequence[float], *, best_estimate: bool) -> "InView":
        """Take the part's own return values."""
        periods = np.array(return_periods, dtype=float)
        curve = part.curve
        levels = curve.level(periods, best_estimate=best_estimate) if curve else np.nan * periods
        return cls(part, return_periods, levels)


def check_parts(
    kind: str, shown: Sequence[InView], of: Variable, *, best_estimate: bool
) -> list[Note]:
    """Check a table by "months", "seasons" or "sectors": first the model of its parts, whatever
    the return periods, and then the values in view. It passes only if both do."""
    verdict = highest_storms(kind, [each.part for each in shown], of)
    below = _below_the_record(kind, shown, of)
    notes = [verdict] if verdict.level == "warning" or not below else []
    return [*notes, *below, *_resting_on_assumed(kind, shown, of, best_estimate)]


def highest_storms(kind: str, parts: Sequence[Part], of: Variable) -> Note:
    """Test each part's highest storms against the Poisson rates of its own curve, allowing for the
    number of tests in the table."""
    curves = [(part, part.curve) for part in parts if part.curve]
    found, rarest = [], (0.0, "")
    for part, curve in curves:
        ranks = _RANKS[: np.searchsorted(_RANKS, len(part.peaks.values), "right")]
        heights = part.peaks.values[ranks - 1]
        rates = curve.rate(heights)
        chances = pdtrc(ranks - 1, part.peaks.years * rates)
        rarest = max(rarest, (1 / rates[0], f"{heights[0]:.3g} {of.unit} in {part.name}"))
        if chances[worst := chances.argmin()] < _SURPRISE / (len(curves) * len(_RANKS)):
            found.append(
                f"{part.name} reached {heights[worst]:.3g} {of.unit} in "
                f"{counted(int(ranks[worst]), 'storm')}, where the model predicts on average "
                f"{part.peaks.years * rates[worst]:.2g}"
            )
    if found:
        return caution(
            f"The return values of some {kind} are too low for the record: {'; '.join(found)}."
        )
    if not curves:
        return Note(f"The {kind} have too few storms to be checked.")
    period = counted(float(f"{rarest[0]:.2g}"), "year")
    return Note(
        f"The model of each {kind[:-1]} accounts for its highest storms. The rarest is "
        f"{rarest[1]}, with a return period there of about {period}, which "
        f"is within chance for {len(curves)} {kind} in {parts[0].peaks.years:.3g} years.",
        "pass",
    )


def _below_the_record(kind: str, shown: Sequence[InView], of: Variable) -> list[Note]:
    """Name the values that lie below the record. Some will by chance, so only a wide miss is a
    caution."""
    found, periods, widest = [], set[float](), 0.0
    for each in shown:
        part = each.part
        low = {
            years: level
            for years, level in zip(each.return_periods, each.levels, strict=True)
            if years >= _WELL_BEYOND * part.peaks.years and level < part.highest
        }
        if low:
            periods, widest = periods | set(low), max(widest, part.highest / min(low.values()))
            values = (f"{x:.2f} {of.unit} at {counted(years, 'year')}" for years, x in low.items())
            found.append(
                f"{part.name} has {' and '.join(values)}, but recorded {part.highest:.2f} {of.unit}"
            )
    if not found:
        return []
    years, shortest = shown[0].part.peaks.years, min(periods)
    by_chance = sum(bool(each.part.curve) for each in shown) * -np.expm1(-years / shortest)
    return [
        (caution if widest > WIDE_MISS else Note)(
            f"Some values by {kind[:-1]} lie below what the record of {years:.3g} years already "
            f"holds: {'; '.join(found)}. By chance alone, {by_chance:.1f} {kind} on average would "
            f"have exceeded their {shortest:,.10g}-year value. Consider designing for at least the "
            "recorded value."
        )
    ]


def _resting_on_assumed(
    kind: str, shown: Sequence[InView], of: Variable, best_estimate: bool
) -> list[Note]:
    found = []
    for each in shown:
        lower = each.part.without_assumed(each.levels, best_estimate=best_estimate)
        values = [
            f"{level:.3g} {of.unit} at {counted(years, 'year')}, or {without:.3g} without"
            for years, level, without in zip(each.return_periods, each.levels, lower, strict=True)
            if np.isfinite(without)
        ]
        if values:
            recorded = f"recorded {each.part.highest:.3g} {of.unit}"
            found.append(f"{each.part.name} ({'; '.join([recorded, *values])})")
    text = (
        f"Some values by {kind[:-1]} rest mostly on tropical cyclones that are assumed, not "
        f"recorded, in that {kind[:-1]}: {', '.join(found)}. Use the value without them only if "
        "the coast or a longer history rules such cyclones out."
    )
    return [caution(text)] if found else []
