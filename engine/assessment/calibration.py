"""Compare a hindcast with a buoy, and fit a correction of its Hs."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.errors import InputError, Note, caution, check, counted
from engine.extremes.find_storms import SEPARATION_HOURS, highest_within
from engine.numerics import Array
from engine.records.correction import Correction
from engine.records.pairing import Agreement, Pairs, paired
from engine.records.record import Record

FORMS = {"power": "Factor and power, a × Hs^b", "factor": "Factor alone, a × Hs"}

_LAGS = np.arange(-14.0, 15.0)  # hours; every time zone
_STORM_REACH = np.timedelta64(18, "h")
# Chosen by judgement.
_STORMS_A_YEAR, _FEWEST_STORMS = 10, 8
_FEWEST_ABOVE = 12  # pairs above the highest quantile that is fitted
_LEAST_LAG, _LAG_GAIN = 2, 0.05  # hours; share of the unexplained variance that the lag removes
_POOR_CORRELATION, _PEAK_BIAS = 0.8, 0.05


@dataclass(frozen=True)
class Calibration:
    """A hindcast compared with a buoy. Each row of `quantiles` and `peaks` is (hindcast Hs, buoy
    Hs), and `correlations` has one value for each of `lags`."""

    pairs: Pairs
    quantiles: Array
    peak_times: Array
    peaks: Array
    lag_hours: float
    lags: Array
    correlations: Array
    fit: Correction

    def agreement(self, correction: Correction, *, of_peaks: bool = False) -> Agreement:
        model, buoy = self.peaks.T if of_peaks else (self.pairs.model, self.pairs.buoy)
        return Agreement.between(model * correction.ratio(model), buoy)

    @property
    def better_lag(self) -> float | None:
        """A lag at which the records agree clearly better than at the one in use, if any."""
        best = int(np.nanargmax(self.correlations))
        now = self.agreement(Correction()).correlation
        gain = 1 - (1 - self.correlations[best] ** 2) / max(1 - now**2, 1e-9)
        is_clear = abs(self.lags[best] - self.lag_hours) >= _LEAST_LAG and gain > _LAG_GAIN
        return float(self.lags[best]) if is_clear and self.correlations[best] > 0.5 else None


def calibrate(
    model: Record, buoy: Record, *, lag_hours: float = 0, form: str = "power"
) -> Calibration:
    """Compare a hindcast with a buoy, and fit a correction of Hs to their matched quantiles.

    Args:
        model: The hindcast.
        buoy: Measurements that overlap it in time.
        lag_hours: How far the buoy's clock is ahead of the hindcast's, in hours.
        form: "power" for a × Hs^b, or "factor" for a × Hs.

    Returns:
        The paired data, their agreement, and the correction as `fit`.
    """
    pairs = paired(model, buoy, lag_hours)
    if min(np.ptp(pairs.model), np.ptp(pairs.buoy)) < 0.1:
        raise InputError("Hs hardly varies in the times that the records share.", about="buoy")
    correlations = np.full(len(_LAGS), np.nan)
    for i, lag in enumerate(_LAGS):
        with suppress(InputError):
            shifted = paired(model, buoy, lag)
            correlations[i] = Agreement.between(shifted.model, shifted.buoy).correlation
    quantiles = _matched_quantiles(pairs)
    fit = _fitted(quantiles, form)
    return Calibration(pairs, quantiles, *_storm_peaks(pairs), lag_hours, _LAGS, correlations, fit)


def _matched_quantiles(pairs: Pairs) -> Array:
    """Return quantile pairs, even in normal score from 10 % up to give storms equal weight."""
    highest = -ndtri(min(_FEWEST_ABOVE / len(pairs.time), 0.05))
    shares = ndtr(np.linspace(ndtri(0.1), highest, 40))
    return np.quantile([pairs.model, pairs.buoy], shares, axis=1)


def _fitted(quantiles: Array, form: str) -> Correction:
    """Fit by least squares of the logs. The power is not extrapolated past the top quantile."""
    x, y = np.log(quantiles).T
    power = round(float(np.polyfit(x, y, 1)[0]), 3) if form == "power" else 1.0
    factor = round(float(np.exp(np.mean(y - power * x))), 3)
    held = round(float(quantiles[-1, 0]), 2) if power != 1 else None
    try:
        return Correction(factor=factor, power=power, held_above=held)
    except InputError:
        raise InputError(
            f"The buoy's Hs is about {factor:g} × Hs^{power:g} of the hindcast's, which is too "
            "far off to be the same sea. Check the two positions, and the units.",
            about="buoy",
        ) from None


def _storm_peaks(pairs: Pairs) -> tuple[Array, Array]:
    """Return times and peaks of storms, picked on the mean of both records to bias neither."""
    mean = (pairs.model + pairs.buoy) / 2
    rows = highest_within(pairs.time, mean, SEPARATION_HOURS)
    count = max(round(_STORMS_A_YEAR * pairs.years), _FEWEST_STORMS)
    rows = np.sort(rows[np.argsort(-mean[rows])[:count]])
    windows = np.searchsorted(pairs.time, pairs.time[rows, None] + [-_STORM_REACH, _STORM_REACH])
    peaks = [(pairs.model[a : b + 1].max(), pairs.buoy[a : b + 1].max()) for a, b in windows]
    return pairs.time[rows], np.array(peaks)


def calibration_checks(found: Calibration, model: Record) -> list[Note]:
    """Check the pairing and the fitted correction."""
    pairs, correlation = found.pairs, found.agreement(Correction()).correlation
    notes = [
        Note(
            f"{counted(len(pairs.time), 'pair')} at a step of {pairs.hours:.3g} h; the record with "
            "the shorter step is averaged to that."
        ),
        _check_lag(found, correlation),
        check(
            correlation >= _POOR_CORRELATION,
            f"The two records correlate at {correlation:.2f}.",
            f"The two records correlate at only {correlation:.2f}. If their times agree, the buoy "
            "may not be in the same sea as the hindcast's point.",
        ),
        _check_peaks(found),
    ]
    if pairs.years < 2:
        text = (
            f"The records share only {pairs.years:.2g} years of data, so the correction rests on "
            "few storms, and perhaps not on every season."
        )
        notes.append(caution(text))
    top, highest = found.quantiles[-1, 0], model.hs.max()
    text = f"The fit reaches a hindcast Hs of {top:.3g} m, and the hindcast itself {highest:.3g} m."
    return [
        *notes,
        check(highest < 1.6 * top, text, f"{text} Its storms are corrected by extrapolation."),
    ]


def _check_lag(found: Calibration, correlation: float) -> Note:
    if (lag := found.better_lag) is None:
        return Note("No shift in time makes the records agree clearly better.", "pass")
    return caution(
        f"The correlation rises from {correlation:.2f} to {np.nanmax(found.correlations):.2f} if "
        f"the buoy's clock is {abs(lag):g} h {'ahead of' if lag > 0 else 'behind'} the hindcast's. "
        "That suggests a time zone, to within the hour or two that waves take to travel. Check "
        f"the buoy's, and give its offset (--lag {lag:g})."
    )


def _check_peaks(found: Calibration) -> Note:
    after = found.agreement(found.fit, of_peaks=True)
    noise = 2 * after.unbiased_scatter / np.sqrt(max(after.count - 1, 1))
    side = "above" if after.bias > 0 else "below"
    fact = (
        f"Once corrected, the hindcast's peaks in {counted(after.count, 'storm')} are on average "
        f"{100 * abs(after.relative_bias):.1f} % {side} the buoy's"
    )
    is_close = abs(after.relative_bias) < max(_PEAK_BIAS, noise)
    within = f", give or take {100 * noise:.0f} %."
    return check(is_close, fact + within, f"{fact}: the correction does not hold in storms.")
