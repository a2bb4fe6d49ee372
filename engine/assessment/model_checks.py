"""Checks of a fitted model against its record that do not depend on the return period."""

from dataclasses import replace

import numpy as np
from scipy.special import fdtrc, ndtr, pdtrc

from engine.assessment import soundness
from engine.assessment.contour_checks import as_share
from engine.contours.iform import iform
from engine.design.long_term.levels import Comparison
from engine.design.long_term.storm_duration import storm_hazards, storms_of
from engine.errors import TOO_LOW, InputError, Note, caution, check, counted
from engine.extremes.find_storms import SEPARATION_HOURS, cluster_peaks, storm_peaks
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.records.record import Record, minute
from engine.response.rao import RaoResponse

FAR_TAIL = REFUTED, IMPOSSIBLE = "refuted", "impossible far out"  # the causes that `far_tail` finds
# The limits of these checks are chosen by judgement.
_SURPRISE = 0.02
_TOP_STORMS = 5
_EXPECTED = 6  # storms; enough to count, and few enough to be among those that a model keeps


def highest_storms(model: JointModel, events: Events) -> Note:
    """Check that the record's highest storms are plausible under the model. One storm can hold many
    high sea states, so observed storms are compared with expected sea states. The test is therefore
    lenient: a model that fails it fails by a wide margin."""
    hs = events.points[:, 0]
    rows = np.flatnonzero(hs >= np.quantile(hs, 0.98 if len(hs) > 1000 else 0.5))
    if events.time is not None and not events.population.peaks:
        rows = rows[cluster_peaks(events.time[rows], hs[rows], SEPARATION_HOURS)]
    peaks = np.sort(hs[rows])[::-1][:_TOP_STORMS]
    scores = np.linspace(0, 7.5, 61)
    expected = len(hs) * ndtr(-np.interp(peaks, model.hs_exceeded(ndtr(-scores)), scores))
    # A model can match the number of storms and still spend too little time at those heights.
    observed = np.array([(hs >= peak).sum() for peak in peaks])
    chance = pdtrc(np.arange(len(peaks)), expected)
    chance = np.minimum(chance, np.where(observed > 10 * expected + 5, 0, 1))
    worst = int(chance.argmin())
    if events.time is None:
        good = "the upper tail of Hs in the data"
        bad = (
            f"the upper tail of Hs: {as_share(observed[worst], events)} of the data reach about "
            f"{peaks[worst]:.1f} m, where it expects {as_share(expected[worst], events)}"
        )
    else:
        good = f"the highest storms: Hs reached {peaks[0]:.3g} m in {events.years:.3g} years"
        bad = (
            f"the highest storms: {counted(observed[worst], 'sea state')} in "
            f"{counted(worst + 1, 'storm')} reached {peaks[worst]:.3g} m, where it predicts "
            f"{expected[worst]:.2g} such sea states"
        )
    bad = f"The model misses {bad}. The contours are too low. Try the recommended model."
    passed = bool(chance[worst] > _SURPRISE)
    return check(passed, f"The model accounts for {good}.", bad, TOO_LOW, "recommended")


def far_tail(model: JointModel, highest: float) -> list[Note]:
    """Judge the model by its 10,000-year contour, whether or not that is asked for.

    A model whose contour then lies below the `highest` Hs on record is refuted outright. One that
    reaches an impossible value so far out may still serve at shorter return periods.
    """
    try:
        far = iform(model, soundness.SURELY_ABOVE_RECORD)
    except InputError:
        return []
    advice = soundness.CHECK_THE_STORMS if model.storms else "Choose another model."
    top = {far.return_period: float(far.hs.max())}
    if refuted := soundness.refute_model(
        "The model gives", model.variables[0], top, highest, advice
    ):
        return [replace(refuted[0], cause=REFUTED, remedy="recommended")]
    advice = "That casts doubt on the form of the model at shorter return periods too."
    impossible = soundness.refute_contours([far], None, advice)
    return [Note(n.text, "warning", cause=IMPOSSIBLE, remedy="recommended") for n in impossible]


def one_population(record: Record) -> Note | None:
    """Check whether the highest storms are a second population, such as tropical cyclones.

    Under an exponential tail the gap below the k-th highest peak, times k, has the same mean for
    every k (Rényi), and ordinary tails are lighter still. The top gaps are tested against the rest.
    """
    if record.time is None or (years := record.observed_years or 0) < 3:
        return None
    rows = storm_peaks(record.time, record.hs, np.quantile(record.hs, 0.95), SEPARATION_HOURS)
    rows = rows[np.argsort(record.hs[rows])[::-1]][: max(round(3 * years), 30) + 1]
    if len(rows) < 20:
        return None
    gaps = np.arange(1, len(rows)) * -np.diff(record.hs[rows]) + 1e-9
    chances = [
        fdtrc(2 * k, 2 * (len(gaps) - k), gaps[:k].mean() / gaps[k:].mean()) for k in (3, 5, 8)
    ]
    named = ", ".join(
        f"{record.hs[row]:.3g} m on {minute(record.time[row])[:10]}" for row in rows[:3]
    )
    return check(
        bool(min(chances) > 0.05),
        "The highest storms look like the rest: there is no sign of a second population.",
        f"The highest storms ({named}) stand apart from the rest, as hurricanes or typhoons do. A "
        "few such storms set every long return period, and this model does not represent them. Try "
        "the recommended model.",
        remedy="recommended",
    )


def thinned_peak(record: Record) -> Note | None:
    """Warn if thinning to a common time step hid the highest Hs from the model."""
    highest = record.unthinned("hs").max()
    if highest <= record.hs.max():
        return None
    return caution(
        f"At the record's common time step this model is fitted to Hs up to {record.hs.max():.4g} "
        f"m, though {highest:.4g} m was measured. The recommended model uses every peak.",
        "recommended",
    )


def response_in_record(comparison: Comparison) -> Note | None:
    """Check that the record's storms exceed the long-term level as often as predicted."""
    model, response = comparison.contours[0].model, comparison.response
    has_bearing = isinstance(response, RaoResponse) and response.bearing is not None
    if model.storms is None or has_bearing:
        return None
    years, (_, storm) = model.storms.rows.years, storms_of(model, response)
    level = comparison.long_term.integral.level(
        _EXPECTED / years / model.population.events_per_year
    )
    hazards = np.bincount(storm, storm_hazards(model, response, np.array(level)))
    observed = float(-np.expm1(-hazards).sum())
    fact = (
        f"In {years:.3g} years the model predicts {_EXPECTED} storms with a response above "
        f"{level:.3g} {response.unit}; the record's own sea states give {observed:.1f}"
    )
    too_low = observed > 2.5 * _EXPECTED
    return check(not too_low, f"{fact}.", f"{fact}: the long-term level is probably too low.")
