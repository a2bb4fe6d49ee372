"""Fit the model of storms to a record."""

from dataclasses import replace

import numpy as np

from engine.errors import Note, caution, unsound
from engine.extremes.classical.seasons import year_fraction
from engine.extremes.find_storms import SEPARATION_HOURS
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.cyclone_notes import blend_effect, decision, tropical_labels
from engine.extremes.storms.cyclones import storm_posterior
from engine.extremes.storms.direction_notes import direction_notes
from engine.extremes.storms.model import NoStormModel, StormModel, rates_at
from engine.extremes.storms.parts import assumed_in_filter
from engine.extremes.storms.peaks import StormPeaks, for_duration, part_of
from engine.extremes.storms.posterior import Draws, Evidence
from engine.extremes.storms.sectors import rates_in_filter
from engine.extremes.storms.site import BREAKING, Site
from engine.extremes.storms.tail_checks import tail_checks
from engine.numerics import Array
from engine.records.record import LONGEST_STEP, Record
from engine.variables import Variable, variable

STORMS_A_YEAR = 10  # by judgement: enough to fix a scale, and all of them real storms
FEWEST_STORMS = 20
_SURELY_BROKEN = 0.78
# By variable: the upper bound of any level, and the range of the cyclone tail's end point before
# that bound. The highest Hs ever measured is near 19 m, and the strongest wind at sea near 80 m/s.
CEILINGS = {"hs": (30.0, (18.0, 36.0)), "wind_speed": (88.0, (50.0, 100.0))}
_LEVELS = 260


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
        site: The water depth, the position, and what is known of tropical cyclones.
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
    tropical, label_notes = tropical_labels(site, peaks, len(evidence.excess), of)
    evidence = replace(evidence, tropical=tropical)
    found = storm_posterior(evidence, site.cyclones)
    draws, levels = found.draws, level_grid(peaks, evidence, found.draws)
    bounded, depth_notes = broken_levels(
        levels, peaks.values[0], ceiling, site.depth if key == "hs" else None
    )
    of_draws, is_plain = np.add(*rates_at(levels, peaks, evidence, draws)), draws.cyclone_rate == 0
    curve, effect = ReturnCurve.from_rates(bounded, of_draws), ""
    if 0 < is_plain.mean() < 1:
        effect = blend_effect(curve, ReturnCurve.from_rates(bounded, of_draws[is_plain]), of)
    decided = decision(site, site.position or record.position, found, peaks, of, effect)
    model = StormModel(
        of=of,
        peaks=peaks,
        evidence=evidence,
        draws=draws,
        shares=found.shares,
        bayes_factor=found.bayes_factor,
        chance_given_cyclones=_chance_given_cyclones(evidence, draws, len(peaks.values)),
        levels=levels,
        bounded=bounded,
        whole_curve=curve,
        curve=curve,
        selected=peaks,
        decision=decided,
        notes=(*whole.notes[len(record.notes) :], decided, *label_notes, *depth_notes),
    )
    if record.whole is not None:
        selected = StormPeaks.find(part_of(whole, record), key, separation_hours)
        rates = rates_in_filter(model, whole, record)
        notes = [*model.notes, *assumed_in_filter(model, rates)]
        notes += direction_notes(model, whole, whole["direction"]) if record.sectors else []
        curve = ReturnCurve.from_rates(bounded, rates.total)
        model = replace(model, selected=selected, curve=curve, notes=tuple(notes))
    return replace(model, notes=(*model.notes, *tail_checks(model)))


def _require_storms(record: Record, of: Variable) -> None:
    if of.key not in CEILINGS:
        raise NoStormModel(f"The model of storms is for Hs and wind speed, not {of.name}.")
    if record.time is None or not record.hours:
        raise NoStormModel("The record has no times, so its storms cannot be identified.")
    if record.hours > LONGEST_STEP:
        raise NoStormModel("The record is a list of events, not a time series.")
    if not np.isfinite(record.columns.get(of.key, np.nan)).any():
        raise NoStormModel(f"The record has no {of.name}.")


def _chance_given_cyclones(evidence: Evidence, draws: Draws, count: int) -> Array:
    rows = np.flatnonzero(draws.cyclone_rate)
    if not len(rows):
        return np.zeros(count)
    ordinary, strong = evidence.intensities(draws.take(rows[2::5] if len(rows) > 100 else rows))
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
