"""An oscillator's long-term levels, counted in a record's own storms without any of the engine's
methods, and simulated seas to count them in."""

from dataclasses import replace

import numpy as np
from scipy import optimize, signal

import engine as e
from tests.engine.simulated_storms import CLIMATES

_TP = np.geomspace(1.5, 45, 300)


def _oscillator(natural_period, damping):
    """The deviation per metre of Hs, and the crossings per hour, in JONSWAP seas of `_TP`."""
    omega = np.linspace(0.05, 6, 3000)
    ratio, tuning = omega * _TP[:, None] / (2 * np.pi), omega * natural_period / (2 * np.pi)
    peak = 3.3 ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2)
    spectra = ratio**-5 * np.exp(-1.25 * ratio**-4) * peak
    moved = spectra / spectra.sum(axis=1, keepdims=True) / 16
    moved /= (1 - tuning**2) ** 2 + (2 * damping * tuning) ** 2
    m0, m2 = moved.sum(axis=1), moved @ omega**2
    return np.sqrt(m0), 3600 * np.sqrt(m2 / m0) / (2 * np.pi)


def counted_levels(records, natural_periods, return_periods, damping=0.1):
    """Return levels by oscillator (rows) and return period, by Borgman's rule. A storm is a run of
    the highest 2 % of the response's deviations, with gaps of at most a day."""
    tables = [_oscillator(period, damping) for period in natural_periods]
    kept, years = [[] for _ in tables], 0
    for record in records:
        known = np.isfinite(record["tp"])
        hs, tp = record.hs[known], record["tp"][known]
        hours = (record.time[known] - record.time[0]).astype(float) / 3600 + 1e5 * years
        place = np.log(tp / _TP[0]) / np.log(_TP[1] / _TP[0])
        place = np.rint(place).astype(int).clip(0, len(_TP) - 1)
        for rows, (gain, crossings) in zip(kept, tables, strict=True):
            sigma = hs * gain[place]
            high = np.flatnonzero(sigma > np.quantile(sigma[::7], 0.98))
            rows.append([hours[high], sigma[high], record.hours * crossings[place[high]]])
        years += len(hs) * record.hours / 8766
    return np.array([_levels(*np.hstack(rows), years, return_periods) for rows in kept])


def _levels(hours, sigma, cycles, years, return_periods):
    storm = np.cumsum(np.r_[0, np.diff(hours) > 24])

    def excess(level, period):
        hazards = np.bincount(storm, cycles * np.exp(-0.5 * (level / sigma) ** 2))
        return np.log(-np.expm1(-hazards).sum() * period / years)

    ends = 2 * sigma.min(), 8 * sigma.max()
    return [optimize.brentq(excess, *ends, args=(t,), rtol=1e-4) for t in return_periods]


def _buoy(seed, years):
    """Hourly storms and a separate swell, with sampling noise. Tp is that of the higher."""
    wind_sea, rng = CLIMATES["gamma"].record(seed, years, hours=1), np.random.default_rng([seed, 1])
    size, length = signal.lfilter([0.2], [1, -0.98], rng.standard_normal((2, len(wind_sea))))
    swell, noise = 1.2 * np.exp(0.38 * size), np.exp(0.05 * rng.standard_normal((2, len(size))))
    tp = np.where(swell > wind_sea.hs, 13 * np.exp(0.13 * length), 0.85 * wind_sea["tp"])
    columns = {"hs": np.hypot(wind_sea.hs, swell) * noise[0], "tp": tp * noise[1]}
    return replace(wind_sea, columns=columns)


def _lasting_periods(seed, years):
    """Each storm keeps its steepness for days, and the period grows more slowly than √Hs."""
    record, rng = CLIMATES["Weibull"].record(seed, years), np.random.default_rng([seed, 2])
    slow = signal.lfilter([0.28], [1, -0.96], rng.standard_normal(len(record)))
    tp = 6 * record.hs**0.36 * np.exp((0.09 + 0.12 * np.exp(-record.hs / 3)) * slow)
    return replace(record, columns={"hs": record.hs, "tp": tp})


def _north_sea(seed, years):
    return e.simulate_record(e.site_model("northern-north-sea"), years=years, seed=seed)


_NAMES = ["beta", "short beta", "Weibull", "gamma", "Gumbel", "exponential"]
_NAMES += ["Weibull cyclones", "lognormal cyclones", "weak cyclones"]
# Each takes a seed and a number of years.
SEAS = {
    **{name: CLIMATES[name].record for name in _NAMES},
    "North Sea": _north_sea,
    "buoy with swell": _buoy,
    "lasting periods": _lasting_periods,
}
