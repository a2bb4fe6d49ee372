"""Checks of a fitted model against its record that do not depend on the return period."""

from dataclasses import replace

import numpy as np
from scipy.special import fdtrc, gammainc, gammaincc, ndtr, pdtrc

from engine.assessment import soundness
from engine.assessment.contour_checks import as_share
from engine.contours.iform import iform
from engine.design.long_term.levels import Comparison
from engine.design.long_term.storm_duration import WholeStorm, in_record
from engine.errors import TOO_LOW, InputError, Note, caution, check, counted
from engine.extremes.find_storms import SEPARATION_HOURS, cluster_peaks, storm_peaks
from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.records.record import Record, minute

FAR_TAIL = REFUTED, IMPOSSIBLE = "refuted", "impossible far out"  # the causes that `far_tail` finds
# The limits of these checks are chosen by judgement.
_SURPRISE = 0.02
_TOP_STORMS = 5
_EXPECTED = (5, 1, 0.2, 0.02)  # the numbers of storms at whose levels a response is checked
_MOST_CORRECTION = 0.2  # of the higher of the model's and the record's level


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
    """Check a response's long-term levels against the record's own storms, on both sides.

    The level is set to the record's at one year, so agreement there would prove nothing. What is
    checked is how large that correction had to be, and the count of storms above rarer levels.
    """
    model, in_event = comparison.contours[0].model.as_measured, comparison.in_event
    if model.storms is None or not isinstance(in_event, WholeStorm):
        return None
    years, unit = model.storms.severe_rows.years, comparison.response.unit
    storms, rate = in_record(model, in_event), model.population.events_per_year
    # At most half the storms that set the correction, so that a short record is tested too.
    expected = np.minimum(_EXPECTED, max(years, _EXPECTED[0]) / 2)
    levels = [comparison.long_term.integral.level(min(n / years / rate, 0.5)) for n in expected]
    observed = np.array([storms.count(level) for level in levels])

    def fact(i: int) -> str:
        return (
            f"In {years:.3g} years the model predicts {counted(round(expected[i], 2), 'storm')} "
            f"with a response above {levels[i]:.3g} {unit}; the record's own sea states give "
            f"{observed[i]:.1f}"
        )

    # Poisson probabilities of so many storms and of so few, for counts that need not be whole.
    so_many = gammainc(np.maximum(observed, 1e-9), expected)
    if so_many.min() < _SURPRISE:
        return caution(f"{fact(int(so_many.argmin()))}: the long-term level is probably too low.")
    if gammaincc(observed[0] + 1, expected[0]) < 2 * _SURPRISE:
        return caution(f"{fact(0)}: the long-term level is probably too high.")
    if (found := in_event.correction) is None:
        return Note(f"{fact(0)}.", "pass")
    before = (
        f"Before its correction, the model's level was {found.modelled:.3g} {unit} where the "
        f"record's is {found.recorded:.3g} {unit}"
    )
    return check(
        abs(found.recorded - found.modelled)
        <= _MOST_CORRECTION * max(abs(found.recorded), abs(found.modelled)),
        f"{fact(0)}. {before}.",
        f"{before}. The model suits this response poorly, so its levels at long return periods "
        "are less certain than their intervals suggest.",
    )
