"""Fit the model of storms, and decide whether tropical cyclones are part of it."""

from dataclasses import dataclass, replace

import numpy as np

from engine.errors import TOO_LOW, Note, caution, unsound
from engine.extremes.classical.seasons import year_fraction
from engine.extremes.find_storms import SEPARATION_HOURS
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.direction_notes import direction_notes
from engine.extremes.storms.model import NoStormModel, StormModel, rates_at
from engine.extremes.storms.parts import assumed_in_filter
from engine.extremes.storms.peaks import StormPeaks, for_duration, part_of
from engine.extremes.storms.posterior import Draws, Evidence, sample
from engine.extremes.storms.sectors import rates_in_filter
from engine.numerics import Array
from engine.records.record import LONGEST_STEP, MONTHS, Record
from engine.settings import RECORD, Spec, setting
from engine.variables import Variable, variable

STORMS_A_YEAR = 10  # by judgement: enough to fix a scale, and all of them real storms
FEWEST_STORMS = 20
BREAKING = 0.6  # the highest Hs over the depth; single waves break at about 0.78 of it
_SURELY_BROKEN = 0.78
# By variable: the upper bound of any level, and the range of the cyclone tail's end point before
# that bound. The highest Hs ever measured is near 19 m, and the strongest wind at sea near 80 m/s.
CEILINGS = {"hs": (30.0, (18.0, 36.0)), "wind_speed": (88.0, (50.0, 100.0))}
_DECISIVE = 2.0  # Bayes factor; low, since missing cyclones is far worse than assuming them
_SEASONLESS = 0.15  # prior probability that cyclones have no single season (Bay of Bengal)
_LEVELS = 260


@dataclass(frozen=True, kw_only=True)
class Site(Spec):
    """The facts about a site that the storm model needs.

    Attributes:
        depth: The water depth in m, which limits Hs to 0.6 times it; None if unknown.
        cyclones: "yes" or "no" for tropical cyclones, or "auto" to let the record decide.
    """

    depth: float | None = setting(
        None,
        "Water depth",
        f"Depth-induced breaking limits Hs to {BREAKING} times the depth.",
        unit="m",
        limits=(2, 11_000),
        automatic="Not given",
    )
    cyclones: str = setting(
        "auto",
        "Tropical cyclones",
        "Whether hurricanes or typhoons reach the site.",
        choices={"auto": "Detect from the record", "yes": "Present", "no": "Absent"},
        sources=(RECORD,),
    )


def fit_storms(
    record: Record,
    *,
    key: str = "hs",
    site: Site | None = None,
    hours: float | None = None,
    separation_hours: float = SEPARATION_HOURS,
) -> StormModel:
    """Fit the Bayesian Poisson–Pareto model of storm peaks that docs/storms.md specifies.

    Args:
        record: A time series. If filtered, it gets its share of the whole record's storms.
        key: The variable: "hs" or "wind_speed".
        site: The water depth, and whether tropical cyclones occur.
        hours: The sea-state duration, in hours; by default, the record's step.
        separation_hours: A peak is the highest value within this many hours on either side.

    Returns:
        The model, whose `curve.level` and `curve.interval` take return periods in years.
    """
    site, of = site or Site(), variable(key)
    _require_storms(record, of)
    whole = for_duration(record.whole or record, hours, separation_hours)
    peaks = StormPeaks.find(whole, key, separation_hours)
    ceiling, ends = CEILINGS[key]
    evidence = storm_evidence(peaks, ends)
    draws, bayes_factor = storm_posterior(evidence, site.cyclones)
    levels = level_grid(peaks, evidence, draws)
    bounded, of_depth = broken_levels(
        levels, peaks.values[0], ceiling, site.depth if key == "hs" else None
    )
    curve = ReturnCurve.from_rates(bounded, np.add(*rates_at(levels, peaks, evidence, draws)))
    decision = _decision(site, bayes_factor, peaks, draws, of)
    model = StormModel(
        of=of,
        peaks=peaks,
        evidence=evidence,
        draws=draws,
        bayes_factor=bayes_factor,
        cyclone_chance=_cyclone_chance(evidence, draws, len(peaks.values)),
        levels=levels,
        bounded=bounded,
        whole_curve=curve,
        curve=curve,
        selected=peaks,
        decision=decision,
        notes=(*whole.notes[len(record.notes) :], decision, *of_depth),
    )
    if record.whole is None:
        return model
    selected = StormPeaks.find(part_of(whole, record), key, separation_hours)
    rates = rates_in_filter(model, whole, record)
    notes = [*model.notes, *assumed_in_filter(model, rates)]
    notes += direction_notes(model, whole, whole["direction"]) if record.sectors else []
    curve = ReturnCurve.from_rates(bounded, rates.total)
    return replace(model, selected=selected, curve=curve, notes=tuple(notes))


def _require_storms(record: Record, of: Variable) -> None:
    if of.key not in CEILINGS:
        raise NoStormModel(f"The model of storms is for Hs and wind speed, not {of.name}.")
    if record.time is None or not record.hours:
        raise NoStormModel("The record has no times, so its storms cannot be identified.")
    if record.hours > LONGEST_STEP:
        raise NoStormModel("The record is a list of events, not a time series.")
    if not np.isfinite(record.columns.get(of.key, np.nan)).any():
        raise NoStormModel(f"The record has no {of.name}.")


def storm_posterior(evidence: Evidence, cyclones: str) -> tuple[Draws, float]:
    """Return the posterior draws and the Bayes factor for cyclones. The user or the record picks
    one model, since averaging over both makes every 10,000-year level too high."""
    ordinary, without = sample(evidence, "none")
    seasonal, all_year = sample(evidence, "seasonal"), sample(evidence, "all-year")
    odds = np.log([1 - _SEASONLESS, _SEASONLESS]) + np.array([seasonal[1], all_year[1]]) - without
    bayes_factor = float(np.exp(np.clip(np.logaddexp(*odds), -100, 100)))
    if cyclones == "no" or (cyclones == "auto" and bayes_factor < _DECISIVE):
        return ordinary, bayes_factor
    return (seasonal if odds[0] >= odds[1] else all_year)[0], bayes_factor


def _cyclone_chance(evidence: Evidence, draws: Draws, count: int) -> Array:
    ordinary, strong = evidence.intensities(draws.take(np.arange(2, len(draws.rate), 5)))
    chance = np.mean(strong / np.maximum(ordinary + strong, 1e-300), axis=0)
    return np.pad(chance, (0, count - len(chance)))


def storm_evidence(peaks: StormPeaks, ends: tuple[float, float]) -> Evidence:
    # Keep at most half of all peaks, since the rest are fair weather.
    wanted = min(round(STORMS_A_YEAR * peaks.years), len(peaks.values) // 2)
    threshold = peaks.threshold_for(max(wanted, 1))
    above = peaks.values > threshold
    if wanted < FEWEST_STORMS or len(np.unique(peaks.values[above])) < 4:
        raise NoStormModel(
            f"The record has too few storms for the model of storms, which needs {FEWEST_STORMS} "
            f"with distinct peaks, or about {FEWEST_STORMS / STORMS_A_YEAR:g} years."
        )
    when = year_fraction(peaks.time[above])
    # The season of ordinary storms: two harmonics, damped so that the density stays positive.
    harmonics = np.exp(2j * np.pi * when[:, None] * [1, 2])
    density = 1 + 2 * (harmonics @ (harmonics.mean(axis=0).conj() * [0.9, 0.65])).real
    roughest = float(np.angle(harmonics[:, 0].mean()) / (2 * np.pi) % 1)
    highest = peaks.values[0]
    ends = max(ends[0], 1.05 * highest), max(ends[1], 1.3 * highest)
    excess = peaks.values[above] - threshold
    return Evidence(threshold, excess, when, np.maximum(density, 0.1), roughest, peaks.years, ends)


def level_grid(peaks: StormPeaks, evidence: Evidence, draws: Draws) -> Array:
    """Return levels from the lowest peak to that which is exceeded once in 1e10 years."""
    excess = evidence.excess.max() * np.geomspace(1, 30, 60)
    rates = (draws.ordinary(excess) + draws.cyclones(excess)).mean(axis=0)
    furthest = excess[min(np.searchsorted(-rates, -1e-10), len(excess) - 1)]
    milder = np.linspace(peaks.values[-1], evidence.threshold, 40, endpoint=False)
    return np.r_[milder, evidence.threshold + furthest * np.linspace(0, 1, _LEVELS) ** 1.5]


def broken_levels(
    levels: Array, highest: float, ceiling: float, depth: float | None
) -> tuple[Array, list[Note]]:
    """Bend the levels smoothly towards the breaking limit or the physical ceiling."""
    limit, notes = max(ceiling, 1.01 * highest), []
    if depth and BREAKING * depth < limit:
        limit = max(BREAKING * depth, 1.01 * highest)
        seen = f"The record has Hs = {highest:.3g} m, which would break in {depth:g} m of water"
        if highest > _SURELY_BROKEN * depth:
            notes.append(unsound(f"{seen}. Check the depth, or use a record from the site itself."))
        elif highest > BREAKING * depth:
            notes.append(caution(f"{seen}, so Hs is capped at that value. Check the depth."))
        else:
            notes.append(Note(f"In {depth:g} m of water, breaking limits Hs to {limit:.3g} m."))
    knee = max(0.9 * limit, highest)
    beyond = np.maximum(levels - knee, 0) / (limit - knee)
    return np.minimum(levels, knee) + (limit - knee) * beyond / (1 + beyond), notes


def _decision(
    site: Site, bayes_factor: float, peaks: StormPeaks, draws: Draws, of: Variable
) -> Note:
    """Return the note that says whether cyclones are modelled, and why."""
    times = max(bayes_factor, 1 / bayes_factor)
    odds = "over 1,000" if times > 1000 else f"{times:.0f}" if times >= 10 else f"{times:.1f}"
    fit = f"the record is {odds} times as likely with{'' if bayes_factor > 1 else 'out'} them"
    fit = fit if times >= 1.5 else "the record is about as likely either way"
    top = peaks.dated(range(3), of.unit)
    if draws.cyclone_rate.any():
        season = np.angle(np.exp(2j * np.pi * draws.season).mean()) / (2 * np.pi) % 1
        when = "in any month" if np.isnan(season) else f"around {MONTHS[int(12 * season)]}"
        model = f"about {np.median(draws.cyclone_rate):.2g} a year, {when}"
        if site.cyclones == "yes":
            return Note(f"Tropical cyclones are modelled, as specified ({model}); {fit}.")
        text = (
            f"Tropical cyclones are modelled ({model}): the highest storms ({top}) stand apart, "
            f"and {fit}."
        )
        if bayes_factor > 10 * _DECISIVE:
            return Note(text)
        return caution(
            f"{text} This is not conclusive: specify whether they occur (--cyclones yes or no).",
            "cyclones",
        )
    if site.cyclones == "no":
        text = f"Tropical cyclones are left out, as specified; {fit}."
        if bayes_factor < 10 * _DECISIVE:
            return Note(text)
        text += f" Check the highest storms ({top}): the return values may be far too low."
        return Note(text, "warning", cause=TOO_LOW, remedy="cyclones")
    if bayes_factor > 1:
        return caution(
            "No tropical cyclones are modelled, but the record is about as likely with them as "
            f"without. Its highest storms are {top}. Specify whether they occur (--cyclones yes "
            "or no), since this governs the long return periods.",
            "cyclones",
        )
    text = (
        "No tropical cyclones are modelled: the highest storms are consistent with the rest, and "
        f"{fit}."
    )
    return Note(f"{text} If they do reach the site, specify them as present (--cyclones yes).")
