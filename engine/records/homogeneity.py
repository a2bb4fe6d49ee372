"""Test a record for a trend or a step change, since every fit assumes a stationary climate."""

import numpy as np
from scipy.special import stdtr

from engine.errors import Note, caution
from engine.numerics import Array
from engine.records.record import Record
from engine.variables import variable

# Chosen by judgement.
_FEWEST_YEARS, _FEWEST_ON_A_SIDE = 8, 3
_CHANCE, _LEAST_CHANGE, _MATERIAL = 0.01, 0.05, 0.03
_ROUGH = 0.99  # the quantile of Hs above which seas matter for design


def changes(record: Record) -> list[Note]:
    """Report a trend or step in the yearly mean of Hs or the period. It is a caution if the rough
    seas of the later years differ from those of the whole record, and otherwise a note."""
    if record.time is None or not record.hours or (record.observed_years or 0) < _FEWEST_YEARS / 2:
        return []
    first, last = record.time[[0, -1]].astype("datetime64[Y]")
    starts = np.arange(first, last + 1, dtype="datetime64[M]")
    rows = np.searchsorted(record.time, starts.astype(record.time.dtype))
    notes = []
    for key in filter(None, ("hs", record.period_kind)):
        years, means = _yearly_anomalies(record[key], rows, record.hours)
        years = years + first.astype(int) + 1970
        if len(years) >= _FEWEST_YEARS and (found := _change(years, means)):
            notes.append(_change_note(record, key, *found))
    return notes


def _change_note(record: Record, key: str, change: str, since: int) -> Note:
    def in_rough_seas(part: Record) -> float:
        return float(part[key][part.hs >= np.quantile(part.hs, _ROUGH)].mean())

    later = record.take(record.times("A trend") >= np.datetime64(f"{since}-01-01"))
    effect, symbol = in_rough_seas(later) / in_rough_seas(record) - 1, variable(key).symbol
    text = (
        f"The mean {symbol} {change} In the roughest 1 % of seas, {symbol} from {since} on is "
        f"{100 * abs(effect):.1f} % {'above' if effect > 0 else 'below'} that of the whole record. "
        "Check whether the instrument or the model changed, and if so filter by date."
    )
    return caution(text) if abs(effect) > _MATERIAL else Note(text)


def _yearly_anomalies(values: Array, month_rows: Array, hours: float) -> tuple[Array, Array]:
    """Return the years and their mean log anomaly from each calendar month's average. Monthly
    anomalies keep a year with a missing winter from looking calm."""
    edges = np.r_[month_rows, len(values)]
    counts, sums = np.diff(edges), np.diff(np.r_[0, np.cumsum(values)][edges])
    known = ((counts * hours > 365) & (sums > 0)).reshape(-1, 12)
    logs = np.log(np.where(known.ravel(), sums / counts.clip(1), 1)).reshape(-1, 12)
    anomalies = np.where(known, logs - logs.sum(axis=0) / known.sum(axis=0).clip(1), 0)
    years = np.flatnonzero(known.sum(axis=1) >= 6)
    return years, anomalies[years].sum(axis=1) / known[years].sum(axis=1)


def _change(years: Array, means: Array) -> tuple[str, int] | None:
    """Describe the more significant of a trend and a step, and give the first of the later years.
    Return None unless the change is both significant and large."""
    size, chance = _regression((years - years[0]) / np.ptp(years), means)
    splits = years[_FEWEST_ON_A_SIDE : len(years) - _FEWEST_ON_A_SIDE + 1]
    steps = [(*_regression(1.0 * (years >= year), means), year) for year in splits]
    jump, step_chance, year = min(steps, key=lambda step: step[1])
    step_chance *= len(splits)  # Bonferroni correction for trying every year
    if min(chance, step_chance) > _CHANCE / 2:
        return None
    is_step = step_chance < chance
    change = jump if is_step else size
    if abs(change) <= _LEAST_CHANGE:
        return None
    amount = f"{100 * abs(np.expm1(change)):.0f} %"
    if is_step:
        return f"is {amount} {'higher' if change > 0 else 'lower'} from {year} on.", year
    trend = f"{'rises' if change > 0 else 'falls'} by {amount} from {years[0]} to {years[-1]}."
    return trend, years[len(years) // 2]


def _regression(x: Array, y: Array) -> tuple[float, float]:
    """Return the slope and its two-sided p-value. The degrees of freedom are reduced for the
    lag-one autocorrelation of the residuals."""
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    residuals = y - slope * x
    scatter = max(float(residuals @ residuals), 1e-18)
    memory = np.clip(residuals[1:] @ residuals[:-1] / scatter, 0, 0.8)
    freedom = max(len(x) * (1 - memory) / (1 + memory) - 2, 1)
    return slope, float(2 * stdtr(freedom, -abs(slope) / np.sqrt(scatter / freedom / (x @ x))))
