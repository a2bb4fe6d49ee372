"""Say whether tropical cyclones are modelled and why, and ask where that is in doubt."""

import numpy as np

from engine.errors import TOO_LOW, UNANSWERED, Note, caution
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.cyclones import INCONCLUSIVE, Posterior
from engine.extremes.storms.peaks import StormPeaks
from engine.extremes.storms.site import Site
from engine.numerics import Array
from engine.records.basins import cyclone_basin, position_text
from engine.records.record import MONTHS, minute
from engine.variables import Variable

QUESTION = (
    "Say whether they reach the site never, occasionally or in most years (--cyclones no, "
    "occasional or yes)."
)
_SAME_STORM = np.timedelta64(24, "h")


def tropical_labels(
    site: Site, peaks: StormPeaks, count: int, of: Variable
) -> tuple[Array | None, list[Note]]:
    """Return which of the `count` highest peaks the user calls tropical, or None if none."""
    near = np.abs(peaks.time[:count, None] - site.tropical_times) <= _SAME_STORM
    labels, notes = near.any(axis=1), []
    if missed := ", ".join(map(minute, site.tropical_times[~near.any(axis=0)])):
        text = f"No storm of the model peaks within a day of {missed}, so none is called tropical."
        notes.append(caution(text))
    if not labels.any():
        return None, notes
    named = f"Called tropical by the user: {peaks.dated(np.flatnonzero(labels), of.unit)}."
    if site.cyclones == "no":
        text = f"{named} But cyclones are said never to reach the site, so none are modelled."
        return None, [*notes, caution(text, "cyclones")]
    return labels, [*notes, Note(named)]


def blend_effect(blended: ReturnCurve, plain: ReturnCurve, of: Variable) -> str:
    """Say what the blend adds, since a small weight reads as if it could be ignored."""
    (low, far_low), (high, far_high) = (curve.level([100, 10_000]) for curve in (plain, blended))
    return (
        f" That takes the 100-year {of.symbol} from {low:.3g} to {high:.3g} {of.unit}, and the "
        f"10,000-year one from {far_low:.3g} to {far_high:.3g} {of.unit}."
    )


def decision(
    site: Site,
    position: tuple[float, float] | None,
    found: Posterior,
    peaks: StormPeaks,
    of: Variable,
    effect: str,
) -> Note:
    """Return the note on cyclones. `effect` is that of a blend, if there is one."""
    basin = cyclone_basin(position) if position else None
    factor, top = found.bayes_factor, peaks.dated(range(3), of.unit)
    times = max(factor, 1 / factor)
    odds = "over 1,000" if times > 1000 else f"{times:.0f}" if times >= 10 else f"{times:.1f}"
    fit = f"the record is {odds} times as likely with{'' if factor > 1 else 'out'} them"
    fit = fit if times >= 1.5 else "the record is about as likely either way"
    stand_apart = factor > INCONCLUSIVE[1]
    if site.cyclones == "no":
        text = f"Tropical cyclones are left out, as specified; {fit}."
        if not stand_apart:
            text += f" The site lies in the {basin} cyclone basin." if basin else ""
            if basin and factor > INCONCLUSIVE[0]:
                text += f" Check that the highest storms ({top}) were not tropical."
                return caution(text, "cyclones")
            return Note(text)
        text += f" Check the highest storms ({top}): the return values may be far too low."
        return Note(text, "warning", cause=TOO_LOW, remedy="cyclones")
    if site.cyclones == "yes":
        return Note(f"Tropical cyclones are modelled, as specified ({_climate(found)}); {fit}.")
    if site.cyclones == "occasional":
        text = f"Occasional tropical cyclones are modelled, as specified ({_climate(found)})."
        if not stand_apart:
            return Note(text)
        text += f" But the highest storms ({top}) stand apart, as where cyclones govern, and {fit}."
        return caution(f"{text} If they come in most years, the values may be too low.", "cyclones")
    if "no" not in found.shares:
        text = f"Tropical cyclones are modelled ({_climate(found)}), since a storm is called one."
    elif stand_apart:
        text = (
            f"Tropical cyclones are modelled ({_climate(found)}): the highest storms ({top}) stand "
            f"apart, and {fit}."
        )
    elif found.draws.cyclone_rate.any():
        text = (
            f"The record cannot tell whether tropical cyclones cause its highest storms ({top}): "
            f"{fit}. The model with them is blended in, with a weight of "
            f"{100 * np.mean(found.draws.cyclone_rate > 0):.3g} %.{effect}"
        )
    else:
        text = (
            "No tropical cyclones are modelled: the highest storms are consistent with the rest, "
            f"and {fit}."
        )
    if basin:
        text = f"The site lies in the {basin} cyclone basin. {text}"
    elif "no" in found.shares and not INCONCLUSIVE[0] < factor <= INCONCLUSIVE[1]:
        outside = f" At {position_text(position)} the site is in no basin." if position else ""
        return Note(text + outside + ("" if stand_apart else f" {QUESTION}"))
    return Note(f"{text} {QUESTION}", "warning", cause=UNANSWERED, remedy="cyclones")


def _climate(found: Posterior) -> str:
    draws = found.draws.take(np.flatnonzero(found.draws.cyclone_rate))
    season = np.angle(np.exp(2j * np.pi * draws.season).mean()) / (2 * np.pi) % 1
    when = "in any month" if np.isnan(season) else f"around {MONTHS[int(12 * season)]}"
    return f"about {np.median(draws.cyclone_rate):.2g} a year, {when}"
