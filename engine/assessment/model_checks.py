"""Checks of a fitted model against its record, whatever the return period."""

import numpy as np
from scipy.special import fdtrc, ndtr, pdtrc

from engine.errors import Note, check, counted
from engine.extremes.events import SEPARATION_HOURS, cluster_peaks, storm_peaks
from engine.joint.model import JointModel
from engine.joint.populations import Events
from engine.records.record import Record, minute

# The limits of these checks are chosen by judgement.
_SURPRISE = 0.02
_TOP_STORMS = 5


def highest_storms(model: JointModel, events: Events) -> Note:
    """Does the model give the record's highest storms a fair chance? One storm can hold many high
    sea states, so storms are counted, and against the number of sea states that the model expects:
    a model that fails this fails by a wide margin."""
    hs = events.points[:, 0]
    rows = np.flatnonzero(hs >= np.quantile(hs, 0.98 if len(hs) > 1000 else 0.5))
    if events.time is not None and not events.population.peaks:
        rows = rows[cluster_peaks(events.time[rows], hs[rows], SEPARATION_HOURS)]
    peaks = np.sort(hs[rows])[::-1][:_TOP_STORMS]
    scores = np.linspace(0, 7.5, 61)
    expected = len(hs) * ndtr(-np.interp(peaks, model.hs_exceeded(ndtr(-scores)), scores))
    # The model could also be right in number, and still leave too little time at those heights.
    observed = np.array([(hs >= peak).sum() for peak in peaks])
    chance = pdtrc(np.arange(len(peaks)), expected)
    chance = np.minimum(chance, np.where(observed > 10 * expected + 5, 0, 1))
    worst = int(chance.argmin())
    return check(
        bool(chance[worst] > _SURPRISE),
        f"The model accounts for the highest storms: Hs reached {peaks[0]:.3g} m in "
        f"{events.years:.3g} years.",
        f"The model misses the highest storms: {counted(observed[worst], 'sea state')} in "
        f"{counted(worst + 1, 'storm')} reached {peaks[worst]:.3g} m, where it expects "
        f"{expected[worst]:.2g}. The contours are too low. Try the recommended model, or storm "
        "peaks as the population.",
    )


def one_population(record: Record) -> Note | None:
    """Do the highest storms stand apart, as hurricanes and typhoons do among winter storms?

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
        "few such storms set every long return period, so the contours are uncertain. Compare "
        "with a longer hindcast of those storms.",
    )
