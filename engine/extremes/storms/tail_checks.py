"""Test the highest storms, and the shape of their tail, against what the model assumed."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, pdtrc

from engine.errors import TOO_LOW, Note, check, counted
from engine.extremes.classical.pareto import excess_exceeded
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.posterior import WEIGHT, Evidence, sample

_TOP_STORMS = 5
# These limits are lenient to doubt, since the model was fitted to the same storms and so finds them
# less surprising than it should. docs/validation.md has how often they raise a caution.
_SURPRISE, _HEAVY = 0.05, 0.15
_YEARS = 100


@dataclass(frozen=True)
class FreeTail:
    """One Pareto tail fitted by maximum likelihood, with no prior. `chance` is how often a tail
    that is no heavier than an exponential one would give so large a `shape`."""

    shape: float
    level: float  # at 100 years
    chance: float

    @classmethod
    def fit(cls, evidence: Evidence) -> "FreeTail":
        """Search the ratio of shape to scale, which fixes both (Grimshaw 1993)."""
        excess, count = evidence.excess, len(evidence.excess)
        ratios = (np.geomspace(0.01, 1000, 600) - 1) / excess.max()
        shapes = np.log1p(ratios[:, None] * excess).mean(axis=1)
        likelihoods = -count * (np.log(shapes / ratios) + shapes + 1)
        best = np.argmax(np.where(shapes > -0.9, likelihoods, -np.inf))
        gain = max(likelihoods[best] + count * (np.log(excess.mean()) + 1), 0)
        shape, scale = shapes[best], shapes[best] / ratios[best]
        above = excess_exceeded(np.array(evidence.years / count / _YEARS), shape, scale)
        chance = ndtr(-np.sign(shape) * np.sqrt(2 * WEIGHT * gain))
        return cls(float(shape), evidence.threshold + float(above), float(chance))


def tail_checks(model: StormModel) -> list[Note]:
    """Check the model once, whatever return periods are asked of it."""
    # One tail through two kinds of storm is heavy by nature, and says nothing of either.
    if np.mean(model.draws.cyclone_rate > 0) > 0.5:
        return [_highest_storms(model, "", 1)]
    free, of = FreeTail.fit(model.evidence), model.of
    own = float(model.whole_curve.level(_YEARS))
    alone = (
        f"Fitted with no prior, the record alone gives the tail a shape of {free.shape:+.2f} and a "
        f"{_YEARS}-year {of.symbol} of {free.level:.3g} {of.unit}, against the model's {own:.3g} "
        f"{of.unit}."
    )
    shape = check(
        free.chance > _HEAVY or free.level <= own,
        f"The tail of the storms is no heavier than the model assumes. {alone}",
        "The tail of the storms is heavier than the model assumes, which is a shape near zero or "
        f"below. {alone} Long return periods may be too low. Check the highest storms, and whether "
        "tropical cyclones reach the site.",
        remedy="cyclones",
    )
    highest = _highest_storms(model, f" {alone}", _chance_unfitted(model))
    if highest.level == "warning":  # it says what the record alone gives, and no pass may soften it
        return [highest]
    return [shape] if shape.level == "warning" else [highest, shape]


def _chance_unfitted(model: StormModel) -> float:
    """Return the chance that a record of this length holds a storm as high as its highest, by the
    ordinary storms' model fitted without it. One wild storm bends the fit towards itself. Any
    draws with cyclones keep their share."""
    if model.selected.values[0] < model.peaks.values[0]:  # it lies in other months or directions
        return 1.0
    own = model.evidence
    rest = replace(
        own, excess=own.excess[1:], when=own.when[1:], usual_density=own.usual_density[1:]
    )
    top, draws = own.excess[:1], model.draws
    unfitted = -np.expm1(-own.years * sample(rest, "none")[0].ordinary(top)).mean()
    fitted = -np.expm1(-own.years * (draws.ordinary(top) + draws.cyclones(top)))[:, 0]
    return float(np.where(draws.cyclone_rate > 0, fitted, unfitted).mean())


def _highest_storms(model: StormModel, alone: str, chance_unfitted: float) -> Note:
    top, years, unit = model.selected.values[:_TOP_STORMS], model.selected.years, model.of.unit
    expected = years * model.curve.rate(top)
    chance = pdtrc(np.arange(len(top)), expected)
    worst = int(chance.argmin())
    rarity = counted(float(f"{max(years / max(expected[0], 1e-6), 1):.2g}"), "year")
    highest = (
        f"The highest storm in {years:.3g} years, {model.selected.dated([0], unit)}, has a return "
        f"period of about {rarity} under the model."
    )
    fault = (
        f"{counted(worst + 1, 'storm')} reached {top[worst]:.3g} {unit}, where it predicts on "
        f"average {expected[worst]:.2g}"
    )
    if chance_unfitted < min(chance[worst], _SURPRISE):
        odds = f"{100 * chance_unfitted:.1g} %" if chance_unfitted > 0.001 else "under 0.1 %"
        fault = f"fitted to the others, it gives the highest a chance of {odds} in so many years"
    return check(
        bool(min(chance[worst], chance_unfitted) > _SURPRISE),
        f"The model accounts for the highest storms. {highest}",
        f"The model does not account for the highest storms: {fault}. {highest}{alone} Check those "
        "measurements; if they are right, the return values may be too low.",
        TOO_LOW,
        "cyclones",
    )
