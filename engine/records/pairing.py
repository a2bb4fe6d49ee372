"""Match two records of one site in time, such as a hindcast and a buoy."""

from dataclasses import dataclass

import numpy as np

from engine.errors import InputError
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.record import LONGEST_STEP, Record, minute

_FEWEST_PAIRS = 100


@dataclass(frozen=True)
class Pairs:
    """Simultaneous Hs of the model and the buoy, on the model's clock. Each pair lasts `hours`."""

    time: Array
    model: Array
    buoy: Array
    hours: float

    @property
    def years(self) -> float:
        return len(self.time) * self.hours / HOURS_PER_YEAR


@dataclass(frozen=True)
class Agreement:
    """Error statistics of a model against a buoy. The bias is the mean of model minus buoy. The
    scatter index is the RMS error over the buoy's mean; `unbiased_scatter` removes the bias."""

    count: int
    bias: float
    relative_bias: float
    rms_error: float
    scatter_index: float
    unbiased_scatter: float
    correlation: float

    @classmethod
    def between(cls, model: Array, buoy: Array) -> "Agreement":
        error, mean = model - buoy, float(buoy.mean())
        bias, rms = float(error.mean()), float(np.sqrt(np.mean(error**2)))
        with np.errstate(all="ignore"):
            correlation = float(np.corrcoef(model, buoy)[0, 1])
        return cls(
            len(error), bias, bias / mean, rms, rms / mean, float(error.std()) / mean, correlation
        )


def paired(model: Record, buoy: Record, lag_hours: float = 0) -> Pairs:
    """Pair the records at the longer of their time steps, averaging the other record to it. The
    buoy's clock is `lag_hours` ahead of the model's."""
    model_hours, buoy_hours = _step(model, "source"), _step(buoy, "buoy")
    lag = np.timedelta64(round(3600 * lag_hours), "s")
    at_model, at_buoy = model.times("Calibration"), buoy.times("Calibration") - lag
    if buoy_hours <= model_hours:
        time, model_hs = _within(at_model, model.hs, at_buoy)
        buoy_hs = _averaged(at_buoy, buoy.hs, buoy_hours, time, model_hours)
    else:
        time, buoy_hs = _within(at_buoy, buoy.hs, at_model)
        model_hs = _averaged(at_model, model.hs, model_hours, time, buoy_hours)
    both = (model_hs > 0) & (buoy_hs > 0)
    if both.sum() < _FEWEST_PAIRS:
        spans = [" to ".join(minute(t[i])[:10] for i in (0, -1)) for t in (at_model, at_buoy)]
        raise InputError(
            f"The two records have {both.sum()} times in common, and {_FEWEST_PAIRS} are needed. "
            f"The hindcast covers {spans[0]}, and the buoy {spans[1]}.",
            about="buoy",
        )
    return Pairs(time[both], model_hs[both], buoy_hs[both], max(model_hours, buoy_hours))


def _step(record: Record, about: str) -> float:
    if record.time is None or not record.hours or record.hours > LONGEST_STEP:
        which = "buoy's record" if about == "buoy" else "hindcast"
        raise InputError(
            f"Calibration needs two time series, and the {which} is not one.", about=about
        )
    return record.hours


def _within(time: Array, values: Array, other: Array) -> tuple[Array, Array]:
    first, last = np.searchsorted(time, other[[0, -1]] + np.array([-1, 1], "timedelta64[D]"))
    return time[first:last], values[first:last]


def _averaged(time: Array, values: Array, step: float, at: Array, hours: float) -> Array:
    """Average over a window of `hours` centred on each of `at`. A row on the edge counts half, and
    a window with under half of its rows gives NaN."""
    seconds, sums = time.astype(np.int64), np.r_[0, np.cumsum(values)]
    edges = at.astype(np.int64) + round(1800 * hours) * np.array([[-1], [1]])
    total, count = np.zeros(len(at)), np.zeros(len(at))
    for shift in (0, 1):
        first, last = np.searchsorted(seconds, edges + shift)
        total, count = total + sums[last] - sums[first], count + last - first
    return np.where(count >= max(hours / step, 1), total / np.maximum(count, 1), np.nan)
